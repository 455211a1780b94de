import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { normalize } from '../../src/index/mapping/fields/vector/values.ts';
import type { JsonOutputObject } from '../../src/json/value.ts';
import type { Call } from '../../test/opensearch/harness/calls.ts';
import { Random } from '../../test/support/random.ts';
import type { Contest } from '../contest.ts';
import { neighbourThresholds } from '../data/neighbours.ts';
import { drive } from '../drive.ts';
import type { Engine } from '../engine.ts';
import { fill } from '../load.ts';
import { CLIENTS, encodeCall, searchCall } from '../searches.ts';
import { plotRecall, type Curve } from '../vectors/plot.ts';
import { dataSet, glossProblem, GRAPH, narrowest, recallOf, spelt, type Problem } from '../vectors/problem.ts';

const INDEX = 'bench-algorithm';
const DICTIONARY = 'bench-centroids';
const PLOT = fileURLToPath(new URL('../../.cache/bench/recall.svg', import.meta.url));
const BEAMS = [16, 24, 40, 80, 160, 320].map((ef) => ({ ef }));
const PROBES = [4, 8, 16, 32, 64, 128].map((nprobe) => ({ nprobe }));
const CENTROIDS = 1024;

/** With the most that each may keep in memory for a vector, as a share of its floats. */
const ALGORITHMS: { algorithm: string; efforts: JsonOutputObject[]; share?: number }[] = [
  { algorithm: 'FLAT', efforts: [{}] },
  { algorithm: 'GRAPH', efforts: BEAMS },
  { algorithm: 'GRAPH_SQ8', efforts: BEAMS, share: 1 / 3.5 },
  { algorithm: 'GRAPH_SQ4', efforts: BEAMS, share: 1 / 7 },
  { algorithm: 'GRAPH_PQ', efforts: BEAMS, share: 1 / 16 },
  { algorithm: 'IVF_GRAPH', efforts: PROBES },
  { algorithm: 'IVF_GRAPH_PQ', efforts: PROBES, share: 1 / 16 },
];

/** Ballast alone: each algorithm's recall against its rate, its time to build and its memory. */
export async function algorithms(contest: Contest): Promise<void> {
  const [ballast] = contest.engines;
  const problem = await glossProblem(contest);
  const floatBytes = 4 * problem.vectors[0].length;
  const curves: Curve[] = [];
  for (const { algorithm, efforts, share } of ALGORITHMS) {
    const lists = algorithm.startsWith('IVF') && { dict_name: DICTIONARY };
    const seconds = await build(
      ballast,
      problem,
      { ...GRAPH, algorithm, ...lists },
      lists ? { 'sort.field': 'embedding.centroid' } : {},
    );
    contest.record({ work: `${algorithm}: load and build`, unit: 's', figures: { ballast: seconds } });
    if (algorithm === 'FLAT') await train(contest, ballast);
    await ballast.send({ route: 'PUT /_vector/clear/cache' });
    const points: Curve['points'] = [];
    for (const effort of efforts) {
      const searches = searchesOf(problem, effort).slice(0, algorithm === 'FLAT' ? 100 : 500);
      const recall = await recallOf(ballast, problem, searches);
      const requests = searches.map(encodeCall);
      const warm = await drive(ballast.server.url, requests, CLIENTS);
      const round = Array<Buffer[]>(Math.ceil(warm.perSecond / requests.length))
        .fill(requests)
        .flat();
      points.push({ recall, perSecond: (await drive(ballast.server.url, round, CLIENTS)).perSecond });
    }
    console.error(algorithm, JSON.stringify(points));
    curves.push({ name: algorithm, points });
    const [{ cached_bytes: cached }] = Object.values((await ballast.ask('GET /_vector/stats', 'nodes')) as object) as {
      cached_bytes: Record<string, number>;
    }[];
    contest.record({
      work: `${algorithm}: resident for each vector, without links (recall up to ${points.at(-1)!.recall.toFixed(3)})`,
      unit: 'bytes',
      figures: { ballast: (cached.codes + cached.vectors) / problem.vectors.length },
      other: { name: 'floats', figure: floatBytes },
      target: share === undefined ? undefined : { share: Number(share.toFixed(4)) },
    });
  }
  await ballast.send({ route: `DELETE /${INDEX},${DICTIONARY}` });
  await writeFile(PLOT, plotRecall(curves));
  console.error(`The plot is in ${PLOT}`);
}

/** A million directions drawn evenly, which have no structure for a graph to use. */
export async function million(contest: Contest): Promise<void> {
  const [ballast] = contest.engines;
  const random = new Random('million');
  const gaussian = (): number =>
    Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
  const draw = (length: number): Float32Array[] =>
    Array.from({ length }, () => normalize(Float32Array.from({ length: 32 }, gaussian)));
  const [vectors, queries] = [draw(contest.scaled(1_000_000)), draw(300)];
  const thresholds = await neighbourThresholds(vectors, queries, 30);
  const problem: Problem = {
    k: 30,
    vectors,
    queries,
    thresholds: thresholds.map((each) => each - 1e-6),
    scoreOf: (cosine) => (1 + cosine) / 2,
  };
  const seconds = await build(ballast, problem, { ...GRAPH, metric: 'cosine', neighbors: 64, efc: 100 }, {});
  contest.record({ work: 'A million × 32: load and build', unit: 's', figures: { ballast: seconds } });

  const searchesAt = (ef: number): Call[] => searchesOf(problem, { ef, max_scan_num: 1_000_000 });
  const { ef, recall } = await narrowest([100, 150, 200, 250, 300, 400, 500, 600, 800, 1000, 1500], 0.999, (each) =>
    recallOf(ballast, problem, searchesAt(each)),
  );
  const scans = queries.slice(0, 60).map((query) => {
    const script = {
      lang: 'vector',
      source: 'vector_score',
      params: { field: 'embedding', vector: spelt(query), metric: 'cosine' },
    };
    return searchCall(INDEX, {
      size: 30,
      _source: false,
      query: { script_score: { query: { match_all: {} }, script } },
    });
  });
  await recallOf(ballast, problem, scans);
  // With one client the scan would have both cores and the walk one.
  const rateOf = async (calls: Call[]): Promise<number> =>
    (await drive(ballast.server.url, [...calls, ...calls, ...calls].map(encodeCall), CLIENTS)).perSecond;
  contest.record({
    work: `A million × 32, top 30 (ef ${ef}, recall ${recall.toFixed(4)})`,
    unit: 'queries/s',
    figures: { ballast: await rateOf(searchesAt(ef)) },
    other: { name: 'exact scan', figure: await rateOf(scans) },
    target: { speedup: 10 },
  });
  await ballast.send({ route: `DELETE /${INDEX}` });
}

/** Seconds until the vectors are in one segment with its graph, which is built once. */
function build(
  ballast: Engine,
  problem: Problem,
  field: JsonOutputObject,
  settings: JsonOutputObject,
): Promise<number> {
  const data = dataSet('vectors', INDEX, problem, () => ({
    settings: { vector: true, ...settings },
    field: { ...field, lazy_indexing: true },
  }));
  return fill(
    ballast,
    data,
    field.algorithm === 'FLAT' ? `POST /${INDEX}/_forcemerge?max_num_segments=1` : `POST /_vector/indexing/${INDEX}`,
  );
}

async function train(contest: Contest, ballast: Engine): Promise<void> {
  const start = performance.now();
  const centroids = contest.scaled(CENTROIDS);
  await ballast.send({ route: `POST /_vector/train/${INDEX}`, body: { dict_name: DICTIONARY, centroids } });
  contest.record({
    work: `Training ${centroids} centroids`,
    unit: 's',
    figures: { ballast: (performance.now() - start) / 1000 },
  });
}

function searchesOf({ queries, k }: Problem, effort: JsonOutputObject): Call[] {
  return queries.map((query) =>
    searchCall(INDEX, {
      size: k,
      _source: false,
      query: { vector: { embedding: { vector: spelt(query), ...effort } } },
    }),
  );
}
