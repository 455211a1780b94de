import { startBallast } from '../../test/support/ballast-process.ts';
import { Random } from '../../test/support/random.ts';
import { readSynsets } from '../../test/support/wordnet.ts';
import { encodeRequest } from '../connection.ts';
import type { Contest } from '../contest.ts';
import { drive, median } from '../drive.ts';
import { Engine } from '../engine.ts';
import { encodeBulks, recreate, sendBulks } from '../load.ts';
import { startNginx } from '../nginx.ts';
import { CLIENTS, encodeCall, ROUNDS, searchCall } from '../searches.ts';
import { glosses, queryKinds } from './text.ts';

const STREAM_INDEX = 'bench-stream';
const STREAM_BYTES = 1e9;
const STREAM_PARTS = 10;

/** One OpenSearch, reached directly, through `--cluster`, and through nginx. */
export async function gateway(contest: Contest): Promise<void> {
  const direct = contest.engines.find(({ name }) => name === 'opensearch');
  if (!direct) return;
  const through = new Engine('ballast', await startBallast('--cluster', direct.server.url));
  const nginx = await startNginx(direct.server.url);
  try {
    await compareWays(contest, [direct, through, ...(nginx ? [new Engine('opensearch', nginx)] : [])]);
    await stream(contest, through);
  } finally {
    await Promise.all([through.server.stop?.(), nginx?.stop?.()]);
  }
}

async function compareWays(contest: Contest, ways: Engine[]): Promise<void> {
  const [direct] = ways;
  const inTurns = async (measure: (way: Engine) => Promise<number>): Promise<number[]> => {
    const samples = ways.map((): number[] => []);
    // Round 0 is the warm-up.
    for (let round = 0; round <= ROUNDS; round++)
      for (let turn = 0; turn < ways.length; turn++) {
        const i = (round + turn) % ways.length;
        await direct.untilIdle();
        samples[i].push(await measure(ways[i]));
      }
    return samples.map((each) => median(each.slice(1)));
  };

  const synsets = contest.sample(readSynsets());
  const data = glosses(synsets);
  const bulks = encodeBulks(data);
  const [directRate, ballast, nginxRate] = await inTurns(async (way) => {
    await recreate(direct, data);
    const start = performance.now();
    await sendBulks(way, data, bulks);
    return (1000 * data.documents) / (performance.now() - start);
  });
  const load = { work: 'Gateway: bulk load', unit: 'documents/s' } as const;
  contest.record({ ...load, figures: { ballast, opensearch: directRate }, target: { speedup: 0.9 } });
  if (nginxRate) contest.record({ ...load, figures: { ballast }, other: { name: 'nginx', figure: nginxRate } });

  await direct.send({ route: `POST /${data.index}/_forcemerge?max_num_segments=1` });
  await direct.send({ route: `POST /${data.index}/_refresh` });
  const [random, { OR }] = [new Random('gateway'), queryKinds(synsets)];
  const draw = (count: number): Buffer[] =>
    Array.from({ length: contest.scaled(count) }, () => encodeCall(searchCall(data.index, { query: OR(random) })));
  for (const { server } of ways) await drive(server.url, draw(10_000), CLIENTS);
  const searches = draw(1500);
  const [directMs, ballastMs, nginxMs] = await inTurns(
    async ({ server }) => (await drive(server.url, searches, 1)).medianMs,
  );
  contest.record({ work: 'Gateway: median search', unit: 'ms', figures: { ballast: ballastMs, opensearch: directMs } });
  contest.record({
    work: 'Gateway: added to the median search',
    unit: 'ms',
    figures: { ballast: ballastMs - directMs },
    other: nginxMs ? { name: 'nginx', figure: nginxMs - directMs } : undefined,
    target: { below: 0.5 },
  });
}

/** The documents are only stored, so that the cluster takes them as fast as it can. */
async function stream(contest: Contest, through: Engine): Promise<void> {
  await through.send({ route: `PUT /${STREAM_INDEX}`, body: { mappings: { enabled: false } } });
  const bulk = encodeRequest(`POST /${STREAM_INDEX}/_bulk`, `{"index":{}}\n{"a":"${'x'.repeat(5000)}"}\n`.repeat(1000));
  const part = Array<Buffer>(Math.ceil((STREAM_BYTES * contest.scale) / STREAM_PARTS / bulk.length)).fill(bulk);
  const resident: number[] = [];
  for (let i = 0; i < STREAM_PARTS; i++) {
    await drive(through.server.url, part, 4, ({ body }) => body.subarray(0, 64).includes('"errors":false'));
    resident.push(through.residentMegabytes()!);
  }
  await through.send({ route: `DELETE /${STREAM_INDEX}` });
  contest.record({
    work: 'Gateway: most resident memory in the second half of 1 GB of bulks',
    unit: 'MB',
    figures: { ballast: Math.max(...resident.slice(STREAM_PARTS / 2)) },
    other: { name: 'first half', figure: Math.max(...resident.slice(0, STREAM_PARTS / 2)) },
    target: { share: 1.1 },
  });
}
