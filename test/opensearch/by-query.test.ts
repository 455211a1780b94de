import { expect, onTestFinished, test } from 'vitest';
import { startBallast } from '../support/ballast-process.ts';
import { clientOf } from '../support/client.ts';
import { Random } from '../support/random.ts';
import { createIndex, ndjson, PREFIX, queryString } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const pair = usePair();
const MAPPINGS = { properties: { n: { type: 'integer' }, tag: { type: 'keyword' }, x: { type: 'double' } } };
/** The wording of a failure's cause, and where it happened, are each server's own. */
const ignore = ['reason', 'index_uuid', 'shard', 'caused_by'];

const SCRIPTS = [
  'ctx._source.x += params.step',
  'ctx._source.remove("tag")',
  'ctx._source.tag = ctx._id + ctx._routing',
  'if (ctx._source.n % 2 == 0) ctx.op = "noop"',
  'if (ctx._source.n % 3 == 0) ctx.op = "delete"',
  'if (ctx._source.n == 7) ctx._source.x = "not a number"',
];
const REINDEX_SCRIPTS = [...SCRIPTS, 'ctx._id = "id-" + ctx._id', 'ctx._routing = "moved"'];

async function load(index, numbers) {
  await pair.succeed(createIndex(index, MAPPINGS));
  const lines = numbers.flatMap((n) => [
    {
      index: {
        _id: `${n}`,
        routing: n % 4 === 0 ? 'r' : undefined,
        version: 1 + (n % numbers.length),
        version_type: 'external',
      },
    },
    { n, tag: `t${n % 3}`, x: n + 0.5 },
  ]);
  await pair.succeed({ route: `POST /${index}/_bulk?refresh`, body: ndjson(lines) });
}

function randomJob(random, from, to) {
  const kind = random.pick(['update', 'delete', 'reindex', 'reindex']);
  const query = random.pick([{ match_all: {} }, { term: { tag: 't1' } }, { range: { n: { gte: random.int(0, 13) } } }]);
  const source = random.sometimes(kind === 'delete' ? 0 : 0.5, kind === 'update' ? SCRIPTS : REINDEX_SCRIPTS);
  const script = source && { source, params: { step: 2 } };
  const conflicts = random.sometimes(0.5, ['proceed']);
  // Where hits come to nothing under a limit, OpenSearch skips the rest of their page.
  const maxDocs = script || conflicts ? undefined : random.maybe(0.4, () => random.int(1, 8));
  const search = { query, sort: { n: random.pick(['asc', 'desc']) } };
  const size = random.sometimes(0.7, [1, 3, 5]);
  if (kind !== 'reindex') {
    const route = `POST /${from}/_${kind}_by_query${queryString({ conflicts, max_docs: maxDocs, scroll_size: size })}`;
    return { route, body: { ...search, script }, ignore };
  }
  // OpenSearch garbles these conditions when a script turns a write into a delete.
  const conditions = source?.includes('delete')
    ? []
    : [{ op_type: 'create' }, { version_type: 'external' }, { version_type: 'external_gte' }];
  const dest = {
    index: to,
    routing: random.sometimes(0.4, ['keep', 'discard', '=fixed']),
    ...random.pick([{}, ...conditions]),
  };
  const body = { source: { index: from, ...search, size, _source: random.sometimes(0.2, [['n', 'x']]) }, dest };
  return { route: 'POST /_reindex', body: { ...body, script, conflicts, max_docs: maxDocs }, ignore };
}

test('jobs count the same, and leave the same documents', async () => {
  const random = new Random(SEED, 'by query');
  const range = (count, step) => Array.from({ length: count }, (_, i) => i * step);
  for (let round = 0; round < 6; round++) {
    const [from, to] = ['from', 'to'].map((name) => `${PREFIX}jobs-${name}-${round}`);
    await load(from, range(12, 1));
    await load(to, range(5, 3));
    for (let job = 0; job < 5; job++) {
      // A write that no search has seen yet makes a conflict.
      if (random.chance(0.4))
        await pair.succeed({ route: `PUT /${from}/_doc/5`, body: { n: 5, x: job + 0.5 }, ignore: ['_seq_no'] });
      await pair.agree(randomJob(random, from, to));
      await pair.succeed({ route: `POST /${from},${to}/_refresh` });
      const sort = ['_index', 'n', '_id'];
      await pair.succeed({
        route: `POST /${from},${to}/_search`,
        body: { sort, size: 100, version: true },
        ignore: ['sort'],
      });
    }
  }
});

test('bad jobs are refused alike', async () => {
  const index = `${PREFIX}jobs-refused`;
  await load(index, [1, 2]);
  const update = (query, body) => ({ route: `POST /${index}/_update_by_query${query}`, body, ignore });
  const reindex = (body, query = '') => ({
    route: `POST /_reindex${query}`,
    body: { source: { index }, dest: { index: `${index}-copy` }, ...body },
    ignore,
  });
  const remote = (remote) => reindex({ source: { index, remote } });
  await pair.agreeOnAll([
    ...`max_docs=-4 max_docs=0 scroll_size=cat scroll_size=0 requests_per_second=0 requests_per_second=cat slices=0
      slices=3&max_docs=2 refresh=wait_for conflicts=cat typo=1 from=1 scroll=cat pipeline=absent wait_for_completion=cat`
      .split(/\s+/)
      .map((query) => update(`?${query}`)),
    ...[{ typo: 1 }, { from: 1 }, { stored_fields: ['n'] }, { _source: false }, { query: { typo: {} } }].map((body) =>
      update('', body),
    ),
    ...[
      'ctx.op = "junk"',
      'ctx.op = null',
      'ctx._id = "x"',
      'ctx._index = "x"',
      'ctx._version = 70',
      'ctx.junk = 1',
      'a b c',
    ].map((script) => update('', { script })),
    update('', { script: { id: `${PREFIX}absent` } }),
    update('?max_docs=2', { max_docs: 1 }),
    update('?slices=2', { slice: { id: 0, max: 2 } }),
    { route: `POST /${index}/_delete_by_query` },
    { route: `POST /${index}/_delete_by_query`, body: { query: { match_all: {} }, script: 'x' } },
    { route: `POST /${PREFIX}absent/_delete_by_query?q=*` },
    { route: 'POST /_reindex' },
    ...[{ source: undefined }, { dest: undefined }, { typo: 1 }, { conflicts: 'cat' }, { dest: { index } }].map(
      (body) => reindex(body),
    ),
    ...[
      { typo: 1 },
      { routing: 'cat' },
      { op_type: 'cat' },
      { version_type: 'cat' },
      { op_type: 'create', version_type: 'external' },
    ].map((dest) => reindex({ dest: { index: `${index}-copy`, ...dest } })),
    reindex({ source: { index: `${PREFIX}absent` } }),
    reindex({ source: { index, _source: false } }),
    reindex({}, '?pipeline=x'),
    remote({}),
    remote({ host: 'no-scheme' }),
    remote({ host: 'http://127.0.0.1' }),
    ...['GET /_tasks/x', 'GET /_tasks/x:y', 'GET /_tasks?group_by=x', 'GET /_tasks?nodes=absent'].map((route) => ({
      route,
    })),
    // Its root cause depends on whether any task has stored a result yet.
    { route: 'GET /_tasks/x:1', ignore: ['root_cause'] },
    { route: 'POST /_tasks/x:1/_cancel' },
    { route: 'POST /_reindex/x:1/_rethrottle' },
    { route: 'POST /_delete_by_query/x:1/_rethrottle?requests_per_second=1' },
  ]);
});

test('a job in the background leaves the same result', async () => {
  const index = `${PREFIX}jobs-background`;
  await load(index, [1, 2, 3]);
  const [expected, actual] = await Promise.all(
    [pair.reference, pair.subject].map(async (side) => {
      const script = { source: 'ctx._source.n += params.a', params: { a: 1 } };
      const { body } = await side.send({
        route: `POST /${index}/_update_by_query?wait_for_completion=false`,
        body: { script },
      });
      const varying = 'node id *_time_in_* took throttled throttled_until'.split(' ').map((name) => `-*.${name}`);
      const result = await side.send({ route: `GET /_tasks/${body.task}?wait_for_completion&filter_path=${varying}` });
      await side.send({ route: `DELETE /.tasks/_doc/${body.task}` });
      return result;
    }),
  );
  expect(actual).toEqual(expected);
});

test('Ballast reindexes from OpenSearch', async () => {
  const { url, prefix } = pair.reference;
  const ballast = await startBallast('-E', `reindex.remote.allowlist=${new URL(url).host}`);
  onTestFinished(() => ballast.stop());
  await load(`${PREFIX}jobs-remote`, [0, 1, 2, 3, 4]);
  const index = `${prefix}jobs-remote`;
  const [near, far] = [ballast.url, url].map(clientOf);
  const body = { source: { index, size: 2, remote: { host: url } }, dest: { index, version_type: 'external' } };
  expect(await near.ok('POST /_reindex?refresh', body)).toMatchObject({
    total: 5,
    created: 5,
    batches: 3,
    failures: [],
  });
  const route = `GET /${index}/_search?sort=n&version=true`;
  expect((await near.ok(route)).hits).toEqual((await far.ok(route)).hits);
});
