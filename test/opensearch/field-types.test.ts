import { describe } from 'vitest';
import { each, fields, storiesFor } from './field-story.ts';
import { usePair } from './harness/pair.ts';

const story = storiesFor(usePair(), 'types');

const COMPARISONS = ['gt', 'gte', 'lt', 'lte'];
const exact = (values, field = 'a') => [
  ...values.flatMap((value) => [{ term: { [field]: value } }, { match: { [field]: value } }]),
  { terms: { [field]: values.slice(0, 3) } },
  { exists: { field } },
];
const ranges = (bounds, field = 'a', more = {}) =>
  bounds.flatMap((bound) =>
    COMPARISONS.map((comparison) => ({ range: { [field]: { [comparison]: bound, ...more } } })),
  );
const patterns = (word, field = 'a') => [
  { prefix: { [field]: word.slice(0, 2) } },
  { wildcard: { [field]: `*${word.slice(1, -1)}?` } },
  { regexp: { [field]: `${word[0]}.+` } },
  { term: { [field]: { value: word.toUpperCase(), case_insensitive: true } } },
];
const sorts = (field = 'a') => ['asc', 'desc'].map((order) => ({ sort: [{ [field]: order }, '_id'] }));
const values = (field = 'a') => [{ docvalue_fields: [field] }, { fields: [field] }, { stored_fields: [field] }];
const counts = (field = 'a', more = {}) => ({
  aggs: { a: { terms: { field, ...more } }, b: { value_count: { field } } },
});

describe('ip', () => {
  const addresses = ['10.0.0.1', '10.0.0.200', '::ffff:10.1.0.0', '2001:DB8::1', '1:0:0:2:0:0:0:3', '::', '0.0.0.0'];
  const networks = ['10.0.0.0/8', '2001:db8::/32', '10.0.0.129/25', '0.0.0.0/0', '::/0', '10.0.0.0/33', '10.0.0.0/x'];
  const documents = each('a', [
    ...[...addresses, ['1.1.1.1', 'ff::1.2.3.4'], '1:2:3:4:5:6:0:8', null, 'fe80::1%eth0', '255.255.255.255'],
    ...['256.0.0.1', '01.2.3.4', '1.2.3', '1.2.3.4.', '', '1::2::3', 5, true, { a: 1 }],
  ]);
  story('values', fields({ a: { type: 'ip', store: true, null_value: '9.9.9.9' } }), {
    documents: [...documents, {}],
    queries: [
      ...exact([...addresses, 'x']),
      ...exact(networks),
      ...ranges(['10.0.0.200', '::1', 'x']),
      ...patterns('10.0'),
    ],
    searches: [
      ...sorts(),
      ...values(),
      counts(),
      counts('a', { missing: '10.0.0.1', exclude: ['::'] }),
      { sort: ['a', '_id'], search_after: ['10.0.0.1', ''] },
      { aggs: { a: { max: { field: 'a' } } } },
    ],
  });
  story('malformed', fields({ a: { type: 'ip', index: false } }), {
    settings: { 'index.mapping.ignore_malformed': true },
    documents: documents.slice(0, -1),
    queries: [{ term: { a: '10.0.0.0/8' } }],
    searches: [{ fields: ['a'] }],
  });
});

describe('dates', () => {
  const instants = ['2020-02-29T12:00:00.123456789Z', '2020-02-29T12:00:00.1234Z', '2020-02-29T12:00:00.123Z'];
  const others = ['2020-02-29T12:00:00.999999999Z', '1582977600123.456790', 1582977600124, '1970-01-01', '2020-02-29'];
  const formats = ['strict_date_optional_time_nanos', 'epoch_millis', 'epoch_second', 'HH:mm:ss.SSSSSSS', 'date_time'];
  story('date_nanos', fields({ a: { type: 'date_nanos', store: true } }), {
    documents: [
      ...each('a', [...instants, ...others, instants, '2262-04-11T23:47:16.854775807Z', null]),
      ...each('a', ['1969-12-31', '2262-04-11T23:47:16.854775808Z', 'x']),
    ],
    queries: [
      ...exact([...instants, ...others]),
      ...ranges([...instants, '2020-02-29T12:00:00Z', 1582977600123, `${instants[0]}||+0d`, `${instants[0]}||/s`]),
    ],
    searches: [
      ...sorts(),
      ...values(),
      ...formats.flatMap((format) => [
        { docvalue_fields: [{ field: 'a', format }] },
        { fields: [{ field: 'a', format }] },
      ]),
      ...['date', 'date_nanos', 'long', 'double'].map((numeric_type) => ({ sort: [{ a: { numeric_type } }, '_id'] })),
      ...[instants[1], 1582977600123456789n].map((after) => ({ sort: ['a', '_id'], search_after: [after, '0-0'] })),
      {
        aggs: {
          a: { date_histogram: { field: 'a', calendar_interval: 'day', min_doc_count: 1 } },
          b: { min: { field: 'a' } },
        },
      },
      { aggs: { a: { terms: { field: 'a' } } } },
      { query: { distance_feature: { field: 'a', origin: instants[0], pivot: '1ms' } } },
    ],
  });
  for (const [locale, dates] of Object.entries({
    de: ['Mi., 06 Dez. 2000', 'Mo., 05 März 2001', 'Wed, 06 Dec 2000'],
    fr_FR: ['mer., 06 déc. 2000', 'sam., 14 juil. 2001'],
  })) {
    story(`in ${locale}`, fields({ a: { type: 'date', format: 'E, dd MMM yyyy', locale } }), {
      documents: each('a', dates),
      queries: ranges(dates.slice(0, 1)),
      searches: [...values(), { docvalue_fields: [{ field: 'a', format: 'EEEE d MMMM' }] }],
    });
  }
});

story('unsigned_long', fields({ a: { type: 'unsigned_long', store: true } }), {
  documents: each('a', [
    0,
    1.5,
    '7',
    2n ** 63n,
    2n ** 64n - 1n,
    2n ** 64n - 2n,
    [3, 2n ** 62n + 1n],
    null,
    -1,
    2n ** 64n,
  ]),
  queries: [...exact([0, 2n ** 64n - 2n, '18446744073709551615', 1.5, -1]), ...ranges([1, 2n ** 63n, 2n ** 64n - 2n])],
  searches: [...sorts(), ...values(), counts(), { sort: ['a', '_id'], search_after: [2n ** 64n - 2n, ''] }],
});

story('binary', fields({ a: { type: 'binary', doc_values: true, store: true }, b: { type: 'binary' } }), {
  documents: [...each('a', ['aGk=', ['/+8=', 'AAAA'], null, 'a!', 'aGk']), { b: 'aGk=' }],
  queries: [{ exists: { field: 'a' } }, { exists: { field: 'b' } }, { term: { a: 'aGk=' } }],
  searches: [...values(), { fields: ['b'] }, counts(), { sort: 'a' }, { docvalue_fields: ['b'] }],
});

story('constant_keyword', fields({ a: { type: 'constant_keyword', value: 'keel' } }), {
  documents: [...each('a', ['keel', 'mast', null]), {}],
  updates: [fields({ a: { type: 'constant_keyword', value: 'mast' } })],
  queries: [
    ...exact(['mast', 'keel', 'k*']),
    ...ranges(['keel', 'a']),
    { wildcard: { a: '*e*l' } },
    { regexp: { a: 'k.+' } },
    { prefix: { a: 'x' } },
  ],
});

describe('keywords', () => {
  const words = ['Keel', 'KEEL haul', 'mast', 'Kéel', '', 12, null, 'a very long word'];
  const settings = { analysis: { normalizer: { plain: { type: 'custom', filter: ['lowercase', 'asciifolding'] } } } };
  for (const a of [
    { type: 'keyword', normalizer: 'plain', store: true, ignore_above: 10, null_value: 'NONE' },
    { type: 'keyword', split_queries_on_whitespace: true, norms: true, index_options: 'freqs', boost: 2 },
  ]) {
    story(JSON.stringify(a), fields({ a, b: { type: 'alias', path: 'a' } }), {
      settings,
      documents: each('a', words),
      queries: [
        ...exact(['KEEL', 'Keel', 'Keel mast', 12, 'none']),
        ...exact(['mast'], 'b'),
        ...ranges(['L'], 'b'),
        ...patterns('Keel'),
      ],
      searches: [...sorts('b'), ...values(), ...values('b'), counts('b')],
    });
  }
});

story('wildcard', fields({ a: { type: 'wildcard', ignore_above: 10 } }), {
  documents: each('a', ['Keel', 'KEEL haul', ['Keen', 'mast'], 12, null, 'a very long word']),
  queries: [...exact(['KEEL', 'Keel', 12]), ...patterns('Keel')],
  searches: [...values(), counts()],
});

story(
  'token_count',
  fields({
    a: { type: 'token_count', analyzer: 'stop', null_value: 7 },
    b: { type: 'token_count', analyzer: 'stop', enable_position_increments: false },
  }),
  {
    documents: ['the keel of a', 'mast', '', null, ['a', 'b c']].map((a) => ({ a, b: a })),
    queries: exact([1, 4]),
    searches: [{ docvalue_fields: ['a', 'b'] }],
  },
);

story('flat_object', fields({ a: { type: 'flat_object' } }), {
  documents: each('a', [
    { b: 'keel', c: { d: ['mast', 7] } },
    [{ b: 'mast' }, { 'c.d': true }],
    { b: null, bb: 'keel', c: [{ d: 'helm' }] },
    ...[{}, null, 'keel'],
  ]),
  queries: ['a', 'a.b', 'a.c.d', 'a.x'].flatMap((field) => [
    ...exact(['keel', 7, true, 'mast'], field),
    { range: { [field]: { gte: 'k', lt: 'mast' } } },
    ...patterns('keel', field),
  ]),
  searches: [{ docvalue_fields: ['a.c.d'] }, { fields: ['a.c.d'] }],
});

describe('ranges', () => {
  for (const [type, ends] of Object.entries({
    integer_range: [-5, 0, '7', 20],
    long_range: [-(2n ** 62n), 2n ** 60n, 2n ** 60n + 2n, 2n ** 62n],
    float_range: [-1.1, 0.1, 0.3, 1e20],
    double_range: [-1.1, 0.1, 0.3, 1e200],
    date_range: ['1960-01-01', '2020-02-29T10:00:00Z', 1600000000000, '2030-01-01'],
    ip_range: ['9.0.0.0', '10.0.0.1', '10.0.0.255', '2001:db8::1'],
  })) {
    const [a, b, c, d] = ends;
    const spans = [{ gte: a, lte: b }, { gt: b, lt: d }, { gte: c }, { lt: c, gte: null }, { gte: b, lte: b }];
    story(type, fields({ a: { type } }), {
      documents: each('a', [
        ...spans,
        [spans[0], spans[2]],
        {},
        null,
        '10.0.0.0/24',
        { gte: d, lte: a },
        { from: a },
        { gte: 'x' },
      ]),
      queries: [
        ...exact(ends),
        ...['intersects', 'within', 'contains'].flatMap((relation) =>
          spans.map((span) => ({ range: { a: { ...span, relation } } })),
        ),
        { range: { a: { gte: d, lte: a } } },
        { prefix: { a: '1' } },
      ],
      searches: [{ fields: ['a'], query: { ids: { values: ['0-0', '0-1', '0-5', '0-8'] } } }],
    });
  }
});

story(
  'rank_feature',
  fields({
    a: { type: 'rank_feature' },
    b: { type: 'rank_feature', positive_score_impact: false },
    c: { type: 'rank_features' },
  }),
  {
    documents: [
      ...[3.14159, '20', 0.001, 0, -1].map((a) => ({ a, b: a, c: { x: a, y: 2 } })),
      { a: [1, 2] },
      { a: null },
      { c: 1 },
    ],
    queries: ['a', 'b', 'c.x', 'c', 'x'].flatMap((field) =>
      [
        {},
        { saturation: { pivot: 2 } },
        { log: { scaling_factor: 4 } },
        { sigmoid: { pivot: 7, exponent: 0.6 } },
        { linear: {}, boost: 2 },
      ].map((curve) => ({ rank_feature: { field, ...curve } })),
    ),
    searches: [{ fields: ['*'] }, { sort: 'a' }, { query: { exists: { field: 'a' } } }, { query: { term: { a: 1 } } }],
  },
);

story('the settings of the index', fields({ a: { type: 'long' }, b: { type: 'long', coerce: true } }), {
  settings: { 'index.mapping.coerce': false, 'index.max_docvalue_fields_search': 1 },
  documents: [{ a: '1' }, { b: '1' }],
  searches: [{ docvalue_fields: ['a', 'b'] }],
});
