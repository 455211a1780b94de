import { beforeAll, describe, test } from 'vitest';
import { RawJson, type JsonOutputObject } from '../../src/json/value.ts';
import { createIndex, ndjson, PREFIX, type Call } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';

const index = `${PREFIX}scripts`;
const TYPES = {
  n: 'long',
  f: 'float',
  b: 'boolean',
  k: 'keyword',
  t: 'text',
  d: 'date',
  ns: 'date_nanos',
  ip: 'ip',
  g: 'geo_point',
  u: 'unsigned_long',
};
const properties = {
  ...Object.fromEntries(Object.entries(TYPES).map(([name, type]) => [name, { type }])),
  bin: { type: 'binary', doc_values: true },
  same: { type: 'alias', path: 'n' },
  parts: { type: 'nested', properties: { size: { type: 'integer' } } },
};
const DOCS = [
  {
    n: 1,
    f: 1.1,
    b: true,
    k: ['b', 'a', 'b'],
    t: 'red red fox',
    d: '2020-01-02T03:04:05Z',
    ns: '2020-01-02T03:04:05.123456789Z',
    ip: '::1',
    g: '1,2',
    u: 2n ** 64n - 1n,
    bin: 'aGk=',
    parts: [{ size: 1 }, { size: 5 }],
  },
  {
    n: [9007199254740993n, 2],
    f: 2,
    b: false,
    k: 'c',
    t: 'red',
    d: '2020-01-09',
    ip: '10.0.0.1',
    g: ['3,4', '1,1'],
    parts: { size: 2 },
  },
  { n: 3, k: ['a', 'c'], t: 'fox', d: 0, g: '-3,4' },
];

const search = (body: JsonOutputObject): Call => ({
  route: `POST /${index}/_search`,
  body: { _source: false, ...body },
});
const fields = (...sources: string[]): Call =>
  search({ script_fields: Object.fromEntries(sources.map((script, i) => [`f${i}`, { script }])) });
const scored = (source: string, more: JsonOutputObject = {}): Call =>
  search({ query: { script_score: { query: { match: { t: 'red fox' } }, script: { source }, ...more } } });
const ABOVE = { script: { script: { source: "doc['n'].value > params.least", params: { least: 1 } } } };
const DECAYS = ['Gauss', 'Exp', 'Linear'].map(
  (curve) =>
    `decayNumeric${curve}(0, 4, 1, 0.5, doc.n.value) + decayDate${curve}('2020-01-01', '5d', '1h', 0.3, doc.d.value) + decayGeo${curve}('1,1', '300km', '1km', 0.5, doc.g.value)`,
);

const SEARCHES: Call[] = [
  fields(
    'def all = [:]; for (name in ["n", "same", "f", "b", "k", "d", "ns", "ip", "u", "_id", "_index", "_seq_no"]) all[name] = new ArrayList(doc[name]); all',
    '[doc.n.value + 1, doc.k.size(), doc.f.empty, doc.k.contains("a"), doc.k[-1], doc.d.value.year, doc.d.value.toString(), doc.containsKey("x"), doc.containsKey("t")]',
    '[doc.g.value, doc.g.lat, doc.g.lons, Math.round(doc.g.arcDistance(0, 0)), Math.round(doc.g.planeDistance(0, 0)), Math.round(doc.g.geohashDistance("s0"))]',
    'doc.bin.empty ? null : doc.bin.value.utf8ToString()',
    'doc.k',
    '[]',
    'new int[] {1, 2}',
    '[params._source.t, params["_source"].parts]',
    'def z = doc.d.value.withZoneSameInstant(ZoneId.of("Europe/Paris")); [z, z.plusNanos(1000), z.toInstant(), z.toOffsetDateTime(), z.toLocalDate(), z.toLocalDateTime(), z.toLocalTime(), z.dayOfWeek, Duration.ofHours(2), new Date(0), 1.5f]',
  ),
  {
    ...fields('doc.n.value'),
    body: {
      script_fields: {
        a: { script: { source: '[params.a / 2, params.b / 2]', params: { a: 1, b: new RawJson('1.0') } } },
      },
    },
  },
  search({ script_fields: { a: { script: 'doc.f.value', ignore_failure: true } } }),
  ...['doc.f.value', 'doc.t.value', 'doc.x.value', 'x'].map((source) => fields(source)),
  search({ query: ABOVE }),
  search({ query: { bool: { must_not: { script: { script: 'doc.b.contains(true)' } } } } }),
  search({ query: { bool: { filter: [{ script: { script: 'doc.f.value > 1.5' } }, { exists: { field: 'f' } }] } } }),
  search({
    query: {
      nested: {
        path: 'parts',
        query: { script: { script: "doc['parts.size'].value > 2" } },
        inner_hits: { _source: false, script_fields: { twice: { script: "2 * doc['parts.size'].value" } } },
      },
    },
  }),
  ...[
    {},
    { script: 'doc.n' },
    { script: { lang: 'none', source: '1' } },
    { script: { source: '1', id: 'a' } },
    { script: [] },
  ].map((script) => search({ query: { script } })),
  scored('_score * doc.n.value'),
  scored('_score * doc.n.value', { boost: 2, min_score: 2 }),
  scored(
    'saturation(doc.n.value, 2) + sigmoid(doc.n.value, 2, 3) + termFreq("t", "red") + totalTermFreq("t", "red") + sumTotalTermFreq("t") + (explanation == null ? 0 : 1)',
  ),
  scored(DECAYS.join(' + ')),
  scored('-1'),
  scored('"a"'),
  search({
    query: {
      bool: { filter: { script_score: { query: { match_all: {} }, script: { source: 'doc.n.value' }, min_score: 2 } } },
    },
  }),
  search({ query: { script_score: { script: { source: '1' } } } }),
  search({
    query: {
      function_score: {
        query: { match: { t: 'red fox' } },
        functions: [
          {
            filter: { exists: { field: 'f' } },
            script_score: { script: '_score + doc.f.value' },
            weight: 2,
            _name: 'f',
          },
          { field_value_factor: { field: 'n' } },
        ],
        score_mode: 'sum',
      },
    },
  }),
  search({ query: { function_score: { script_score: { script: { source: '-1' } } } } }),
  search({
    query: {
      terms_set: {
        k: {
          terms: ['a', 'b', 'c'],
          minimum_should_match_script: { source: 'Math.min(params.num_terms, doc.n.value)' },
        },
      },
    },
  }),
];

const update = (id: number, body: JsonOutputObject): Call => ({
  route: `POST /${index}-updated/_update/${id}?_source`,
  body,
});
const setOp = (op: string) => ({ source: 'ctx.op = params.op', params: { op } });
const ADD = { source: 'ctx._source.n += params.n; ctx._source.half = params.n / 2', params: { n: new RawJson('3.0') } };

const UPDATES: Call[] = [
  update(1, { script: ADD }),
  update(1, { script: ADD, upsert: { n: 1, big: 9007199254740993n } }),
  update(1, { script: ADD }),
  update(1, {
    script:
      'ctx._source.seen = [ctx.op, ctx._id, ctx._routing, "v" + ctx._version, "" + (ctx._now > 0)]; ctx._source.remove("half")',
  }),
  ...['none', 'noop', 'other', 'index'].map((op) => update(1, { script: setOp(op) })),
  { ...update(1, { script: setOp('delete') }), ignore: ['get'] },
  ...['none', 'delete', 'create'].map((op) =>
    update(2, { script: setOp(op), upsert: { n: 1 }, scripted_upsert: true }),
  ),
  update(3, { script: ADD, upsert: { n: 1 }, scripted_upsert: true }),
  ...[
    'ctx._source.a.b = 1',
    'ctx._source.a = ctx._source',
    'ctx._source = null',
    'ctx._source.n = "x"',
    '1 +',
    { id: 'none' },
    1,
  ].map((script) => update(3, { script })),
  update(3, { script: ADD, doc: {} }),
  update(3, { script: ADD, doc_as_upsert: true }),
  {
    route: `POST /${index}-updated/_bulk`,
    body: ndjson([3, 4, 3].flatMap((_id) => [{ update: { _id: String(_id), _source: true } }, { script: ADD }])),
  },
];

const stored = `/_scripts/${PREFIX}stored`;
const put = (script: JsonOutputObject, context = ''): Call => ({ route: `PUT ${stored}${context}`, body: { script } });
const execute = (context: string, source: string, setup: JsonOutputObject = { index, document: DOCS[0] }): Call => ({
  route: 'POST /_scripts/painless/_execute',
  body: { script: { source }, context, context_setup: setup },
});

const STORED: Call[] = [
  put({ lang: 'painless', source: 'doc.n.value * params.by' }, '/score'),
  { route: `GET ${stored}` },
  search({
    query: { script_score: { query: { match_all: {} }, script: { id: `${PREFIX}stored`, params: { by: 2 } } } },
  }),
  put({ lang: 'painless', source: 'ctx.a' }, '/score'),
  put({ lang: 'painless', source: '1' }, '/none'),
  ...[{ lang: 'none', source: '1' }, { source: '1' }, { lang: 'painless' }, { lang: 'painless', source: '' }].map(
    (script) => put(script),
  ),
  put({ lang: 'painless', source: '1 +' }),
  put({ lang: 'mustache', source: { size: '{{size}}', boost: new RawJson('1.0') } }),
  { route: `GET ${stored}` },
  ...['DELETE', 'DELETE', 'GET'].map((method) => ({ route: `${method} ${stored}` })),
  search({ query: { script: { script: { id: `${PREFIX}stored` } } } }),
  execute('filter', 'doc.k.size() == 2 && doc.k.value == "a" && doc.ip.value == "::1" && doc.d.value.year == 2020', {
    index,
    document: { ...DOCS[0], parts: undefined },
  }),
  execute('score', 'doc.f.value * 2 + _score', { index, document: { f: [3, 1.1] } }),
  execute('score', '1', { index }),
  execute('score', '1', { index: `${PREFIX}none`, document: {} }),
];

describe('scripts', () => {
  const pair = usePair();

  beforeAll(async () => {
    await pair.succeed(createIndex(index, { properties }));
    await pair.succeed(createIndex(`${index}-updated`));
    await pair.succeed({
      route: `POST /${index}/_bulk?refresh`,
      body: ndjson(DOCS.flatMap((doc, i) => [{ index: { _id: String(i) } }, doc])),
    });
  });

  test('search', () => pair.agreeOnAll(SEARCHES));
  test('update', () => pair.agreeOnAll(UPDATES));
  test('are stored and tried out', () => pair.agreeOnAll(STORED));
});
