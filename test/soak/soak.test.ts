// Rounds of writes, searches, merges, freezing and following. `npm run soak` goes on for 15 minutes, or SOAK_MINUTES.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { spawnBallast, tempFolder } from '../support/ballast.ts';
import { clientOf } from '../support/client.ts';
import { EVENTS, PATIENCE, SUMMARY } from '../support/cold.ts';
import { Random } from '../support/random.ts';
import { relay } from '../support/relay.ts';
import { node, syncClient } from '../support/replication.ts';
import { Ledger } from './ledger.ts';

const MILLIS = 60_000 * Number(process.env.SOAK_MINUTES ?? (process.env.npm_lifecycle_event === 'soak' ? 15 : 0));
const FAULTS = ['kill', 'full', 'writes', 'syncs'];
const LANES = [0, 1];

async function faultyServer() {
  const [data, faultFile, door] = [tempFolder(), join(tempFolder(), 'fault'), await relay()];
  const env = {
    NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, 'failing-disk.cjs'))}`,
    FAULT_FILE: faultFile,
  };
  let running;
  const start = async () =>
    void (door.to = (running = await spawnBallast({ data, env, args: ['--memory', '256mb'] })).url);
  await start();
  return {
    ...syncClient(clientOf(door.url)),
    start,
    kill: () => running.kill('SIGKILL'),
    setFault: (name) => writeFileSync(faultFile, name),
    usage: () => ({
      files: readdirSync(`/proc/${running.pid}/fd`).length,
      megabytes: Math.round(
        Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${running.pid}/status`, 'utf8'))[1]) / 1024,
      ),
    }),
  };
}

test('nothing that was acknowledged is lost', { timeout: MILLIS + 240_000 }, async () => {
  const [random, ledger] = [new Random('soak', process.env.SEED ?? 0), new Ledger('events')];
  const [server, follower] = await Promise.all([faultyServer(), node()]);
  await server.ok('PUT /events', { mappings: EVENTS });
  await follower.link('leader', server.url);
  await follower.follow('events', 'events');

  async function round(fault?) {
    await server.fill('old', [200, 100]);
    const before = await server.answer('old');
    // Without a fault every request must succeed.
    const ask = (...request) => server.ok(...request).catch((error) => fault || Promise.reject(error));
    const { unacknowledged } = ledger;
    let isOver = false;
    const repeat = async (step) => {
      while (!isOver) await step().then(() => sleep(10));
    };
    const work = Promise.all([
      ...LANES.map((lane) => repeat(() => ledger.write(server, random, lane, LANES.length))),
      repeat(() => ask('POST /events,old/_search', SUMMARY)),
      repeat(() =>
        ask(`POST /events/${random.pick(['_flush', '_forcemerge?max_num_segments=2'])}`).then(() => sleep(200)),
      ),
      sleep(random.int(200, 900)).then(() => ask('POST /old/_freeze_low_cost')),
    ]);
    await sleep(random.int(200, 900));
    if (fault === 'kill') await server.kill();
    else server.setFault(fault ?? '');
    const until = { timeout: 30_000, interval: 200, message: `no write has met the fault "${fault}"` };
    await (fault ? expect.poll(() => ledger.unacknowledged, until).toBeGreaterThan(unacknowledged) : sleep(1000));
    isOver = true;
    await work;
    server.setFault('');
    if (!fault) expect(ledger.unacknowledged).toBe(unacknowledged);
    // A full disk is got over without a restart.
    if (fault && fault !== 'full') await server.kill().then(server.start);

    const documents = await ledger.check(server);
    expect(await server.answer('old')).toEqual(before);
    await expect.poll(() => follower.documents('events'), { ...PATIENCE, interval: 300 }).toEqual(documents);
    await expect.poll(() => server.ok('DELETE /old'), PATIENCE).toBeDefined();
  }

  // One process lives through the first third, so that a leak would show.
  const [started, usages] = [Date.now(), []];
  while (Date.now() < started + MILLIS / 3) usages.push(await round().then(server.usage));
  let faults = 0;
  while (faults < FAULTS.length || Date.now() < started + MILLIS) await round(FAULTS[faults++] ?? random.pick(FAULTS));
  expect(ledger.acknowledged).toBeGreaterThan(0);
  if (MILLIS === 0) return;

  const most = (part, name) => Math.max(...part.map((usage) => usage[name]));
  const halves = [usages.slice(0, usages.length / 2), usages.slice(usages.length / 2)];
  const [files, megabytes] = ['files', 'megabytes'].map((name) => halves.map((half) => most(half, name)));
  const { acknowledged, unacknowledged } = ledger;
  console.log({ calmRounds: usages.length, faults, acknowledged, unacknowledged, files, megabytes });
  expect(files[1]).toBeLessThan(files[0] + 20);
  expect(megabytes[1]).toBeLessThan(1.2 * megabytes[0]);
});
