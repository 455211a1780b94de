import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Decimal128, Long, ObjectId, UUID } from 'mongodb';
import { beforeAll, describe, expect, test } from 'vitest';
import { serve } from '../../support/client.ts';
import { commandsIn } from '../../support/commands.ts';
import { Random } from '../../support/random.ts';
import { modelsFolder, TOPICS } from '../../support/small-models.ts';
import { ferretDb, mongod, mongoJavaServer } from './servers.ts';

const SERVERS = [
  { name: 'mongo-java-server', start: mongoJavaServer, follows: 'Following the change stream', isDurable: false },
  { name: 'FerretDB', start: ferretDb, follows: 'Polling every', isDurable: true },
  ...(process.env.MONGOD
    ? [{ name: 'MongoDB', start: mongod, follows: 'Following the change stream', isDurable: true }]
    : []),
];

describe.each(SERVERS)('$name', ({ name, start, follows, isDurable }) => {
  let mongo;
  let cli;
  let api;
  beforeAll(async () => {
    mongo = await start();
    cli = await commandsIn({ models: modelsFolder() });
    api = await serve({ args: ['--models', cli.models] });
  }, 900_000);

  const collectionOf = (collection) => mongo.client.db('shop').collection(collection);
  const argsFor = (collection, ...more) => [
    'sync',
    'mongodb',
    `${mongo.address}/shop`,
    '--collection',
    collection,
    '--url',
    api.url,
    '--interval',
    '200ms',
    ...more,
  ];
  const following = async (...args) => {
    const sync = cli.start(...argsFor(...args));
    await expect.poll(sync.output).toContain(follows);
    return sync;
  };
  const indexed = async (index) => {
    await api.ok(`POST /${index}/_refresh`);
    return Object.fromEntries(
      (await api.ok(`GET /${index}/_search?size=5000`)).hits.hits.map(({ _id, _source }) => [_id, _source]),
    );
  };
  const expectSame = async (collection) => {
    const stored = (await collectionOf(collection).find().toArray()).map(({ _id, ...rest }) => [`${_id}`, rest]);
    await expect.poll(() => indexed(collection), { timeout: 60_000 }).toEqual(Object.fromEntries(stored));
  };
  const embedded = async () =>
    (await api.ok('GET /_ml/trained_models/small/_stats')).trained_model_stats[0].inference_stats.inference_count;

  test('it copies, follows, and embeds only the texts that changed', async () => {
    const items = collectionOf('items');
    await items.insertMany([
      { _id: new ObjectId(), title: 'boat', price: 10 },
      { _id: 'b', title: 'dog', old: true },
      { _id: 3, title: 'soup' },
    ]);
    const sync = await following('items', '--embed', 'title');
    await expectSame('items');
    const before = await embedded();
    await items.updateOne({ title: 'boat' }, { $set: { price: 10.5 } });
    await items.replaceOne({ _id: 'b' }, { title: 'dog' });
    await items.deleteOne({ _id: 3 });
    await expectSame('items');
    expect(await embedded()).toBe(before);
    expect((await api.ok('GET /items/_count?q=price:>10.2')).count).toBe(1);

    await items.updateOne({ _id: 'b' }, { $set: { title: 'violin' } });
    await expectSame('items');
    expect(await embedded()).toBe(before + 1);
    expect((await cli.ok('search', 'items', 'piano', '--url', api.url)).split('\n')[1]).toContain('violin');
    expect(await sync.kill()).toMatchObject({ code: 0 });

    await items.deleteOne({ title: 'boat' });
    const resumed = await cli.ok(...argsFor('items', '--embed', 'title', '--once'));
    expect(resumed).toContain('Written: 0. Deleted: 1.');
    expect(resumed.includes('from the stored resume token')).toBe(name !== 'FerretDB');
  });

  test('it ends the same however often it is killed', async () => {
    const [random, churn] = [new Random('kills', name), collectionOf('churn')];
    const title = () => random.list(1, 4, () => random.pick(TOPICS.flat())).join(' ');
    await churn.insertMany(random.list(700, 700, (_id) => ({ _id, title: title(), n: 0 })));
    for (let round = 0; round < 6; round++) {
      const sync = cli.start(...argsFor('churn', '--embed', 'title'));
      await expect.poll(sync.output).toContain(round < 3 ? 'Mapping of' : follows);
      const killed = sleep(random.int(0, 700)).then(() => sync.kill('SIGKILL'));
      for (let n = 0; n < 40; n++) {
        const _id = random.int(0, 800);
        await (random.chance(0.3)
          ? churn.deleteOne({ _id })
          : churn.updateOne({ _id }, { $set: { n, title: title() } }, { upsert: true }));
      }
      await killed;
    }
    await cli.ok(...argsFor('churn', '--embed', 'title', '--once'));
    await expectSame('churn');
  });

  test('values keep their meaning, and a document that does not fit is reported', async () => {
    const [typed, uuid, oid] = [collectionOf('typed'), new UUID(), new ObjectId()];
    const exact = name === 'FerretDB' ? 1.25 : Decimal128.fromString('1.25');
    await typed.insertMany([
      { _id: uuid, at: new Date(0), ref: oid, big: Long.fromString('9007199254740993'), exact, deep: { tags: ['a'] } },
      { _id: { a: 1 }, exact },
    ]);
    await cli.ok(...argsFor('typed', '--once', '--poll'));
    expect((await api.send(`GET /typed/_source/${uuid}`)).text).toBe(
      `{"at":"1970-01-01T00:00:00.000Z","ref":"${oid}","big":9007199254740993,"exact":1.25,"deep":{"tags":["a"]}}`,
    );
    await typed.updateOne({ _id: uuid }, { $set: { at: 'soon' } });
    await api.ok('PUT /typed/_doc/stray', {});
    expect(await cli.fails(...argsFor('typed', '--once', '--poll'))).toContain('failed to parse field [at]');
    expect(JSON.parse(readFileSync(join(cli.cwd, 'typed.refused.ndjson'), 'utf8'))).toMatchObject({
      id: `${uuid}`,
      document: { at: 'soon' },
    });
    expect(Object.values(await indexed('typed'))).toEqual([{ exact: 1.25 }]);
  });

  test('it does not touch an index that is not its own', async () => {
    await api.ok('PUT /taken/_doc/1?refresh', {});
    expect(await cli.fails(...argsFor('items', '--index', 'taken'))).toContain('documents of its own');
    expect(await cli.fails(...argsFor('churn', '--index', 'items'))).toContain('follows shop.items');
    expect(await cli.fails(...argsFor('itmes', '--once'))).toContain('has churn, items, typed');
    expect(await cli.fails(...argsFor('items', '--index', 'new', '--embed', 'titel'))).toContain('"titel"');
  });

  test('a token that no longer serves makes it compare everything', async () => {
    await collectionOf('items').insertOne({ _id: 'late', title: 'rain' });
    await api.ok('PUT /items/_mapping', {
      _meta: { mongodb_sync: { version: 1, namespace: 'shop.items', resume_token: '{"_data":"no"}' } },
    });
    await cli.ok(...argsFor('items', '--once'));
    await expectSame('items');
  });

  test.runIf(isDurable)('it outlasts a restart of the database, and a dropped collection', async () => {
    const sync = await following('items');
    await mongo.restart();
    await expect
      .poll(() => collectionOf('items').updateOne({ _id: 'after' }, { $set: { title: 'snow' } }, { upsert: true }), {
        timeout: 60_000,
      })
      .toBeDefined();
    await expectSame('items');
    await collectionOf('items').drop();
    await collectionOf('items').insertOne({ _id: 'new', title: 'wind' });
    await expectSame('items');
    expect(await sync.kill()).toMatchObject({ code: 0 });
  });
});
