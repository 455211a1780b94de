import { RawJson, type JsonOutputObject } from '../../src/json/value.ts';
import type { Call } from '../../test/opensearch/harness/calls.ts';
import { isClose, SCORE_TOLERANCE } from '../../test/opensearch/harness/compare.ts';
import { hitsOf } from '../../test/opensearch/harness/ties.ts';
import { Random } from '../../test/support/random.ts';
import type { Contest } from '../contest.ts';
import { readEmbeddings } from '../data/embeddings.ts';
import { dot, neighbourThresholds } from '../data/neighbours.ts';
import type { Engine, EngineName } from '../engine.ts';
import type { DataSet } from '../load.ts';

/** Vectors of length 1, so that the inner product and the cosine rank them alike. */
export interface Problem {
  readonly k: number;
  readonly vectors: Float32Array[];
  readonly queries: Float32Array[];
  /** For each query, the inner product that a true neighbour reaches. */
  readonly thresholds: number[];
  scoreOf(product: number): number;
}

export const INDEX = 'bench-vectors';
/** Each document has a `slot` below this, which has nothing to do with its vector. */
export const SLOTS = 100_000;
export const EF_LADDER = [10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 256, 384, 512];
/** Lucene's and hnswlib's m of 16 gives the lowest layer 32 links, as `neighbors: 32` does. */
export const GRAPH = { type: 'vector', indexing: true, metric: 'inner_product', neighbors: 32, efc: 100 };

export const slotOf = (id: number): number => (id * 61_803) % SLOTS;

export async function glossProblem(contest: Contest): Promise<Problem> {
  const all = contest.sample(await readEmbeddings());
  const queries = new Random('held out').shuffled(all).slice(0, contest.scaled(1000));
  const heldOut = new Set(queries);
  const vectors = all.filter((vector) => !heldOut.has(vector));
  const thresholds = await neighbourThresholds(vectors, queries, 10);
  return { k: 10, vectors, queries, thresholds, scoreOf: (product) => (product < 0 ? 1 / (1 - product) : 1 + product) };
}

/** Also checks that every hit is another document and has its true score. */
export async function recallOf(engine: Engine, problem: Problem, searches: readonly Call[]): Promise<number> {
  const { k, vectors, queries, thresholds } = problem;
  let found = 0;
  for (const [q, search] of searches.entries()) {
    const { body } = await engine.send(search);
    const scores = new Map(hitsOf(body).map((hit) => [Number(hit._id), hit._score]));
    if (scores.size !== k) throw new Error(`${engine.name} found ${scores.size} neighbours, not ${k}`);
    for (const [id, score] of scores) {
      const product = dot(vectors[id], queries[q]);
      if (!isClose(score, problem.scoreOf(product), SCORE_TOLERANCE))
        throw new Error(`${engine.name} scored a neighbour ${score}, not ${problem.scoreOf(product)}`);
      if (product >= thresholds[q]) found++;
    }
  }
  return found / (k * searches.length);
}

/** The first rung of a ladder at which the recall is reached. */
export async function narrowest(
  ladder: readonly number[],
  least: number,
  recallAt: (ef: number) => number | Promise<number>,
): Promise<{ ef: number; recall: number }> {
  let [low, high] = [0, ladder.length];
  let recall = 0;
  while (low < high) {
    const middle = (low + high) >> 1;
    const reached = await recallAt(ladder[middle]);
    if (reached >= least) [high, recall] = [middle, reached];
    else low = middle + 1;
  }
  if (high === ladder.length) throw new Error(`A recall of ${least} is not reached`);
  return { ef: ladder[high], recall };
}

export function dataSet(
  name: string,
  index: string,
  { vectors }: Problem,
  definition: (engine: EngineName) => { settings: JsonOutputObject; field: JsonOutputObject },
): DataSet {
  return {
    name,
    index,
    documents: vectors.length,
    bulkSize: 500,
    warmUpDocuments: 5000,
    definition(engine) {
      const { settings, field } = definition(engine);
      return {
        settings,
        mappings: { properties: { embedding: { ...field, dimension: vectors[0].length }, slot: { type: 'integer' } } },
      };
    },
    bulkLines: (i) => `{"index":{"_id":"${i}"}}\n{"embedding":${spelt(vectors[i]).text},"slot":${slotOf(i)}}`,
  };
}

const spellings = new WeakMap<Float32Array, RawJson>();

/** With the fewest decimals that give each 32-bit float back, as embedding services write them. */
export function spelt(vector: Float32Array): RawJson {
  const shortest = (value: number): number => {
    for (let scale = 1e5; scale < 1e20; scale *= 10) {
      const rounded = Math.round(value * scale) / scale;
      if (Math.fround(rounded) === value) return rounded;
    }
    return value;
  };
  if (!spellings.has(vector)) spellings.set(vector, new RawJson(JSON.stringify(Array.from(vector, shortest))));
  return spellings.get(vector)!;
}
