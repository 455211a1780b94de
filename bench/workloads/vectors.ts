import type { JsonOutputObject, RawJson } from '../../src/json/value.ts';
import type { Call } from '../../test/opensearch/harness/calls.ts';
import { Random } from '../../test/support/random.ts';
import type { Contest } from '../contest.ts';
import { dot } from '../data/neighbours.ts';
import { drive } from '../drive.ts';
import type { Engine, EngineName } from '../engine.ts';
import { load } from '../load.ts';
import { CLIENTS, encodeCall, ROUNDS, searchCall, Searches } from '../searches.ts';
import { besideHnswlib } from '../vectors/hnswlib.ts';
import {
  dataSet,
  EF_LADDER,
  glossProblem,
  GRAPH,
  INDEX,
  narrowest,
  recallOf,
  slotOf,
  SLOTS,
  spelt,
  type Problem,
} from '../vectors/problem.ts';

const K = 10;
const FILTERED_QUERIES = 200;
const WARM_UP_SECONDS = 4;

const DEFINITIONS: Record<EngineName, { settings: JsonOutputObject; field: JsonOutputObject }> = {
  ballast: { settings: { 'index.vector': true }, field: GRAPH },
  opensearch: {
    settings: { 'index.knn': true },
    field: {
      type: 'knn_vector',
      space_type: 'innerproduct',
      method: { engine: 'lucene', name: 'hnsw', parameters: { m: 16, ef_construction: 100 } },
    },
  },
};

export async function vectors(contest: Contest): Promise<void> {
  const problem = await glossProblem(contest);
  await load(
    contest,
    dataSet('vectors', INDEX, problem, (engine) => DEFINITIONS[engine]),
    1,
    'load and merge',
  );
  for (const least of [0.95, 0.99]) await race(contest, `Top-10 kNN at ${least}`, problem, least, () => undefined);
  for (const share of [0.001, 0.01, 0.1, 0.5]) {
    if (share * problem.vectors.length < 2 * K) continue;
    const { filtered, filters } = withFilters(problem, share);
    await race(contest, `The same at 0.95, filter passes ${100 * share}%`, filtered, 0.95, (q) => filters[q]);
  }

  const scans = new Searches(contest, 'exact', (random) => {
    const params = { field: 'embedding', query_value: spelt(random.pick(problem.queries)), space_type: 'innerproduct' };
    const script = { lang: 'knn', source: 'knn_score', params };
    return searchCall(INDEX, { _source: false, query: { script_score: { query: { match_all: {} }, script } } });
  });
  await scans.checkAgreement(5);
  await scans.warmUpFor(1000 * WARM_UP_SECONDS);
  contest.record({
    work: 'Exact `script_score` scan',
    unit: 'ms',
    figures: await scans.latency(10),
    target: { speedup: 3 },
  });
  await besideHnswlib(contest, problem);
}

/** Each engine runs at the narrowest beam that reaches the recall. */
async function race(
  contest: Contest,
  name: string,
  problem: Problem,
  least: number,
  filterOf: (q: number) => JsonOutputObject | undefined,
): Promise<void> {
  const searchesAt = (ef: number): Call[] => problem.queries.map((query, q) => search(spelt(query), ef, filterOf(q)));
  const rounds = new Map<Engine, Buffer[]>();
  const choices: string[] = [];
  for (const engine of contest.engines) {
    const { ef, recall } = await narrowest(EF_LADDER, least, (each) => recallOf(engine, problem, searchesAt(each)));
    choices.push(`ef ${ef}, recall ${recall.toFixed(3)}`);
    const requests = searchesAt(ef).map(encodeCall);
    let perSecond = 0;
    for (const end = performance.now() + 1000 * WARM_UP_SECONDS * contest.scale; performance.now() < end;)
      ({ perSecond } = await drive(engine.server.url, requests, CLIENTS));
    rounds.set(
      engine,
      Array<Buffer[]>(Math.ceil(perSecond / requests.length))
        .fill(requests)
        .flat(),
    );
  }
  const figures = await contest.takeTurns(
    ROUNDS,
    async (engine) => (await drive(engine.server.url, rounds.get(engine)!, CLIENTS)).perSecond,
  );
  contest.record({ work: `${name} (${choices.join('; ')})`, unit: 'queries/s', figures, target: { speedup: 3 } });
}

/** Every query has a range of slots of its own. */
function withFilters(problem: Problem, share: number): { filtered: Problem; filters: JsonOutputObject[] } {
  const random = new Random('filters', share);
  const queries = problem.queries.slice(0, FILTERED_QUERIES);
  const ranges = queries.map(() => random.int(0, (1 - share) * SLOTS)).map((gte) => ({ gte, lt: gte + share * SLOTS }));
  const thresholds = ranges.map(({ gte, lt }, q) => {
    const passing = problem.vectors.filter((_, id) => slotOf(id) >= gte && slotOf(id) < lt);
    return Float64Array.from(passing, (vector) => dot(vector, queries[q]))
      .sort()
      .at(-K)!;
  });
  return { filtered: { ...problem, queries, thresholds }, filters: ranges.map((slot) => ({ range: { slot } })) };
}

function search(vector: RawJson, ef: number, filter: JsonOutputObject | undefined): Call {
  const embedding = { vector, k: K, filter, method_parameters: { ef_search: ef } };
  return searchCall(INDEX, { size: K, _source: false, query: { knn: { embedding } } });
}
