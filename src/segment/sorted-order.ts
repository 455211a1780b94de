import { IntList } from '../codec/lists.ts';
import type { Job, Task } from '../runtime/job.ts';
import { allocate } from '../runtime/memory.ts';
import { DocOrder } from './doc-order.ts';
import type { OrderKey } from './format.ts';
import { NESTED_COUNT_FIELD } from './nesting.ts';
import type { ColumnInput, SegmentInput } from './segment-input.ts';
import { compareTerms, insertHead, startHeads, type TermHead } from './term-heads.ts';
import { ValueLookup } from './value-lookup.ts';

const WORK_PER_STEP = 4096;

/** Says which documents of an input are left out. A root's nested objects go with it. */
type Gone = { has(doc: number): boolean } | undefined;

/** Orders a buffer's documents by some keys. Ties keep their order of arrival. */
export function* sortBuffer(input: SegmentInput, gone: Gone, keys: readonly OrderKey[], job: Job): Task<DocOrder> {
  const [cursor] = yield* openCursors([input], [gone], keys, job);
  const width = cursor.lanes.length;
  const lanes = allocate(job, Float64Array, input.docCount * width);
  const [roots, ends] = [new IntList(job), new IntList(job)];
  while (cursor.next()) {
    for (let lane = 0; lane < width; lane++) lanes[roots.length * width + lane] = cursor.lanes[lane];
    roots.push(cursor.root);
    ends.push(cursor.end);
  }
  job.charge(8 * roots.length);
  // An array's sort finds the stretches that are in order already, which a typed array's does not.
  const ranking = Array.from({ length: roots.length }, (_, i) => i);
  ranking.sort((a, b) => compareLanes(lanes, a * width, lanes, b * width, width));
  const order = new DocOrder([input.docCount], job);
  for (const i of ranking) order.append(0, roots.values[i], ends.values[i]);
  return order;
}

/** Interleaves segments that are each in order by some keys. It holds one window of each. */
export function* mergeSorted(
  inputs: readonly SegmentInput[],
  gone: readonly Gone[],
  keys: readonly OrderKey[],
  job: Job,
): Task<DocOrder> {
  const order = new DocOrder(
    inputs.map(({ docCount }) => docCount),
    job,
  );
  const compare = (a: BlockCursor, b: BlockCursor): number =>
    compareLanes(a.lanes, 0, b.lanes, 0, a.lanes.length) || a.input - b.input;
  const heads = (yield* openCursors(inputs, gone, keys, job)).filter((cursor) => cursor.next()).sort(compare);
  yield* job.repeat(() => {
    for (let work = 0; work < WORK_PER_STEP && heads.length > 0; work++) {
      const head = heads[0];
      order.append(head.input, head.root, head.end);
      if (!head.next()) {
        heads.shift();
        continue;
      }
      let at = 0;
      for (; at + 1 < heads.length && compare(heads[at + 1], head) < 0; at++) heads[at] = heads[at + 1];
      heads[at] = head;
    }
    return heads.length > 0;
  });
  return order;
}

function compareLanes(a: Float64Array, aStart: number, b: Float64Array, bStart: number, width: number): number {
  for (let lane = 0; lane < width; lane++) {
    if (a[aStart + lane] !== b[bStart + lane]) return a[aStart + lane] < b[bStart + lane] ? -1 : 1;
  }
  return 0;
}

/** Goes through an input's roots, and spells the keys of each as numbers that ascend. */
class BlockCursor {
  root = 0;
  /** The document after the root's last nested object. */
  end = 0;
  /** Each key's value and its residual. */
  readonly lanes: Float64Array;
  private readonly lookups: readonly ValueLookup[];
  private readonly nestedCounts: ValueLookup;

  /** `ranks` put the ordinals of each key that is a keyword on one scale with those of the other inputs. */
  constructor(
    readonly input: number,
    private readonly source: SegmentInput,
    private readonly gone: Gone,
    private readonly keys: readonly OrderKey[],
    private readonly ranks: readonly (Int32Array | undefined)[],
    job: Job,
  ) {
    const lookUp = (field: string): ValueLookup =>
      new ValueLookup(source, source.fields.get(field) as ColumnInput | undefined, job);
    this.lanes = new Float64Array(2 * keys.length);
    this.lookups = keys.map(({ field }) => lookUp(field));
    this.nestedCounts = lookUp(NESTED_COUNT_FIELD);
  }

  next(): boolean {
    const { lanes, keys, nestedCounts } = this;
    let root = this.end;
    while (root < this.source.docCount && this.gone?.has(root)) root++;
    if (root === this.source.docCount) return false;
    nestedCounts.moveTo(root);
    this.root = root;
    this.end = root + 1 + (nestedCounts.end > nestedCounts.start ? nestedCounts.values[nestedCounts.start] : 0);
    for (let i = 0; i < keys.length; i++) {
      const lookup = this.lookups[i];
      const { descending, missingFirst, byGreatest } = keys[i];
      lookup.moveTo(root);
      const at = byGreatest ? lookup.end - 1 : lookup.start;
      const sign = descending ? -1 : 1;
      const isMissing = lookup.start === lookup.end;
      lanes[2 * i] = isMissing
        ? missingFirst
          ? -Infinity
          : Infinity
        : sign * (this.ranks[i]?.[lookup.values[at]] ?? lookup.values[at]);
      lanes[2 * i + 1] = isMissing || !lookup.residuals ? 0 : sign * lookup.residuals[at];
    }
    return true;
  }
}

function* openCursors(
  inputs: readonly SegmentInput[],
  gone: readonly Gone[],
  keys: readonly OrderKey[],
  job: Job,
): Task<BlockCursor[]> {
  const ranks: (Int32Array | undefined)[][] = [];
  for (const { field } of keys) ranks.push(yield* rankTerms(inputs, field, job));
  return inputs.map(
    (input, i) =>
      new BlockCursor(
        i,
        input,
        gone[i],
        keys,
        ranks.map((each) => each[i]),
        job,
      ),
  );
}

/** For each input that has the field as a keyword, the place of each of its terms among those of all. */
function* rankTerms(inputs: readonly SegmentInput[], field: string, job: Job): Task<(Int32Array | undefined)[]> {
  const scans = inputs.map(({ fields }) => {
    const part = fields.get(field);
    return part?.kind === 'keyword' ? part.scanTerms() : undefined;
  });
  if (inputs.length === 1) return [];
  const ranks = scans.map((scan) => scan && allocate(job, Int32Array, scan.termCount));
  const heads = startHeads(scans);
  for (let rank = 0; heads.length > 0; rank++) {
    const taken = [heads.pop() as TermHead];
    while (heads.length > 0 && compareTerms(heads[heads.length - 1].scan, taken[0].scan) === 0)
      taken.push(heads.pop() as TermHead);
    for (const head of taken) (ranks[head.input] as Int32Array)[head.ordinal++] = rank;
    for (const head of taken) if (head.scan.next()) insertHead(heads, head);
    if (rank % WORK_PER_STEP === 0 && job.sliceIsOver()) yield;
  }
  return ranks;
}
