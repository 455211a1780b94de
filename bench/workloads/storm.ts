import { setTimeout as sleep } from 'node:timers/promises';
import type { JsonOutputObject } from '../../src/json/value.ts';
import { startBallast } from '../../test/support/ballast-process.ts';
import { startOpenSearch } from '../../test/support/opensearch.ts';
import { Random } from '../../test/support/random.ts';
import { readSynsets } from '../../test/support/wordnet.ts';
import { Connection } from '../connection.ts';
import type { Contest } from '../contest.ts';
import { drive } from '../drive.ts';
import { Engine } from '../engine.ts';
import { encodeBulks, recreate, sendBulks, type DataSet } from '../load.ts';
import { ConnectionPool, latenciesOf, sendPaced, type Latencies } from '../paced.ts';
import { CLIENTS, encodeCall, searchCall } from '../searches.ts';
import { peakResident } from '../usage.ts';
import { flightSet } from './flights.ts';
import { glosses, queryKinds } from './text.ts';

const FLIGHTS = 'bench-flights';
const STORM_MILLIS = 45_000;
const RUNAWAY_PATIENCE_MILLIS = 20_000;
const MEMORY_MB = 1024 ** 3 / 1e6;

const every = (field: string, aggs?: JsonOutputObject): JsonOutputObject => ({
  [field]: { terms: { field, size: 1_000_000 }, aggs },
});

/** Each client sends one kind again and again, with fresh constants. */
const RUNAWAYS: ((random: Random, text: string) => [string, JsonOutputObject])[] = [
  () => [FLIGHTS, { aggs: every('origin', every('destination', every('date', every('delay')))) }],
  () => [
    FLIGHTS,
    {
      aggs: every('date', { delays: { percentiles: { field: 'delay' } }, ports: { cardinality: { field: 'origin' } } }),
    },
  ],
  (random) => [FLIGHTS, { aggs: { h: { histogram: { field: 'distance', interval: random.int(1, 9) / 1e6 } } } }],
  (_, text) => [text, { aggs: every('word', every('word', { top: { top_hits: { size: 100 } } })) }],
  (random, text) => {
    const pattern = (): string => `*${random.list(3, 5, () => random.pick([...'aeinorst'])).join('*')}*`;
    return [text, { query: { bool: { should: random.list(500, 500, () => ({ wildcard: { gloss: pattern() } })) } } }];
  },
  (random, text) => [
    text,
    {
      query: {
        bool: { should: random.list(100, 100, () => ({ regexp: { word: `.*${random.pick([...'aeiou'])}.{8}` } })) },
      },
    },
  ],
  ...[200, 500_000].map((turns) => (random: Random): [string, JsonOutputObject] => {
    const source =
      "double s = 0; for (int i = 0; i < params.turns; i++) { s += Math.sqrt(i + s) } return s > doc['delay'].value";
    return [FLIGHTS, { query: { script: { script: { source, params: { turns: turns + random.int(0, 99) } } } } }];
  }),
];

/** Each server has 1 GB and default settings, and is started for this alone. */
export async function storm(contest: Contest): Promise<void> {
  const synsets = contest.sample(readSynsets());
  const sets = [glosses(synsets), await flightSet(contest, 'flights', FLIGHTS)];
  const [random, { OR }] = [new Random('storm'), queryKinds(synsets)];
  const small = Array.from({ length: contest.scaled(10_000) }, () =>
    encodeCall(searchCall(sets[0].index, { query: OR(random) })),
  );
  const endure = async (name: string, url: string): Promise<Latencies> => {
    await drive(url, small, CLIENTS);
    console.error(`The storm on ${name}`);
    return weather(url, small, sets[0].index, STORM_MILLIS * contest.scale);
  };

  const engine = new Engine('ballast', await startBallast('--memory', '1gb', '-E', 'logger.level=error'));
  await fill(engine, sets);
  const [own, resident] = await peakResident(engine.server.pid!, endure('Ballast', engine.server.url));
  const stopMillis = await timeToStop(engine, sets[0].index);
  await engine.server.stop?.();

  let bare: Latencies | undefined;
  if (contest.engines.length > 1) {
    const startPeer = async (): Promise<Engine> => {
      const started = new Engine('opensearch', await startOpenSearch({ heap: '1g' }));
      await fill(started, sets);
      return started;
    };
    const peer = await startPeer();
    const gateway = await startBallast('--cluster', peer.server.url, '-E', 'logger.level=error');
    const behind = await endure('OpenSearch behind Ballast', gateway.url);
    await gateway.stop();
    await peer.server.stop?.();
    const fresh = await startPeer();
    bare = await endure('OpenSearch', fresh.server.url);
    await fresh.server.stop?.();
    record(contest, 'Storm, OpenSearch behind Ballast', behind, bare);
  }
  record(contest, 'Storm', own, bare, { speedup: 10 });
  contest.record({
    work: 'Storm: p99 of small searches',
    unit: 'ms',
    figures: { ballast: own.p99 },
    target: { below: 25 },
  });
  contest.record({
    work: 'A runaway stops after its client has left, at worst',
    unit: 'ms',
    figures: { ballast: stopMillis },
    target: { below: 100 },
  });
  contest.record({
    work: 'Storm: most resident memory',
    unit: 'MB',
    figures: { ballast: resident },
    other: { name: '`--memory`', figure: MEMORY_MB },
    target: { share: 1.25 },
  });
}

function record(
  contest: Contest,
  name: string,
  own: Latencies,
  bare: Latencies | undefined,
  target?: { speedup: number },
): void {
  const figures = { ballast: own.lostPercent, opensearch: bare?.lostPercent };
  contest.record({ work: `${name}: small searches lost`, unit: '%', figures, target: { none: true } });
  contest.record({
    work: `${name}: p99 of small searches`,
    unit: 'ms',
    figures: { ballast: own.p99, opensearch: bare?.p99 },
    target,
  });
}

async function fill(engine: Engine, sets: DataSet[]): Promise<void> {
  for (const data of sets) {
    await recreate(engine, data);
    await sendBulks(engine, data, encodeBulks(data));
  }
  await engine.untilIdle();
}

/** Each kind is left by its client at several moments. The search threads then have to become idle. */
async function timeToStop(engine: Engine, text: string): Promise<number> {
  const random = new Random('stop');
  let worst = 0;
  for (const next of RUNAWAYS)
    for (const millis of [20, 50, 100, 200, 400, 800]) {
      const connection = await Connection.open(engine.server.url);
      const reply = connection.send(encodeRunaway(next(random, text))).catch(() => undefined);
      await Promise.race([reply, sleep(millis)]);
      connection.close();
      const left = performance.now();
      while ((await engine.ask('GET /_cat/thread_pool/search?format=json&h=active', '0', 'active')) !== '0')
        await sleep(2);
      worst = Math.max(worst, performance.now() - left);
    }
  return worst;
}

function encodeRunaway([index, body]: [string, JsonOutputObject]): Buffer {
  return encodeCall(searchCall(index, { size: 0, track_total_hits: true, ...body }));
}

async function weather(url: string, small: Buffer[], text: string, millis: number): Promise<Latencies> {
  const pool = new ConnectionPool(url);
  let isRaging = true;
  const endings = RUNAWAYS.map((): Record<string, number> => ({}));
  const runaways = RUNAWAYS.map(async (next, client) => {
    for (const random = new Random('runaway', client); isRaging;) {
      const ending = await pool.send(encodeRunaway(next(random, text)), RUNAWAY_PATIENCE_MILLIS);
      endings[client][ending] = (endings[client][ending] ?? 0) + 1;
    }
  });
  const calm = sleep(millis).then(() => (isRaging = false));
  const latencies = latenciesOf(await sendPaced(url, small, calm));
  pool.close();
  await Promise.all(runaways);
  pool.close();
  console.error(
    `The runaways ended so: ${JSON.stringify(endings)}. The median small search took ${latencies.median.toFixed(1)} ms`,
  );
  return latencies;
}
