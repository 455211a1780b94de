import { afterAll, beforeAll, expect, test } from 'vitest';
import { spawnBallast } from '../support/ballast.ts';
import { bulkOf, clientOf } from '../support/client.ts';
import { startOpenSearchNodes } from '../support/opensearch.ts';

let nodes;
let gateways;

async function startGateway(urls, ...settings) {
  const flags = ['cluster.lease_timeout=2s', ...settings].flatMap((setting) => ['-E', setting]);
  const server = await spawnBallast({ args: ['--cluster', urls.join(), ...flags] });
  return { ...server, ...clientOf(server.url) };
}

const statusOf = (gateway) => gateway.ok('GET /_ballast/gateway');
const holdsLease = async (gateway) => (await statusOf(gateway)).leases['transient-settings'].held;

beforeAll(async () => {
  nodes = await startOpenSearchNodes(3, { heap: '512m' });
  gateways = await Promise.all([
    startGateway(nodes.map(({ url }) => url)),
    startGateway([nodes[0].url], 'cluster.discovery=true'),
  ]);
  await gateways[0].ok('GET /_cluster/health?wait_for_nodes=3&timeout=120s');
});

afterAll(() => Promise.all(nodes.map((node) => node.stop())));

test('a gateway discovers the other nodes, and advertises itself in their place', async () => {
  const known = async () => (await statusOf(gateways[1])).nodes.map(({ url }) => url).sort();
  await expect.poll(known).toEqual(nodes.map(({ url }) => url).sort());
  const listed = Object.values((await gateways[1].ok('GET /_nodes/_all/http')).nodes);
  expect(listed.map(({ http }) => http.publish_address)).toEqual(Array(3).fill(new URL(gateways[1].url).host));
});

test("one gateway's settings and mappings reach the other", async () => {
  const persistent = { 'native.cache.circuit_breaker.cpu.limit': '30%', 'search.max_buckets': '1000' };
  await gateways[0].ok('PUT /_cluster/settings', { persistent });
  await expect
    .poll(async () => (await gateways[1].ok('GET /_cluster/settings?flat_settings')).persistent)
    .toEqual(persistent);
  const own = await clientOf(nodes[0].url).ok('GET /_cluster/settings?flat_settings');
  expect(own.persistent).toEqual({ 'search.max_buckets': '1000' });

  const mappings = { properties: { v: { type: 'dense_vector', dims: 2, index: true, similarity: 'l2_norm' } } };
  await gateways[0].ok('PUT /points', { settings: { number_of_shards: 3 }, mappings });
  expect((await gateways[1].ok('GET /points/_mapping')).points.mappings).toEqual(mappings);
  await gateways[1].ok(
    'POST /points/_bulk?refresh',
    bulkOf(50, (n) => ({ v: [n, 0] })),
  );
  const { hits } = await gateways[0].ok('POST /points/_search', { knn: { field: 'v', query_vector: [20.1, 0], k: 3 } });
  expect([hits.total.value, hits.hits.map(({ _id }) => _id)]).toEqual([3, ['20', '21', '19']]);
});

test('a node that is killed under load loses no acknowledged document and fails no search', async () => {
  await gateways[0].ok('PUT /log?wait_for_active_shards=all', {
    settings: { number_of_shards: 3, number_of_replicas: 1 },
  });
  await gateways[0].ok(
    'POST /log/_bulk?refresh',
    bulkOf(300, (n) => ({ n, early: true })),
  );
  await gateways[0].ok('GET /_cluster/health?wait_for_status=green&wait_for_no_relocating_shards&timeout=120s');
  const acknowledged = [];
  const [refusals, answers] = [new Set(), new Set()];
  let [next, isRunning] = [300, true];
  const write = async (gateway) => {
    while (isRunning) {
      const { json } = await gateway.send(
        'POST /log/_bulk',
        bulkOf(100, (n) => ({ n }), (next += 100)),
      );
      if (json.error) refusals.add(json.error.type);
      for (const { index } of json.items ?? []) if (index.status < 300) acknowledged.push(index._id);
    }
  };
  const search = async (gateway) => {
    while (isRunning) {
      const { status, json, text } = await gateway.send('POST /log/_search', { query: { term: { early: true } } });
      answers.add(status === 200 && json.hits.total.value === 300 ? 'right' : text);
    }
  };
  const load = Promise.all(gateways.flatMap((gateway) => [write(gateway), search(gateway)]));
  await expect.poll(() => acknowledged.length).toBeGreaterThan(3000);
  await nodes[0].stop();
  const before = acknowledged.length;
  await expect.poll(() => acknowledged.length).toBeGreaterThan(before + 3000);
  isRunning = false;
  await load;

  expect([...answers]).toEqual(['right']);
  expect([...refusals].filter((type) => !/^(write_outcome_unknown|connect_transport)_exception$/.test(type))).toEqual(
    [],
  );
  const { docs } = await gateways[1].ok('POST /log/_mget?_source=false', { ids: acknowledged });
  expect(docs.filter(({ found }) => !found)).toEqual([]);
  expect((await statusOf(gateways[0])).nodes.map(({ healthy }) => healthy)).toEqual([false, true, true]);
});

test('when the gateway that holds a lease is killed, the other takes over', async () => {
  let held;
  await expect.poll(async () => (held = await Promise.all(gateways.map(holdsLease)))).toContain(true);
  expect(held).toContain(false);
  await gateways[held.indexOf(true)].kill('SIGKILL');
  await expect.poll(() => holdsLease(gateways[held.indexOf(false)])).toBe(true);
});
