import { expect, test } from 'vitest';
import { spawnBallast } from '../support/ballast.ts';
import { clientOf } from '../support/client.ts';

const STATE = '/.ballast-system/_doc/state';
const LEASE = '/.ballast-system/_doc/lease-transient-settings';
const SETTING = { persistent: { 'search.slowlog.threshold': '7s' } };

async function start(...args) {
  const server = await spawnBallast({ args });
  return { ...server, ...clientOf(server.url) };
}

/** The built-in engine keeps the documents as a cluster does. */
const gatewayTo = ({ url }) => start('--cluster', url, '-E', 'cluster.lease_timeout=500ms');

test('a newer shared state stops a gateway from serving, running or new, and is not changed', async () => {
  const cluster = await start();
  const running = await gatewayTo(cluster);
  await running.ok('PUT /_cluster/settings', SETTING);
  const { _source: stored } = await cluster.ok(`GET ${STATE}`);
  expect(stored.format).toBe(1);

  await cluster.ok(`PUT ${STATE}`, { ...stored, format: 2 });
  await expect.poll(async () => (await running.send('GET /_health/ready')).status).toBe(503);
  for (const gateway of [running, await gatewayTo(cluster)])
    for (const [route, body] of [['GET /_search'], ['PUT /_cluster/settings', SETTING]]) {
      const { status, json } = await gateway.send(route, body);
      expect([status, json.error.reason]).toEqual([
        503,
        'the document [state] of [.ballast-system] has format version [2], and this Ballast reads up to [1]',
      ]);
    }
  expect((await cluster.ok(`GET ${STATE}`))._source).toEqual({ ...stored, format: 2 });

  await cluster.ok(`PUT ${STATE}`, stored);
  expect((await running.ok('GET /_cluster/settings?flat_settings')).persistent).toEqual(SETTING.persistent);
});

test('a newer lease is left alone, and one without a version is taken over', async () => {
  const cluster = await start();
  await cluster.ok(`PUT ${LEASE}`, { format: 2, holder: null });
  const gateway = await gatewayTo(cluster);
  await expect.poll(gateway.output).toContain('[lease-transient-settings] of [.ballast-system] has format version [2]');
  expect((await cluster.ok(`GET ${LEASE}`))._version).toBe(1);

  await cluster.ok(`PUT ${LEASE}`, { holder: 'another', timeout_millis: 100 });
  const { id } = await gateway.ok('GET /_ballast/gateway');
  await expect.poll(async () => (await cluster.ok(`GET ${LEASE}`))._source).toMatchObject({ format: 1, holder: id });
});
