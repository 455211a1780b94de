import { expect } from 'vitest';
import { spawnBallast, tempFolder } from './ballast.ts';
import { clientOf } from './client.ts';
import { coldClient, flags, PATIENCE } from './cold.ts';
import { relay } from './relay.ts';

/** Calls of replication, on top of `coldClient`. */
export function syncClient(given) {
  const api = coldClient(given);
  const stats = async (index) => (await api.ok(`GET /${index}/sync_stats`)).indices[index];
  return {
    ...api,
    syncStats: stats,
    link: (name, seeds, more = {}) =>
      api.ok('PUT /_cluster/settings', {
        persistent: { cluster: { 'remote.rest': { [name]: { seeds: [seeds].flat(), ...more } } } },
      }),
    follow: (remote_index, local_index, { settings = {}, ...more } = {}) =>
      api.ok('PUT /start_remote_sync', {
        remote_cluster: 'leader',
        remote_index,
        local_index,
        settings: { 'remote_sync.sync_interval': '1s', ...settings },
        ...more,
      }),
    failsWith: (index, reason) =>
      expect.poll(async () => (await stats(index)).last_error?.reason ?? '', PATIENCE).toContain(reason),
    /** Every document with its version, by id. */
    async documents(index) {
      await api.ok(`POST /${index}/_refresh`);
      const { hits } = await api.ok(`POST /${index}/_search`, { size: 10_000, version: true });
      return Object.fromEntries(
        hits.hits.map(({ _id, _version, _routing, _source }) => [_id, { _version, _routing, _source }]),
      );
    },
  };
}

/** A server behind a relay, which keeps its address when it is restarted. */
export async function node(settings = {}, args = [], headers = {}) {
  const [data, door] = [tempFolder(), await relay()];
  let server;
  const start = async () => {
    server = await spawnBallast({
      data,
      args: [...args, ...flags({ 'remote_sync.pattern_interval': '1s', ...settings })],
    });
    door.to = server.url;
    direct.to = server.url;
  };
  const direct = await relay();
  await start();
  const kill = () => server.kill('SIGKILL');
  return {
    ...syncClient(clientOf(direct.url, headers)),
    data,
    door,
    start,
    kill,
    output: () => server.output(),
    restart: () => kill().then(start),
  };
}

export async function expectSame(leader, leaderIndex, follower, index = leaderIndex) {
  const expected = await leader.documents(leaderIndex);
  await expect.poll(() => follower.documents(index).catch(String), { ...PATIENCE, interval: 200 }).toEqual(expected);
  return expected;
}

/** Some random writes, among them ones that add fields. */
export function randomWrites(random, ids, count) {
  return random
    .list(1, count, () => {
      const [n, kind] = [random.int(0, ids), random.int(0, 9)];
      const target = { _id: `d${n}`, routing: n % 5 === 0 ? `r${n % 3}` : undefined };
      const doc = { n: random.int(0, 1000), t: `word${random.int(0, 20)} other${n % 7}`, [`f${random.int(0, 40)}`]: n };
      if (kind < 2) return [{ delete: target }];
      return kind < 4 ? [{ update: target }, { doc, doc_as_upsert: true }] : [{ index: target }, doc];
    })
    .flat();
}
