import { readdirSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { CLI, spawnProcess, tempFolder } from '../support/ballast.ts';
import { Random } from '../support/random.ts';
import { expectNoStrays, folderOf, serve } from '../support/client.ts';

const KILLS = 8;
const LOADERS = 3;
const IDS_EACH = 300;
const MOST_BULKS = 200;
const args = ['--memory', '128mb'];

/** One client with ids of its own and one request at a time, so that each document has at most two possible states. */
class Loader {
  acknowledged = new Map();
  inDoubt = new Map();
  readonly random;
  readonly ids;

  constructor(number) {
    this.random = new Random('loader', number);
    this.ids = Array.from({ length: IDS_EACH }, (_, i) => `${number}-${i}`);
  }

  /** Ends when the server does. */
  async load(server, round, onAcknowledged) {
    for (let bulk = 0; bulk < MOST_BULKS; bulk++) {
      const ids = this.random.shuffled(this.ids).slice(0, this.random.int(1, 120));
      const reply = await server
        .send(
          'POST /docs/_bulk',
          ids.flatMap((id) => this.plan(id, round)),
        )
        .catch(() => undefined);
      if (!reply) return;
      expect(reply.json.errors, reply.text.slice(0, 500)).toBe(false);
      for (const [{ _id, _version }] of reply.json.items.map(Object.values)) {
        const source = this.inDoubt.get(_id);
        this.acknowledged.set(_id, source && { source, version: _version });
      }
      this.inDoubt.clear();
      onAcknowledged();
    }
  }

  plan(_id, round) {
    const { random } = this;
    const current = this.acknowledged.get(_id);
    const n = random.int(0, 2 ** 40);
    if (current && random.chance(0.2)) {
      this.inDoubt.set(_id, undefined);
      return [{ delete: { _id } }];
    }
    if (current && random.chance(0.3)) {
      this.inDoubt.set(_id, current.source.replace(/"n":\d+/, `"n":${n}`));
      return [{ update: { _id } }, { doc: { n } }];
    }
    const source = JSON.stringify({
      n,
      text: `all ${random.list(1, 30, () => `w${random.int(0, 500)}`).join(' ')} é`,
      vector: random.list(8, 8, () => random.int(-999, 999) / 100),
      [`new_${round}_${random.int(0, 5)}`]: random.int(0, 9),
    });
    this.inDoubt.set(_id, source);
    return [{ [current ? 'index' : 'create']: { _id } }, source];
  }

  /** Takes what became of the writes in doubt as settled: a later crash must not change it. */
  check(found) {
    for (const id of this.ids) {
      const [before, now] = [this.acknowledged.get(id), found.get(id)];
      if (this.inDoubt.has(id) && now?.source === this.inDoubt.get(id)) {
        if (before && now) expect(now.version).toBe(before.version + 1);
        this.acknowledged.set(id, now);
      } else expect(now, id).toEqual(before);
    }
    this.inDoubt.clear();
  }
}

async function verify(server, loaders) {
  const byId = (docs) =>
    new Map(docs.map((doc) => [doc._id, { source: JSON.stringify(doc._source), version: doc._version }]));
  const got = await server.send('POST /docs/_mget', { ids: loaders.flatMap(({ ids }) => ids) });
  const found = byId(got.json.docs.filter(({ found }) => found));
  for (const loader of loaders) loader.check(found);

  const searched = await server.send('POST /docs/_search', {
    query: { match: { text: 'all' } },
    size: 10_000,
    version: true,
  });
  expect(searched.json.hits.total.value).toBe(found.size);
  expect(byId(searched.json.hits.hits)).toEqual(found);
  for (const { text } of [got, searched]) {
    const sources = [...text.matchAll(/"_source":(\{.*?\})/g)].map(([, source]) => source);
    expect(sources.sort()).toEqual([...found.values()].map(({ source }) => source).sort());
  }
  for (const [id, { source }] of [...found].slice(0, 3)) {
    const query = { vector: { vector: { vector: JSON.parse(source).vector, topk: 1 } } };
    expect((await server.ok('POST /docs/_search', { query })).hits.hits[0]._id).toBe(id);
  }
}

async function maintain(server, random) {
  const routes = ['_refresh', '_refresh', '_refresh', '_flush', '_forcemerge?max_num_segments=2'];
  for (let call = 0; call < MOST_BULKS; call++) {
    const reply = await server.send(`POST /docs/${random.pick(routes)}`).catch(() => undefined);
    if (!reply) return;
    expect(reply.status, reply.text).toBe(200);
    await setTimeout(random.int(0, 20));
  }
}

/** Starts a server and kills it soon after it has taken the folder, which is when it recovers. */
async function killWhileRecovering(data, random) {
  const before = readdirSync(data);
  const starting = spawnProcess([process.execPath, CLI, 'serve', '--port', '0', '--data', data, ...args]);
  await expect.poll(() => readdirSync(data).some((name) => !before.includes(name))).toBe(true);
  await setTimeout(random.int(30, 250));
  await starting.kill('SIGKILL');
}

test('every acknowledged write survives SIGKILL during loads, refreshes, commits, merges and recovery', async () => {
  const data = tempFolder();
  const random = new Random('kills');
  const loaders = Array.from({ length: LOADERS }, (_, number) => new Loader(number));
  let server = await serve({ data, args });
  await server.ok('PUT /docs', {
    settings: { 'index.vector': true, refresh_interval: '20ms', 'translog.flush_threshold_size': '200kb' },
    mappings: { properties: { vector: { type: 'vector', dimension: 8, indexing: true } } },
  });

  for (let round = 0; round < KILLS; round++) {
    let bulksLeft = random.int(3, 50);
    let enough;
    const hadEnough = new Promise((resolve) => (enough = resolve));
    const work = Promise.all([
      ...loaders.map((loader) => loader.load(server, round, () => --bulksLeft === 0 && enough())),
      maintain(server, new Random('maintenance', round)),
    ]);
    await Promise.race([hadEnough, work]);
    await setTimeout(random.int(0, 30));
    expect(await server.kill('SIGKILL')).toMatchObject({ signal: 'SIGKILL' });
    await work;
    expect(server.stderr()).toBe('');
    if (round % 2 === 1) await killWhileRecovering(data, random);
    server = await serve({ data, args });
    await verify(server, loaders);
  }

  await expectNoStrays(folderOf(data, 'docs'), () => server.ok('POST /docs/_flush'));
  expect(await server.kill()).toMatchObject({ code: 0 });
  expect(readdirSync(data).sort()).toEqual(['ballast.json', 'indices']);
}, 120_000);
