import { lowerBound } from '../../codec/lists.ts';
import { javaFloat } from '../../json/java-number.ts';
import type { Task } from '../../runtime/job.ts';
import { LENGTH_BY_NORM } from '../../segment/norms.ts';
import { Freqs } from '../../segment/postings.ts';
import type { Segment } from '../../segment/segment.ts';
import type { Similarity } from '../../settings/index-settings.ts';
import { exactFrequency, sloppyFrequency, type Slot } from '../match/loose-phrase-counter.ts';
import type { SoughtWords } from '../plan/observer.ts';
import type { PlanContext } from '../plan/plan.ts';
import { fieldTotals } from '../plan/term-plans.ts';
import { match, type Explanation } from './explanation.ts';

const { fround } = Math;

/** The shortest length that a norm does not keep exactly, as Lucene reckons. */
const APPROXIMATE_FROM = 40;

/** How BM25 arrives at the score of a term or a phrase in a document that has it. */
export function* explainBm25(
  { index, job }: PlanContext,
  sought: SoughtWords,
  { k1, b, isBoolean }: Similarity,
  { segment, doc, score }: { readonly segment: Segment; readonly doc: number; readonly score: number },
): Task<Explanation> {
  const { field, places, docFreqs, weight } = sought;
  if (isBoolean)
    return match(score, 'score(BooleanWeight), computed from:', [match(fround(weight), 'boost, query boost')]);
  const positions: number[][] = [];
  for (const { terms } of places) {
    let own: number[] = [];
    for (const term of terms) own = own.concat(yield* job.once(() => positionsOf(segment, field, term, doc)));
    positions.push(own.sort((x, y) => x - y));
  }
  const frequency = places.length === 1 ? positions[0].length : phraseFrequency(sought, positions);
  const length = yield* job.once(() => lengthOf(segment, field, doc));
  const { docCount, tokenCount } = yield* job.once(() => fieldTotals(index, field));
  const averageLength = fround(tokenCount / docCount);
  const gain = fround(
    1 / fround(fround(k1) * fround(fround(1 - fround(b)) + fround(fround(fround(b) * length) / averageLength))),
  );
  const idfs = docFreqs.filter((docFreq) => docFreq > 0).map((docFreq) => explainIdf(docFreq, docCount));
  const idf = idfs.reduce((sum, { value }) => sum + Number(value), 0);
  const counted =
    places.length > 1
      ? `phraseFreq=${javaFloat(frequency)}`
      : places[0].terms.length > 1
        ? `termFreq=${javaFloat(frequency)}`
        : 'freq, occurrences of term within document';
  return match(score, `score(freq=${javaFloat(frequency)}), computed as boost * idf * tf from:`, [
    match(fround(weight) * fround(1 + fround(k1)), 'boost'),
    idfs.length === 1 ? idfs[0] : match(idf, 'idf, sum of:', idfs),
    match(
      1 - fround(1 / fround(1 + fround(frequency * gain))),
      'tf, computed as freq / (freq + k1 * (1 - b + b * dl / avgdl)) from:',
      [
        match(frequency, counted),
        match(k1, 'k1, term saturation parameter'),
        match(b, 'b, length normalization parameter'),
        match(length, `dl, length of field${length >= APPROXIMATE_FROM ? ' (approximate)' : ''}`),
        match(averageLength, 'avgdl, average length of field'),
      ],
    ),
  ]);
}

function explainIdf(docFreq: number, docCount: number): Explanation {
  const idf = fround(Math.log(1 + (docCount - docFreq + 0.5) / (docFreq + 0.5)));
  return match(idf, 'idf, computed as log(1 + (N - n + 0.5) / (n + 0.5)) from:', [
    match(BigInt(docFreq), 'n, number of documents containing term'),
    match(BigInt(docCount), 'N, total number of documents with field'),
  ]);
}

function phraseFrequency({ places, slop }: SoughtWords, positions: readonly number[][]): number {
  const slots = places.map(({ position }, i): Slot => ({
    offset: position,
    rivals: [],
    positions: Float64Array.from(positions[i]),
    at: 0,
    end: positions[i].length,
  }));
  const texts = places.map(({ terms }) => terms.map((term) => Buffer.from(term).toString()));
  for (const [i, slot] of slots.entries())
    slot.rivals = slots.filter((_, other) => texts[other].some((text) => texts[i].includes(text)));
  return slop ? sloppyFrequency(slots, slop) : exactFrequency(slots);
}

/** A keyword stands at position 0. */
function positionsOf(segment: Segment, field: string, term: Uint8Array, doc: number): number[] {
  const postings = segment.terms(field)?.postingsOf(term);
  const block = postings?.findBlock(doc) ?? 0;
  if (!postings || block === postings.blockCount) return [];
  const count = postings.decode(block, Freqs.Each);
  const at = lowerBound(postings.docs, 0, count, doc);
  if (at === count || postings.docs[at] !== doc) return [];
  if (!postings.hasPositions) return [0];
  const first = postings.freqs.subarray(0, at).reduce((sum, freq) => sum + freq, 0);
  const gaps = new Int32Array(postings.freqs[at]);
  postings.readPositionGaps(first, gaps.length, gaps, 0);
  let position = 0;
  return Array.from(gaps, (gap) => (position += gap));
}

function lengthOf(segment: Segment, field: string, doc: number): number {
  const norms = segment.fields.get(field)?.norms;
  return norms ? LENGTH_BY_NORM[segment.arena.bytes[norms.pin(doc)]] : 1;
}
