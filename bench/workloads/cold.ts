import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readCommit } from '../../src/index/manifest.ts';
import type { JsonOutputObject } from '../../src/json/value.ts';
import { startBallast } from '../../test/support/ballast-process.ts';
import { Random } from '../../test/support/random.ts';
import type { Contest } from '../contest.ts';
import { drive, median } from '../drive.ts';
import { Engine } from '../engine.ts';
import { fill } from '../load.ts';
import { encodeCall, searchCall } from '../searches.ts';
import { BUCKET, roundTripsIn, startSlowS3, type SlowS3 } from '../slow-s3.ts';
import { folderBytes, MEGABYTE } from '../usage.ts';
import { flightSet } from './flights.ts';

const INDEX = 'bench-cold';
const TWIN = 'bench-cold-local';
const DELAY_MILLIS = 30;
const COLD_RUNS = 9;
const DAY = 86_400_000;
const BLOCK_SHIFT = 13;
const DATA_PER_CACHE = 20;

const oneDay = (random: Random): JsonOutputObject => {
  const from = Date.UTC(2001, 0, random.int(1, 180));
  return { range: { date: { gte: from, lt: from + DAY } } };
};
const HOURS = { date_histogram: { field: 'date', fixed_interval: '1h' } };
const DELAY = { delay: { avg: { field: 'delay' } } };
const AIRPORTS = 'ORD DFW ATL LAX PHX STL SEA BOS ABQ BUF OMA TUS'.split(' ');

/** Those with a target come first. */
const SEARCHES: Record<string, (random: Random) => JsonOutputObject> = {
  'term, top 10': (random) => ({ query: { term: { origin: random.pick(AIRPORTS) } } }),
  'one day by hour > avg': (random) => ({ size: 0, query: oneDay(random), aggs: { hours: { ...HOURS, aggs: DELAY } } }),
  'all flights by origin > avg': () => ({ size: 0, aggs: { origins: { terms: { field: 'origin' }, aggs: DELAY } } }),
};
const WITH_TARGET = 2;

/** The flights on an S3 server that is 30 ms away: as their load leaves them, and merged into one segment. */
export async function cold(contest: Contest): Promise<void> {
  const s3 = await startSlowS3(DELAY_MILLIS);
  Object.assign(process.env, { AWS_ACCESS_KEY_ID: 'bench', AWS_SECRET_ACCESS_KEY: 'bench', AWS_SESSION_TOKEN: '' });
  const start = async (...settings: string[]): Promise<Engine> => {
    const all = [`low_cost.obs.url=s3://${BUCKET}/cold`, `low_cost.obs.endpoint=${s3.url}`, ...settings];
    return new Engine('ballast', await startBallast('--memory', '2gb', ...all.flatMap((setting) => ['-E', setting])));
  };
  const engine = await start();
  try {
    await fill(engine, await flightSet(contest, 'flights', TWIN), `POST /${TWIN}/_forcemerge`);
    await engine.send({ route: `PUT /${TWIN}/_block/write` });
    await measureLayout(contest, engine, s3);
    await engine.send({ route: `DELETE /${INDEX}` });
    await engine.send({ route: `POST /${TWIN}/_forcemerge?max_num_segments=1` });
    const bytes = await measureLayout(contest, engine, s3);

    const blocks = Math.floor(bytes / DATA_PER_CACHE / 2 ** BLOCK_SHIFT);
    const small = await start(
      'low_cost.obs.blockcache.default.type=file',
      `low_cost.obs.blockcache.default.number.blocks.perbank=${blocks}`,
    );
    await measureCap(contest, small, blocks * 2 ** BLOCK_SHIFT).finally(() => small.server.stop?.());
  } finally {
    await engine.server.stop?.();
    s3.stop();
  }
}

/** Freezes a clone of the local index. Returns its size. */
async function measureLayout(contest: Contest, engine: Engine, s3: SlowS3): Promise<number> {
  await engine.send({ route: `POST /${TWIN}/_clone/${INDEX}` });
  const uuid = (await engine.ask(`GET /${INDEX}/_settings`, INDEX, 'settings', 'index', 'uuid')) as string;
  const folder = join(engine.server.data!, 'indices', uuid);
  const [bytes, started] = [folderBytes(folder), performance.now()];
  const task = await engine.ask(`POST /${INDEX}/_freeze_low_cost`, 'freeze_uuid');
  for (let stage; stage !== 'DONE'; await sleep(20))
    if ((stage = await engine.ask(`GET /_freeze_low_cost_progress/${task as string}`, 'stage')) === 'FAILURE')
      throw new Error('freezing failed');
  const { segments } = readCommit(folder);
  const record: Contest['record'] = (row) =>
    contest.record({ ...row, work: `Frozen, ${segments.length} segments: ${row.work}` });
  record({
    work: `freezing ${Math.round(bytes / MEGABYTE)} MB`,
    unit: 's',
    figures: { ballast: (performance.now() - started) / 1000 },
  });
  await engine.untilIdle();
  record({
    work: 'local disk saved',
    unit: '%',
    figures: { ballast: 100 - (100 * folderBytes(folder)) / bytes },
    target: { above: 95 },
  });

  /** With every cache empty. What it fetches in the background counts for its bytes, and not for its round trips. */
  const searchCold = async (body: JsonOutputObject) => {
    await engine.send({ route: 'POST /_frozen_stats/reset' });
    for (const name of readdirSync(folder))
      if (name.startsWith('frozen.')) rmSync(join(folder, name, 'dates'), { recursive: true, force: true });
    s3.requests.length = 0;
    const start = performance.now();
    await engine.send(searchCall(INDEX, body));
    const end = performance.now();
    for (let seen = -1; seen < s3.requests.length; await sleep(10 * DELAY_MILLIS)) seen = s3.requests.length;
    const read = s3.requests.reduce((sum, each) => sum + each.bytes, 0);
    return {
      millis: end - start,
      trips: roundTripsIn(s3.requests.filter((each) => each.end <= end)),
      share: (100 * read) / bytes,
    };
  };
  for (const [i, [name, next]] of Object.entries(SEARCHES).entries()) {
    const [random, hasTarget] = [new Random(name), i < WITH_TARGET];
    const runs = [];
    for (let run = 0; run < COLD_RUNS; run++) runs.push(await searchCold(next(random)));
    const most = (key: 'trips' | 'share') => ({ ballast: Math.max(...runs.map((run) => run[key])) });
    record({ work: `${name}, cold`, unit: 'ms', figures: { ballast: median(runs.map(({ millis }) => millis)) } });
    record({
      work: `${name}, at most`,
      unit: 'round trips',
      figures: most('trips'),
      target: hasTarget ? { below: 7 } : undefined,
    });
    record({
      work: `${name}, read at most`,
      unit: '%',
      figures: most('share'),
      target: hasTarget ? { below: 5 } : undefined,
    });
    const [frozen, local] = await measureWarm(
      engine,
      Array.from({ length: hasTarget ? 300 : 10 }, () => next(random)),
    );
    record({
      work: `${name}, warm`,
      unit: 'ms',
      figures: { ballast: frozen },
      other: { name: 'local', figure: local },
      target: { speedup: 0.667 },
    });
  }

  if (segments.length === 1) return bytes;
  const range = { range: { date: { lt: Date.UTC(2001, 0, 8) } } };
  await searchCold({ query: { bool: { filter: [range, { term: { origin: 'ORD' } }] } }, aggs: DELAY });
  const excluded = segments.filter(
    ({ ranges }) => ranges.find(([field]) => field === 'date')![1] >= range.range.date.lt,
  );
  const strays = s3.requests.filter(({ path }) => excluded.some(({ file }) => path.includes(file.name)));
  const figures = { ballast: strays.reduce((sum, each) => sum + each.bytes, 0) };
  record({
    work: `read of the ${excluded.length} that a range excludes`,
    unit: 'bytes',
    figures,
    target: { none: true },
  });
  return bytes;
}

/** The medians of the frozen index and of its local twin, in turns. The first rounds are the warm-up. */
async function measureWarm(engine: Engine, bodies: JsonOutputObject[]): Promise<number[]> {
  const samples: number[][] = [[], []];
  for (let round = 0; round < 12; round++)
    for (const [i, index] of [INDEX, TWIN].entries()) {
      const { medianMs } = await drive(
        engine.server.url,
        bodies.map((body) => encodeCall(searchCall(index, body))),
        1,
      );
      if (round >= 5) samples[i].push(medianMs);
    }
  return samples.map(median);
}

/** Another server attaches the index and searches all over it, with 8 clients. */
async function measureCap(contest: Contest, engine: Engine, cap: number): Promise<void> {
  await engine.send({ route: `POST /${INDEX}/_attach_low_cost` });
  const random = new Random('cap');
  const bodies = Array.from({ length: 200 }, () => ({ size: 5000, query: oneDay(random), aggs: DELAY }));
  let most = 0;
  const look = (): number => (most = Math.max(most, folderBytes(join(engine.server.data!, 'block-caches'))));
  await engine.send(searchCall(INDEX, {}));
  const timer = setInterval(look, 50);
  await drive(
    engine.server.url,
    bodies.map((body) => encodeCall(searchCall(INDEX, body))),
    8,
  ).finally(() => clearInterval(timer));
  const [node] = Object.values((await engine.ask('GET /_frozen_stats', 'nodes')) as object);
  const work = `Frozen: a file cache of a twentieth of the index, after ${Math.round(node.obs_stats.bytes.downloaded / cap)} times its size`;
  contest.record({
    work,
    unit: 'MB',
    figures: { ballast: look() / MEGABYTE },
    other: { name: 'its cap', figure: cap / MEGABYTE },
    target: { share: 1 },
  });
}
