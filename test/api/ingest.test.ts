import { beforeAll, describe, expect, test } from 'vitest';
import { tempFolder } from '../support/ballast.ts';
import { bulkOf, serve } from '../support/client.ts';

let server;
const data = tempFolder();
beforeAll(async () => {
  server = await serve({ data });
});

const put = (id, ...processors) => server.ok(`PUT /_ingest/pipeline/${id}`, { processors });
const sourceOf = async (path) => (await server.ok(`GET /${path}`))._source;
const set = (field, value, more = {}) => ({ set: { field, value, ...more } });
const simulate = async (processors, _source, query = '') => {
  const body = { pipeline: { processors }, docs: [{ _source }] };
  return (await server.ok(`POST /_ingest/pipeline/_simulate${query}`, body)).docs[0];
};

describe('a processor', () => {
  const f = { field: 'f' };
  test.each([
    ['append', { ...f, value: ['{{f}}', 'b'], allow_duplicates: false }, 'a', { f: ['a', 'b'] }],
    ['bytes', f, '2kb', { f: 2048 }],
    ['convert', { ...f, type: 'auto' }, ['0x1F', '1.5', 'TRUE', 'x'], { f: [31, 1.5, true, 'x'] }],
    ['copy', { source_field: 'f', target_field: 'a.b', remove_source: true }, 1, { a: { b: 1 } }],
    ['csv', { ...f, target_fields: ['f', 'b', 'c'], trim: true }, ' a ,,"x,""y"', { f: 'a', c: 'x,"y' }],
    [
      'date',
      { ...f, target_field: 'f', formats: ['dd/MM/yyyy'], timezone: 'CET' },
      '12/06/2010',
      { f: '2010-06-12T00:00:00.000+02:00' },
    ],
    ['dissect', { ...f, pattern: '%{+f/2->} %{+f/1} %{*k}=%{&k}' }, 'a   b c=d e', { f: 'ba', c: 'd e' }],
    ['dot_expander', { field: 'a.b', path: 'f' }, { 'a.b': 1, a: { b: 2 } }, { f: { a: { b: [2, 1] } } }],
    [
      'fingerprint',
      { hash_method: 'MD5@2.16.0', target_field: 'f' },
      'a',
      { f: 'MD5@2.16.0:wSwgBMHngYSigFllCePArQ==' },
    ],
    ['foreach', { ...f, processor: { trim: { field: '_ingest._value' } } }, [' a', 'b '], { f: ['a', 'b'] }],
    ['grok', { ...f, patterns: ['%{IP:f} %{NUMBER:n.m:int}'] }, 'from ::1 20', { f: '::1', n: { m: 20 } }],
    ['gsub', { ...f, pattern: '(\\w)-(?<n>\\d)', replacement: '${n}$1' }, 'a-1 b-2', { f: '1a 2b' }],
    ['html_strip', f, '<b>a</b> &amp; b', { f: 'a & b' }],
    ['join', { ...f, separator: '-' }, [1, 'a'], { f: '1-a' }],
    ['json', { ...f, add_to_root: true }, '{"f":[1]}', { f: [1] }],
    ['kv', { ...f, field_split: ' ', value_split: '=' }, 'a=1 a=2=3', { f: 'a=1 a=2=3', a: ['1', '2=3'] }],
    ['lowercase', f, 'ÀB', { f: 'àb' }],
    ['remove', { field: 'f.0' }, [1, 2], { f: [2] }],
    ['remove_by_pattern', { field_pattern: '*' }, 1, {}],
    ['rename', { ...f, target_field: 'f.g' }, 1, { f: { g: 1 } }],
    ['script', { source: 'ctx.f *= params.n', params: { n: 3 } }, 2, { f: 6 }],
    ['set', { field: '__proto__.{{f}}', copy_from: 'f' }, 'a', JSON.parse('{"f":"a","__proto__":{"a":"a"}}')],
    ['sort', { ...f, order: 'desc' }, [9, 10.5, 2], { f: [10.5, 9, 2] }],
    ['split', { ...f, separator: '\\s+' }, ' a  b ', { f: ['', 'a', 'b'] }],
    ['uppercase', f, ['ß'], { f: ['SS'] }],
    ['urldecode', f, 'a+%C3%A9', { f: 'a é' }],
  ])('%s', async (type, options, value, expected) => {
    expect((await simulate([{ [type]: options }], { f: value })).doc._source).toEqual(expected);
  });

  test('that fails is skipped, handled, or shown', async () => {
    const handler = set('why', '{{_ingest.on_failure_processor_tag}}: {{_ingest.on_failure_message}}');
    const processors = [
      set('a', 1, { if: 'ctx.a != null' }),
      { fail: { message: 'x', ignore_failure: true } },
      { rename: { field: 'a', target_field: 'b', tag: 't', on_failure: [handler] } },
      { fail: { message: '{{why}}' } },
    ];
    const steps = (await simulate(processors, {}, '?verbose')).processor_results;
    expect(steps.map(({ status }) => status)).toEqual(['skipped', 'error_ignored', 'error', 'success', 'error']);
    expect((await simulate(processors, {})).error.reason).toBe("t: field [a] doesn't exist");
  });

  test.each([
    [{ geoip: f }, 'the processor [geoip] is not supported'],
    [set('f', 1, { valu: 1 }), 'configuration parameters [valu]'],
    [{ split: { ...f, separator: 'a(' } }, 'Invalid regex pattern'],
    [{ dissect: { ...f, pattern: '%{*a}' } }, 'key/reference'],
    [set('f', 1, { if: 'ctx.' }), 'compile error'],
  ])('is refused: %j', async (processor, reason) => {
    const { status, json } = await server.send('PUT /_ingest/pipeline/bad', { processors: [processor] });
    expect([status, json.error.reason]).toEqual([400, expect.stringContaining(reason)]);
    expect((await server.send('GET /_ingest/pipeline/bad')).status).toBe(404);
  });

  test('cannot grow a document without bound', async () => {
    const doubling = Array.from({ length: 40 }, (_, i) => ({ copy: { source_field: 'f', target_field: `f.k${i}` } }));
    expect((await simulate(doubling, { f: {} })).error.reason).toContain('pipelines may add at most');
  });
});

describe('a write', () => {
  test('keeps its numbers and the order of its keys', async () => {
    await put('mark', set('by', '{{_ingest.pipeline}}'));
    await server.ok('PUT /exact/_doc/1?pipeline=mark', '{"9":9007199254740993,"1":1.0}');
    expect((await server.send('GET /exact/_source/1')).text).toBe('{"9":9007199254740993,"1":1.0,"by":"mark"}');
  });

  test('in bulk is failed, dropped or moved alone, and answered in order', async () => {
    await put(
      'triage',
      { drop: { if: 'ctx.n % 5 == 1' } },
      { fail: { message: 'no {{n}}', if: 'ctx.n % 5 == 2' } },
      set('_index', 'moved', { if: 'ctx.n % 5 == 3' }),
      set('_id', 'x'.repeat(513), { if: 'ctx.n % 5 == 4' }),
    );
    const lines = [...bulkOf(600, (n) => ({ n })), { delete: { _id: '0' } }, { index: { pipeline: 'absent' } }, {}];
    const { errors, items } = (await server.send('POST /kept/_bulk?pipeline=triage&refresh', lines)).json;
    const told = items.map(({ index, delete: deleted }) => {
      const { _index, _id, result, error } = index ?? deleted;
      return `${_index} ${_id} ${result ?? error.reason.slice(0, 17)}`;
    });
    const ends = (n) => ['created', 'noop', `no ${n}`, 'created', 'Validation Failed'][n % 5];
    expect(errors).toBe(true);
    expect(told).toEqual([
      ...Array.from({ length: 600 }, (_, n) => `${n % 5 === 3 ? 'moved' : 'kept'} ${n} ${ends(n)}`),
      'kept 0 deleted',
      'kept null pipeline with id ',
    ]);
    expect([await server.count('kept'), await server.count('moved')]).toEqual([119, 120]);
    const { nodes } = await server.ok('GET /_nodes/stats/ingest');
    expect(Object.values(nodes)[0].ingest.pipelines).toMatchObject({
      triage: { count: 600, failed: 120, current: 0 },
      mark: { ingested_as_first_pipeline_in_bytes: 30, produced_as_first_pipeline_in_bytes: 42 },
    });
  });

  test('finds a pipeline that only its action line names', async () => {
    await server.ok('POST /exact/_bulk', [{ index: { _id: '2', pipeline: 'mark' } }, {}, { index: { _id: '3' } }, {}]);
    expect([await sourceOf('exact/_doc/2'), await sourceOf('exact/_doc/3')]).toEqual([{ by: 'mark' }, {}]);
  });

  test('that makes grok backtrack fails alone', async () => {
    await put('slow', { grok: { field: 'm', patterns: ['^(?<x>(a+)+)$'] } });
    const lines = bulkOf(3, (n) => ({ m: n === 1 ? `${'a'.repeat(60)}!` : 'aa' }));
    const { items } = (await server.send('POST /slow/_bulk?pipeline=slow', lines)).json;
    const interrupted = 'grok pattern matching was interrupted after [1000] ms';
    expect(items.map(({ index }) => index.result ?? index.error.reason)).toEqual(['created', interrupted, 'created']);
  });

  test('fails in a cycle of pipelines', async () => {
    await put('ping', { pipeline: { name: 'pong' } });
    await put('pong', { pipeline: { name: 'ping' } });
    const { json } = await server.send('PUT /exact/_doc/4?pipeline=ping', {});
    expect(json.error.reason).toBe('Cycle detected for pipeline: ping');
  });

  test('gets the pipelines of its template, through an alias too', async () => {
    for (const id of ['first', 'last']) await put(id, { append: { field: 'by', value: id } });
    const template = { settings: { default_pipeline: 'first', final_pipeline: 'last' }, aliases: { current: {} } };
    await server.ok('PUT /_index_template/logs', { index_patterns: ['logs-*'], template });
    await server.ok('PUT /logs-1/_doc/1', {});
    await server.ok('PUT /current/_doc/2?pipeline=_none', {});
    await server.ok('POST /_bulk', [{ update: { _index: 'current', _id: '3' } }, { doc: {}, upsert: { u: 1 } }]);
    await put('move', set('_index', 'logs-1'));
    await server.ok('PUT /elsewhere/_doc/4?pipeline=move', {});
    expect(await Promise.all([1, 2, 3, 4].map((id) => sourceOf(`logs-1/_doc/${id}`)))).toEqual([
      { by: ['first', 'last'] },
      { by: ['last'] },
      { u: 1, by: ['first', 'last'] },
      { by: ['last'] },
    ]);
  });

  test('that updates one document sends the result through them, and loses no concurrent change', async () => {
    await put('double', { script: 'ctx.twice = 2 * ctx.n' });
    await server.ok('PUT /counters', { settings: { final_pipeline: 'double' } });
    const update = () => server.ok('POST /counters/_update/1?_source', { script: 'ctx._source.n++', upsert: { n: 1 } });
    await Promise.all(Array.from({ length: 19 }, update));
    expect(await update()).toMatchObject({ _version: 20, get: { _source: { n: 20, twice: 40 } } });
    expect((await server.ok('POST /counters/_update/1', { doc: { n: 20 } })).result).toBe('noop');
  });
});

test('pipelines outlast the server, until they are deleted', async () => {
  await server.kill('SIGKILL');
  server = await serve({ data });
  expect(Object.keys(await server.ok('GET /_ingest/pipeline/p*g,mark'))).toEqual(['mark', 'ping', 'pong']);
  await server.ok('DELETE /_ingest/pipeline/*');
  const { json } = await server.send('POST /exact/_bulk', [{ index: { pipeline: 'mark' } }, {}]);
  expect(json.items[0].index.error.reason).toBe('pipeline with id [mark] does not exist');
  expect((await server.send('PUT /logs-1/_doc/5', {})).json.error.reason).toBe(
    'pipeline with id [first] does not exist',
  );
});
