import { execFileSync, spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { GraphContents } from '../../src/index/graph/format.ts';
import { readCommit } from '../../src/index/manifest.ts';
import type { VectorField } from '../../src/index/mapping/fields/vector/vector-field.ts';
import { withSegments } from '../../src/index/merge/own-segments.ts';
import { searchSegment } from '../../src/index/nearest/segment-search.ts';
import { chooseStrategy } from '../../src/index/nearest/strategy.ts';
import { schemaOf } from '../../src/index/stored-schema.ts';
import { Job, runNow } from '../../src/runtime/job.ts';
import { createPageCache, PageCache } from '../../src/store/page-cache.ts';
import type { PagedFile } from '../../src/store/paged-file.ts';
import type { Contest } from '../contest.ts';
import { cached } from '../data/cache.ts';
import { dot } from '../data/neighbours.ts';
import { median } from '../drive.ts';
import { ROUNDS } from '../searches.ts';
import { EF_LADDER, INDEX, narrowest, type Problem } from './problem.ts';

const SCRIPT = fileURLToPath(new URL('hnswlib_peer.py', import.meta.url));
const CACHE_BYTES = 512 * 1024 ** 2;

/** Runs all the queries on one thread, and gives the seconds and each neighbour's inner product. */
type Pass = (ef: number) => Promise<{ seconds: number; products: number[][] }>;

/** The graph that the server built, searched in this process, beside native hnswlib in another. */
export async function besideHnswlib(contest: Contest, problem: Problem): Promise<void> {
  const { data } = contest.engines[0].server;
  if (data === undefined) return;
  const peer = await startHnswlib(problem);
  try {
    const passes = [ownPass(data, problem), peer.pass];
    for (const least of [0.95, 0.99]) {
      const choices: { ef: number; recall: number }[] = [];
      for (const pass of passes)
        choices.push(await narrowest(EF_LADDER, least, async (ef) => recallIn((await pass(ef)).products, problem)));
      const rates: number[][] = [[], []];
      for (let round = 0; round < ROUNDS; round++)
        for (const [i, pass] of passes.entries())
          rates[i].push(problem.queries.length / (await pass(choices[i].ef)).seconds);
      contest.record({
        work: `The graph alone at ${least} (${choices.map(({ ef, recall }) => `ef ${ef}, recall ${recall.toFixed(3)}`).join('; ')})`,
        unit: 'queries/s',
        figures: { ballast: median(rates[0]) },
        other: { name: 'hnswlib', figure: median(rates[1]) },
        target: { speedup: 0.7 },
      });
    }
  } finally {
    peer.stop();
  }
}

function recallIn(products: number[][], { k, thresholds }: Problem): number {
  return (
    products.flatMap((each, q) => each.filter((product) => product >= thresholds[q] - 1e-6)).length /
    (k * products.length)
  );
}

function ownPass(data: string, { queries, k }: Problem): Pass {
  const folders = readdirSync(join(data, 'indices')).map((uuid) => join(data, 'indices', uuid));
  const folder = folders.find((each) => readCommit(each).metadata.name === INDEX)!;
  const commit = readCommit(folder);
  const space = schemaOf(commit.metadata).field('embedding') as VectorField;
  const [cache, job] = [new PageCache(createPageCache(CACHE_BYTES, 1), 0), new Job()];
  const segment = runNow(withSegments({ folder, ...commit }, cache, ([only]) => job.once(() => only)));
  const vectors = segment.fields.get(space.name)!.vectors!;
  const graph = segment.graph(space.name) as PagedFile<GraphContents> | undefined;
  const problem = { space, contents: graph?.contents, nodeCount: vectors.count, candidateCount: vectors.count, k };
  return async (ef) => {
    const strategy = chooseStrategy(problem, { ef, maxScanNum: 10_000, exactBelow: 0, probedShare: 1 });
    const start = performance.now();
    const found = queries.map((vector) =>
      runNow(
        searchSegment({ space, vector, vectors, graph, k, candidates: undefined, probed: undefined }, strategy, job),
      ),
    );
    return {
      seconds: (performance.now() - start) / 1000,
      products: found.map(({ distances }) => Array.from(distances, (each) => -each)),
    };
  };
}

async function startHnswlib({ vectors, queries, k }: Problem): Promise<{ pass: Pass; stop(): void }> {
  const packages = await cached('hnswlib', async (draft) => {
    console.error('Compiling hnswlib');
    execFileSync('python3', ['-m', 'venv', draft]);
    execFileSync(join(draft, 'bin', 'python'), ['-m', 'pip', 'install', '--quiet', 'hnswlib==0.8.0'], {
      stdio: 'inherit',
    });
  });
  const sizes = [vectors.length, queries.length, vectors[0].length, k].map(String);
  const child = spawn(join(packages, 'bin', 'python'), [SCRIPT, ...sizes], { stdio: ['pipe', 'pipe', 'inherit'] });
  for (const { buffer, byteOffset, byteLength } of [...vectors, ...queries])
    child.stdin.write(new Uint8Array(buffer, byteOffset, byteLength));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const pass: Pass = async (ef) => {
    child.stdin.write(`${ef}\n`);
    const { seconds, ids } = JSON.parse((await lines.next()).value as string) as { seconds: number; ids: number[][] };
    return { seconds, products: ids.map((each, q) => each.map((id) => dot(vectors[id], queries[q]))) };
  };
  await pass(k);
  return { pass, stop: () => void child.kill() };
}
