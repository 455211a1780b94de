import { describe, expect, it } from 'vitest';
import { Random } from '../../test/support/random.ts';
import { ByteWriter } from './byte-writer.ts';
import { createKernelMemory, instantiateKernels } from './kernels.ts';
import { bm25Score } from '../search/match/bm25.ts';
import { writeImpacts } from '../segment/impacts.ts';

const [DOCS, SCORES, PROBED, OTHER_DOCS, FREQS, SUMS, BYTES, GAINS] = [1, 2, 3, 4, 5, 6, 7, 8].map((i) => i * 32_768);
const FIRST = 3 * 2048;
const SHARES = [0, 0.002, 0.1, 0.9, 1];

const memory = createKernelMemory(10 * 32_768);
const kernels = instantiateKernels(memory);
const random = new Random('match kernels');
const ints = (address, count = 2048) => new Int32Array(memory.buffer, address, count);
const doubles = (address, count = 2048) => new Float64Array(memory.buffer, address, count);
const bytes = new Uint8Array(memory.buffer, BYTES, 2048);
const gains = new Float32Array(memory.buffer, GAINS, 256);
gains.set(gains.map((_, norm) => 1 / (0.3 + norm / 9)));

const someDocs = (share) => [...Array(2048).keys()].filter(() => random.chance(share)).map((slot) => FIRST + slot);
const batchAt = (count) => Array.from(ints(DOCS, count), (doc, i) => [doc, doubles(SCORES)[i]]);

/** Puts a random batch at DOCS and SCORES, and returns it as pairs. */
function stageBatch(share) {
  const docs = someDocs(share);
  ints(DOCS).set(docs);
  doubles(SCORES).set(docs.map(() => random.int(0, 40) / 4));
  return batchAt(docs.length);
}

describe.each(SHARES)('the kernels on a batch of %d of a window', (share) => {
  it('keep and add what was probed', () => {
    const batch = stageBatch(share);
    const probed = batch.map(() => random.pick([-1, 0, 1.5]));
    doubles(PROBED).set(probed);
    kernels.addMatches(SCORES, PROBED, batch.length);
    const added = batch.map(([doc, score], i) => [doc, score + Math.max(0, probed[i])]);
    expect(batchAt(batch.length)).toEqual(added);
    const kept = added.flatMap(([doc, score], i) => (probed[i] < 0 ? [] : [[doc, score + probed[i]]]));
    expect(batchAt(kernels.keepMatches(DOCS, SCORES, PROBED, batch.length))).toEqual(kept);
  });

  it('find and keep what is above a floor, or not deleted', () => {
    const batch = stageBatch(share);
    const above = batch.filter(([, score]) => score > 7);
    expect(kernels.firstAbove(SCORES, 0, batch.length, 7)).toBe(above.length ? batch.indexOf(above[0]) : batch.length);
    expect(batchAt(kernels.keepAbove(DOCS, SCORES, batch.length, 7))).toEqual(above);
    bytes.set(random.list(256, 256, () => random.int(0, 255)));
    const live = above.filter(([doc]) => (bytes[(doc - FIRST) >> 3] & (1 << (doc & 7))) === 0);
    expect(batchAt(kernels.keepUnmarked(DOCS, SCORES, above.length, BYTES))).toEqual(live);
  });

  it('sum a union, whatever its memory held', () => {
    doubles(SUMS).fill(NaN);
    bytes.fill(0xff);
    kernels.clearUnion(BYTES);
    const sums = new Map();
    for (const each of [0.1, share, share]) {
      const pairs = stageBatch(each);
      for (const [doc, score] of pairs) sums.set(doc, (sums.get(doc) ?? 0) + score);
      kernels.addToUnion(BYTES, SUMS, DOCS, SCORES, pairs.length);
    }
    const expected = [...sums].filter(([, sum]) => sum > 4).sort(([a], [b]) => a - b);
    expect(batchAt(kernels.listUnion(BYTES, SUMS, FIRST, 4, DOCS, SCORES))).toEqual(expected);
  });

  it('fill a range', () => {
    const count = Math.round(share * 2047);
    kernels.fillRange(DOCS, SCORES, count, FIRST, 2.5);
    expect(batchAt(count)).toEqual(Array.from({ length: count }, (_, i) => [FIRST + i, 2.5]));
  });

  it('tally values', () => {
    const values = someDocs(share).map(() => random.int(-500, 499));
    doubles(SCORES).set(values);
    kernels.tallyBins(SCORES, values.length, 3, 50, -11, 21, DOCS);
    const countOf = (bin) => values.filter((value) => Math.floor((value - 3) / 50) === bin).length;
    expect([...ints(DOCS, 21)]).toEqual(Array.from({ length: 21 }, (_, i) => countOf(i - 11)));
  });
});

describe('the kernels on a block of postings', () => {
  it('score, probe and bound it as plain BM25 does', () => {
    for (let run = 0; run < 300; run++) {
      const docs = someDocs(random.pick([0.003, 0.06, 1])).slice(0, 128);
      if (docs.length === 0) continue;
      const mostFreq = random.pick([1, 3, 40, 400]);
      const freqs = docs.map(() => random.int(1, mostFreq));
      bytes.set(random.list(2048, 2048, () => random.int(2, 90)));
      ints(OTHER_DOCS).set(docs);
      ints(FREQS).set(freqs);
      const weight = Math.fround(random.int(1, 999) / 77);
      const scores = new Map(docs.map((doc, i) => [doc, bm25Score(weight, freqs[i], gains[bytes[doc - FIRST]])]));
      kernels.aimScoring(BYTES - FIRST, GAINS, weight);

      const floor = random.pick([-1, ...scores.values()]);
      const appended = kernels.appendPostings(OTHER_DOCS, FREQS, docs.length, floor, DOCS, SCORES);
      expect(batchAt(appended)).toEqual([...scores].filter(([, score]) => score > floor));

      const asked = stageBatch(random.pick(SHARES)).map(([doc]) => doc);
      const probed = kernels.probePostings(OTHER_DOCS, FREQS, docs.length, DOCS, asked.length, PROBED);
      const expected = asked.filter((doc) => doc <= docs.at(-1)).map((doc) => scores.get(doc) ?? -1);
      expect([...doubles(PROBED, probed)]).toEqual(expected);

      const impacts = new ByteWriter();
      writeImpacts(
        Int32Array.from(docs, (doc) => doc - FIRST),
        Int32Array.from(freqs),
        0,
        docs.length,
        bytes,
        impacts,
      );
      new Uint8Array(memory.buffer, SUMS).set(impacts.view());
      const bound = kernels.scoreImpacts(SUMS, GAINS, weight);
      if (mostFreq <= 3) expect(bound).toBe(Math.max(...scores.values()));
      else expect(bound).toBeGreaterThanOrEqual(Math.max(...scores.values()));
    }
  });
});
