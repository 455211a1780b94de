import { RawJson, type JsonOutputObject } from '../../src/json/value.ts';
import type { Call } from '../../test/opensearch/harness/calls.ts';
import { isClose, SCORE_TOLERANCE } from '../../test/opensearch/harness/compare.ts';
import { hitsOf } from '../../test/opensearch/harness/ties.ts';
import { Random } from '../../test/support/random.ts';
import type { Contest } from '../contest.ts';
import { DIMENSION, readEmbeddings } from '../data/embeddings.ts';
import { dot, neighbourThresholds } from '../data/neighbours.ts';
import { drive } from '../drive.ts';
import type { Engine, EngineName } from '../engine.ts';
import { load, type DataSet } from '../load.ts';
import { CLIENTS, encodeCall, ROUNDS, searchCall } from '../searches.ts';

const INDEX = 'bench-vectors';
const K = 10;
const MIN_RECALL = 0.95;
const EF_LADDER = [10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 256, 384, 512];

/** Lucene's m of 16 gives its lowest layer 32 links, as `neighbors: 32` does. */
const DEFINITIONS: Record<EngineName, { settings: JsonOutputObject; field: JsonOutputObject }> = {
  ballast: {
    settings: { 'index.vector': true },
    field: { type: 'vector', indexing: true, algorithm: 'GRAPH', metric: 'inner_product', neighbors: 32, efc: 100 },
  },
  opensearch: {
    settings: { 'index.knn': true },
    field: {
      type: 'knn_vector',
      space_type: 'innerproduct',
      method: { engine: 'lucene', name: 'hnsw', parameters: { m: 16, ef_construction: 100 } },
    },
  },
};

const QUERIES: Record<EngineName, (vector: RawJson, ef: number) => JsonOutputObject> = {
  ballast: (vector, ef) => ({ vector: { embedding: { vector, topk: K, ef } } }),
  opensearch: (vector, ef) => ({ knn: { embedding: { vector, k: K, method_parameters: { ef_search: ef } } } }),
};

interface Problem {
  readonly vectors: Float32Array[];
  readonly queries: Float32Array[];
  readonly thresholds: number[];
}

export async function vectors(contest: Contest): Promise<void> {
  const problem = await holdOutQueries(contest);
  await load(contest, dataSet(problem.vectors), 1, 'load and merge');

  const requests = new Map<Engine, Buffer[]>();
  const choices: string[] = [];
  for (const engine of contest.engines) {
    const { ef, recall } = await smallestEf(engine, problem);
    choices.push(`ef ${ef}, recall ${recall.toFixed(3)}`);
    requests.set(
      engine,
      problem.queries.map((query) => encodeCall(search(engine, query, ef))),
    );
  }
  const run = async (engine: Engine, passes: number): Promise<number> => {
    const all = Array<Buffer[]>(passes).fill(requests.get(engine)!).flat();
    return (await drive(engine.server.url, all, CLIENTS)).perSecond;
  };
  for (const engine of contest.engines) await run(engine, 20);
  contest.record({
    work: `Top-10 kNN: ${CLIENTS} clients (${choices.join('; ')})`,
    unit: 'queries/s',
    figures: await contest.takeTurns(ROUNDS, (engine) => run(engine, 5)),
    target: { speedup: 3 },
  });
}

async function holdOutQueries(contest: Contest): Promise<Problem> {
  const all = contest.sample(await readEmbeddings());
  const queries = new Random('held out').shuffled(all).slice(0, contest.scaled(1000));
  const heldOut = new Set(queries);
  const vectors = all.filter((vector) => !heldOut.has(vector));
  return { vectors, queries, thresholds: await neighbourThresholds(vectors, queries, K) };
}

async function smallestEf(engine: Engine, problem: Problem): Promise<{ ef: number; recall: number }> {
  for (const ef of EF_LADDER) {
    const recall = await recallAt(engine, problem, ef);
    console.error(`${engine.name}: recall ${recall.toFixed(3)} at ef ${ef}`);
    if (recall >= MIN_RECALL) return { ef, recall };
  }
  throw new Error(`${engine.name} does not reach a recall of ${MIN_RECALL}`);
}

/** Also checks that every hit is another document and has its true score. */
async function recallAt(engine: Engine, { vectors, queries, thresholds }: Problem, ef: number): Promise<number> {
  let found = 0;
  for (const [q, query] of queries.entries()) {
    const { body } = await engine.send(search(engine, query, ef));
    const scores = new Map(hitsOf(body).map((hit) => [Number(hit._id), hit._score]));
    if (scores.size !== K) throw new Error(`${engine.name} found ${scores.size} neighbours, not ${K}`);
    for (const [id, score] of scores) {
      const product = dot(vectors[id], query);
      const trueScore = product < 0 ? 1 / (1 - product) : 1 + product;
      if (!isClose(score, trueScore, SCORE_TOLERANCE)) {
        throw new Error(`${engine.name} scored a neighbour ${score}, not ${trueScore}`);
      }
      if (product >= thresholds[q]) found++;
    }
  }
  return found / (K * queries.length);
}

function search(engine: Engine, query: Float32Array, ef: number): Call {
  return searchCall(INDEX, { size: K, _source: false, query: QUERIES[engine.name](new RawJson(toJson(query)), ef) });
}

function dataSet(vectors: Float32Array[]): DataSet {
  return {
    name: 'vectors',
    index: INDEX,
    documents: vectors.length,
    bulkSize: 500,
    warmUpDocuments: 5000,
    definition: (engine) => {
      const { settings, field } = DEFINITIONS[engine];
      return { settings, mappings: { properties: { embedding: { ...field, dimension: DIMENSION } } } };
    },
    bulkLines: (i) => `{"index":{"_id":"${i}"}}\n{"embedding":${toJson(vectors[i])}}`,
  };
}

/** With the fewest decimals that give each 32-bit float back, as embedding services write them. */
function toJson(vector: Float32Array): string {
  const shortest = (value: number): number => {
    for (let scale = 1e5; scale < 1e20; scale *= 10) {
      const rounded = Math.round(value * scale) / scale;
      if (Math.fround(rounded) === value) return rounded;
    }
    return value;
  };
  return JSON.stringify(Array.from(vector, shortest));
}
