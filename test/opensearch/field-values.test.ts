import { test } from 'vitest';
import { fields, storiesFor } from './field-story.ts';
import { createIndex, PREFIX } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';

const pair = usePair();
const story = storiesFor(pair, 'values');

const stored = (type, more = {}) => ({ type, store: true, ...more });
const PROPERTIES = {
  t: stored('text', { fields: { k: stored('keyword', { ignore_above: 5 }) }, copy_to: 'all' }),
  all: stored('keyword'),
  l: stored('long', { null_value: 4, meta: { unit: 's' } }),
  h: stored('half_float'),
  s: stored('scaled_float', { scaling_factor: 10 }),
  x: { type: 'double', index: false },
  b: stored('boolean'),
  d: stored('date', { format: 'yyyy/MM/dd||epoch_millis' }),
  alias: { type: 'alias', path: 'o.i' },
  o: fields({ i: stored('integer'), p: fields({ k: { type: 'keyword', doc_values: false } }) }),
  n: { type: 'nested', ...fields({ i: stored('integer') }) },
};

story(
  'values beside hits',
  { dynamic: false, ...fields(PROPERTIES) },
  {
    documents: [
      {
        // OpenSearch's `fields` shows copies only where the target has a value of its own.
        all: 'own',
        t: ['keel', 'the main mast', 3],
        l: ['5', null, 2.7],
        h: 1.1,
        s: 1.26,
        x: [1234.565, -0.5],
        b: 'true',
        d: '2020/02/29',
      },
      {
        o: [{ i: 2, p: { k: 'a' } }, { 'p.k': ['b', ['c']] }],

        n: [{ i: 1 }, { i: 2 }],
        other: 1,
        l: 2n ** 60n + 1n,
      },
    ],
    searches: [
      ...[['*'], ['o.*', 'alias'], ['o', 'other', '_id'], ['t.k', 'all', 'n.i'], []].flatMap((names) => [
        { fields: names },
        { stored_fields: names },
      ]),
      ...['d', 'l', 't'].map((field) => ({ fields: [{ field, format: 'epoch_second' }] })),
      ...[{ stored_fields: '_none_' }, { stored_fields: ['_none_', 'l'] }, { stored_fields: ['_source', 'l'] }],
      ...[
        { stored_fields: 'l', _source: 'b' },
        { fields: [{ format: 'x' }] },
        { fields: ['l'], docvalue_fields: ['l', 'alias', '_index'] },
      ],
      ...['#', '0.00', '#,##0.0#', '#.##', '.00', '000', '$#.0 each', '0%', '0.0.0'].map((format) => ({
        docvalue_fields: ['x', 'l', 'h'].map((field) => ({ field, format })),
      })),
      {
        query: {
          nested: { path: 'n', query: { match_all: {} }, inner_hits: { stored_fields: ['*'], fields: ['n.i'] } },
        },
      },
    ],
  },
);

const nested = (properties) => ({ type: 'nested', ...fields(properties) });
const isRed = (path) => ({ term: { [`${path}.k`]: 'red' } });
const item = (i, k, m = []) => ({ i, k, m });
const LEAF = { i: { type: 'long' }, k: { type: 'keyword' } };

story('sorts', fields({ n: nested({ ...LEAF, m: nested(LEAF) }), f: { type: 'double' }, d: { type: 'date' } }), {
  documents: [
    {
      n: [item(5, 'red', [item(9, 'red'), item(1, 'blue')]), item([1, 8], 'blue', [item(0, 'red')])],
      f: [1.9, -2.5],
      d: 1,
    },
    { n: [item(3, 'green', [item(4, 'red')]), item(7, 'red', [item(2, 'red')])], f: -2.1, d: '2020-01-01' },
    { n: item(undefined, 'red') },
    {},
  ],
  searches: [
    ...[
      ...['min', 'max', 'sum', 'avg'].map((mode) => ({ 'n.i': { mode, nested: { path: 'n' } } })),
      ...['asc', 'desc'].map((order) => ({ 'n.k': { order, nested: { path: 'n' } } })),
      { 'n.i': { nested: { path: 'n', filter: isRed('n') }, missing: 6 } },
      { 'n.i': { nested_path: 'n', nested_filter: isRed('n') } },
      { 'n.i': { nested: { path: 'n', max_children: 1 } } },
      { 'n.m.i': { nested: { path: 'n.m' } } },
      { 'n.m.i': { nested: { path: 'n', filter: isRed('n'), nested: { path: 'n.m', filter: isRed('n.m') } } } },
      ...[{ 'n.i': {} }, { 'n.i': { nested: { path: 'f' } } }, { x: { nested: { path: 'y' }, unmapped_type: 'long' } }],
      ...['long', 'double', 'date', 'x'].map((numeric_type) => ({ f: { numeric_type } })),
      ...['date_nanos', 'double'].map((numeric_type) => ({ d: { numeric_type, order: 'desc' } })),
      ...['ip', 'date_nanos', 'unsigned_long', 'geo_point'].map((unmapped_type) => ({ x: { unmapped_type } })),
      { _id: { numeric_type: 'long' } },
      ...[
        { type: 'number', script: { source: "doc['f'].size() * params.by + _score", params: { by: -2 } } },
        { type: 'number', script: "doc['n.i'].size()", mode: 'sum', order: 'desc', nested: { path: 'n' } },
        { type: 'string', script: "'of ' + doc['f'].size()", order: 'desc' },
        { type: 'string', script: '1', mode: 'avg' },
        { type: 'number', script: "doc['x'].value" },
        { type: 'date', script: '1' },
        { script: '1' },
      ].map((_script) => ({ _script })),
    ].map((key) => ({ sort: [key, '_id'], _source: false })),
    { sort: { 'n.i': { nested: { path: 'n' } } }, search_after: [1] },
  ],
});

test('capabilities and mappings of fields', async () => {
  const [first, second, both] = ['1', '2', '*'].map((name) => `${PREFIX}values-caps-${name}`);
  const others = {
    l: { type: 'long', index: false, meta: { unit: 'ms' } },
    t: { type: 'keyword' },
    o: { type: 'geo_point' },
    d: { type: 'date' },
  };
  await pair.succeed(createIndex(first, fields(PROPERTIES)));
  await pair.succeed(createIndex(second, fields(others)));
  await pair.succeed({ route: `PUT /${second}/_doc/1?refresh`, body: { d: '2020-01-01' } });
  await pair.agreeOnAll([
    ...['*', 'o.p.k,n.i', 'o', 'all,_i*&include_unmapped', 't*,l&include_unmapped', 'nothing', ''].map((names) => ({
      route: `GET /${both}/_field_caps?fields=${names}`,
    })),
    ...[{ range: { d: { gte: '2019' } } }, { range: { d: { gte: '2021' } } }, { match_all: {} }, { x: {} }].map(
      (index_filter) => ({
        route: `POST /${second}/_field_caps?fields=d`,
        body: { index_filter },
      }),
    ),
    ...['*', 't,o.*', 'k', 'o', '_id,alias', 'nothing'].map((names) => ({
      route: `GET /${both}/_mapping/field/${names}`,
    })),
    { route: `GET /${first}/_mapping/field/all,l,x?include_defaults`, ignore: ['skip_list'] },
    { route: `GET /${PREFIX}values-none/_mapping/field/a` },
    { route: `GET /${PREFIX}values-none/_field_caps?fields=a` },
  ]);
});
