import { setTimeout as sleep } from 'node:timers/promises';
import type { JsonOutputObject } from '../../src/json/value.ts';
import { startBallast } from '../../test/support/ballast-process.ts';
import { cleanUp } from '../../test/support/ballast.ts';
import { relay } from '../../test/support/relay.ts';
import { Connection, encodeRequest } from '../connection.ts';
import type { Contest } from '../contest.ts';
import { Engine } from '../engine.ts';
import { encodeBulks, recreate, type DataSet } from '../load.ts';
import { cpuMilliseconds, MEGABYTE } from '../usage.ts';
import { flightSet } from './flights.ts';

const INDEX = 'bench-leader';
const BULK_SIZE = 1000;
const BULKS_PER_SECOND = 20;
const LOAD_SECONDS = 120;
const LOOK_MILLIS = 100;
const IDLE_SECONDS = 10;
const RATE_LIMITS = [5, 20];

/** A follower at an interval of 1 s, on the two cores that its leader and the client have too. */
export async function replication(contest: Contest): Promise<void> {
  const start = async (): Promise<Engine> => new Engine('ballast', await startBallast('--memory', '2gb'));
  const [leader, follower] = [await start(), await start()];
  const configure = (persistent: JsonOutputObject) =>
    follower.send({ route: 'PUT /_cluster/settings', body: { persistent } });
  const follow = (local_index: string) => {
    const settings = { 'index.remote_sync.sync_interval': '1s' };
    return follower.send({
      route: 'PUT /start_remote_sync',
      body: { remote_cluster: 'leader', remote_index: INDEX, local_index, settings },
    });
  };
  const shardOf = async (index: string) =>
    ((await follower.ask(`GET /${index}/sync_stats`, 'indices', index, 'shards', '0')) as Record<string, number>[])[0];
  try {
    const data = { ...(await flightSet(contest, 'flights', INDEX)), bulkSize: BULK_SIZE };
    await recreate(leader, data);
    await configure({ 'cluster.remote.rest.leader.seeds': leader.server.url });
    await follow(INDEX);
    await measureLoad(contest, leader, follower, data);

    await leader.untilIdle();
    const counted = await relay(leader.server.url);
    await configure({ 'cluster.remote.rest.leader.seeds': counted.url });
    await sleep(5000);
    const cycles = (await shardOf(INDEX)).total_synced_times;
    counted.bytes = 0;
    await sleep(1000 * IDLE_SECONDS);
    const figures = { ballast: counted.bytes / ((await shardOf(INDEX)).total_synced_times - cycles) };
    contest.record({
      work: 'Follower: an idle cycle, both ways with headers',
      unit: 'bytes',
      figures,
      target: { below: 2000 },
    });

    await configure({ 'cluster.remote.rest.leader.seeds': leader.server.url });
    for (const megabytes of RATE_LIMITS) {
      await configure({ 'remote_sync.max_bytes_per_sec': `${megabytes * MEGABYTE}b` });
      const [index, started] = [`bench-at-${megabytes}`, performance.now()];
      await follow(index);
      while ((await shardOf(index)).total_synced_times === 0) await sleep(20);
      const rate = (await shardOf(index)).total_synced_bytes / ((performance.now() - started) / 1000) / MEGABYTE;
      const off = { ballast: Math.abs((100 * rate) / megabytes - 100) };
      contest.record({
        work: `Follower: a first copy at ${rate.toFixed(2)} MB/s, off a limit of ${megabytes}`,
        unit: '%',
        figures: off,
        target: { below: 10 },
      });
    }
  } finally {
    await Promise.all([leader.server.stop?.(), follower.server.stop?.(), cleanUp()]);
  }
}

/** A bulk's lag is from its acknowledgement by the leader until a search on the follower counts it. */
async function measureLoad(contest: Contest, leader: Engine, follower: Engine, data: DataSet): Promise<void> {
  const bulks = encodeBulks(data).slice(0, contest.scaled(BULKS_PER_SECOND * LOAD_SECONDS));
  const cpu = (): number[] => [leader, follower].map(({ server }) => cpuMilliseconds(server.pid!) ?? NaN);
  const [acknowledged, lags, before, started] = [[] as number[], [] as number[], cpu(), performance.now()];
  const [writer, reader] = [await Connection.open(leader.server.url), await Connection.open(follower.server.url)];
  const writing = (async () => {
    for (const [i, bulk] of bulks.entries()) {
      await sleep(started + (1000 * i) / BULKS_PER_SECOND - performance.now());
      if (!(await writer.send(bulk)).body.includes('"errors":false')) throw new Error('the leader refused a bulk');
      acknowledged.push(performance.now());
    }
  })();
  const counting = (async () => {
    for (const request = encodeRequest(`GET /${INDEX}/_count`); lags.length < bulks.length; await sleep(LOOK_MILLIS)) {
      const { count } = JSON.parse(String((await reader.send(request)).body));
      while (lags.length < Math.min(count / BULK_SIZE, acknowledged.length))
        lags.push(performance.now() - acknowledged[lags.length]);
    }
  })();
  await Promise.all([writing, counting]).finally(() => [writer, reader].forEach((each) => each.close()));
  const [own, its] = cpu().map((millis, i) => (millis - before[i]) / 1000);
  lags.sort((a, b) => a - b);
  const rate = Math.round((1000 * BULK_SIZE * bulks.length) / (acknowledged.at(-1)! - started));
  contest.record({
    work: `Follower: median lag at ${rate} documents/s`,
    unit: 'ms',
    figures: { ballast: lags[lags.length >> 1] },
  });
  contest.record({
    work: 'Follower: p99 lag',
    unit: 'ms',
    figures: { ballast: lags[Math.floor(0.99 * lags.length)] },
    target: { below: 2500 },
  });
  contest.record({
    work: 'Follower: processor time',
    unit: 's',
    figures: { ballast: its },
    other: { name: 'its leader', figure: own },
    target: { speedup: 5 },
  });
}
