import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Backtracker } from './backtracker.ts';
import { compilePattern } from './pattern.ts';

const SETS = ['a', 'b', '.', '\\w', '\\W', '[^a]', '[a-c]', '\\d', ','];
const piece = fc
  .tuple(fc.constantFrom(...SETS, '(?:a|ab)', '(?:b,?)'), fc.constantFrom('', '', '+', '*', '?', '+?', '{1,2}'))
  .map((parts) => parts.join(''));
const look = fc.tuple(fc.constantFrom('=', '!', '<=', '<!'), piece).map(([kind, inner]) => `(?${kind}${inner})`);
const sequence = fc.array(fc.oneof(piece, piece, look, fc.constantFrom('^', '$', '\\b')), {
  minLength: 1,
  maxLength: 4,
});
const source = fc
  .array(sequence, { minLength: 1, maxLength: 2 })
  .map((choices) => choices.map((parts) => parts.join('')).join('|'));
const text = fc.string({ unit: fc.constantFrom(...'aabc1, '), maxLength: 10 });

it("finds what JavaScript's own engine finds, whichever engine takes the pattern", () => {
  fc.assert(
    fc.property(source, text, (pattern, subject) => {
      const expected = Array.from(subject.matchAll(new RegExp(pattern, 'g')), ({ index, 0: found }) => [
        index,
        index + found.length,
      ]);
      expect([...new Backtracker(pattern, '').matches(subject)]).toEqual(expected);
      expect([...compilePattern(pattern).matches(subject)]).toEqual(expected);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

it('follows a long run without running out of stack', () => {
  expect([...compilePattern('(?<=,)\\w+').matches(`,${'a'.repeat(100_000)}`)]).toEqual([[1, 100_001]]);
});
