import { expect, test } from 'vitest';
import { Random } from '../../../test/support/random.ts';
import { pickForcedMerge, pickMerge } from './merge-policy.ts';

const DOC_BYTES = 500;
const FLUSHES = 2000;

const segmentOf = (docCount, deletedCount = 0, isMerging = false) => ({
  bytes: docCount * DOC_BYTES,
  docCount,
  deletedCount,
  load: docCount / 16e6,
  isMerging,
});
const liveDocs = (segments) => segments.reduce((sum, { docCount, deletedCount }) => sum + docCount - deletedCount, 0);

const FLUSH_SIZES = {
  even: () => 2000,
  'one document': () => 1,
  'of any magnitude': (random) => Math.ceil(10 ** (4 * random.fraction())),
  'large and tiny by turns': (_, i) => (i % 2 ? 1 : 4000),
  shrinking: (_, i) => 2 * (FLUSHES - i),
  growing: (_, i) => 2 * i + 1,
};

test.each(Object.keys(FLUSH_SIZES))('segments stay few and are rewritten rarely when flushes are %s', (shape) => {
  const random = new Random('policy', shape);
  const segments = [];
  let [flushed, rewritten, most] = [0, 0, 0];
  for (let i = 0; i < FLUSHES; i++) {
    segments.push(segmentOf(FLUSH_SIZES[shape](random, i)));
    // Rewriting a tiny segment costs about as much as its files do, whatever it holds.
    flushed += Math.max(256, segments.at(-1).docCount);
    for (let range; (range = pickMerge(segments));) {
      const docs = liveDocs(segments.slice(...range));
      segments.splice(range[0], range[1] - range[0], segmentOf(docs));
      rewritten += docs;
    }
    most = Math.max(most, segments.length);
  }
  expect(most).toBeLessThanOrEqual(40);
  expect(rewritten / flushed).toBeLessThanOrEqual(Math.log(FLUSHES) / Math.log(3));
});

test('a merge never takes a busy segment, and none that is mostly deleted is left', () => {
  const random = new Random('busy');
  for (let run = 0; run < 300; run++) {
    const segments = random.list(0, 40, () => {
      const docs = random.int(1, 10 ** random.int(0, 6));
      return segmentOf(docs, random.int(0, docs), random.chance(0.1));
    });
    for (let range; (range = pickMerge(segments));) {
      const inputs = segments.splice(range[0], range[1] - range[0]);
      expect(inputs.filter(({ isMerging }) => isMerging)).toEqual([]);
      if (liveDocs(inputs) > 0) segments.splice(range[0], 0, segmentOf(liveDocs(inputs)));
    }
    expect(segments.filter((each) => !each.isMerging && each.deletedCount > each.docCount / 3)).toEqual([]);
  }
});

test('one forced merge reaches the goal, with the smallest neighbours', () => {
  const segments = [900, 5, 7, 3, 800].map((docs) => segmentOf(docs));
  expect([1, 3, 4, 5].map((goal) => pickForcedMerge(segments, goal))).toEqual([[0, 5], [1, 4], [2, 4], undefined]);
  expect(pickForcedMerge([segmentOf(900, 1)], 1)).toEqual([0, 1]);
});

test('a merge takes no more than fits in memory', () => {
  const withLoad = (count, load) => Array(count).fill({ ...segmentOf(5000), load });
  expect(pickMerge(withLoad(20, 0.3))).toEqual([0, 3]);
  expect(pickMerge(withLoad(20, 0.4))).toBeUndefined();
  expect(pickMerge([{ ...segmentOf(5000, 4000), load: 1.1 }])).toBeUndefined();
});
