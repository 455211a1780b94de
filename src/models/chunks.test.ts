import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chunksOf } from './chunks.ts';

const passages = (text, chunking, budget?) => chunksOf(text, chunking, budget).map((span) => text.slice(...span));

test('sentences stay whole and overlap', () => {
  const text = 'One two. Three four!\nFive six\n\nSeven eight. Nine';
  expect(passages(text, { strategy: 'sentence', maxWords: 5, overlap: 1 })).toEqual([
    'One two. Three four!',
    'Three four!\nFive six',
    'Five six\n\nSeven eight. Nine',
  ]);
  expect(passages('a b c d e', { strategy: 'word', maxWords: 4, overlap: 2 })).toEqual(['a b c d', 'c d e']);
  expect(passages(' \n', { strategy: 'none', maxWords: 0, overlap: 0 })).toEqual([]);
});

test('passages hold every word, advance, and fit the model', () => {
  const word = fc.constantFrom('a', 'word', 'end.', 'longerword', '東京都', '😀', '\n\n', 'x'.repeat(100));
  const chunkings = fc.record({
    strategy: fc.constantFrom('sentence', 'word'),
    maxWords: fc.integer({ min: 10, max: 40 }),
    overlap: fc.nat(5),
  });
  const budget = { max: 40, count: (text) => text.length };
  const property = fc.property(fc.array(word, { size: 'large' }), chunkings, (words, chunking) => {
    const text = words.join(' ');
    let covered = 0;
    for (const [start, end] of chunksOf(text, chunking, budget)) {
      expect(text.slice(covered, Math.max(start, covered)).trim()).toBe('');
      expect(end).toBeGreaterThan(covered);
      expect(text.slice(start, end).replace(/\s/g, '').length).toBeLessThanOrEqual(budget.max);
      expect(text.slice(start, end).split(/\s+/).length).toBeLessThanOrEqual(chunking.maxWords);
      covered = end;
    }
    expect(text.slice(covered).trim()).toBe('');
  });
  fc.assert(property, { seed: 1 });
});
