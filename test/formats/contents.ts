// What a release's folder is filled with. Every search here finds the document `WANTED`, and finds it first.

export const [COUNT, WANTED] = [300, 7];

const term = (value) => (field) => ({ term: { [field]: value } });
const match = (query) => (field) => ({ match: { [field]: query } });
const only = (wanted, other) => (n) => (n === WANTED ? wanted : other);
const day = (n) => new Date(Date.UTC(2024, 0, 1 + n)).toISOString();
export const vectorOf = (n) =>
  Array.from({ length: 16 }, (_, i) => Number(Math.sin((n + 1) * (i + 1) ** 1.5).toFixed(3)));
const [TARGET, WORDS] = [vectorOf(WANTED), (n) => `the word w${n}x here`];
const knn = (field) => ({ knn: { [field]: { vector: TARGET, k: 3 } } });
const nearest = (field) => ({ vector: { [field]: { vector: TARGET, topk: 3 } } });
const each = (types, ...row) => types.map((type) => [type, { type }, ...row]);
const indexed = (algorithm, more = {}) => ({
  type: 'vector',
  indexing: true,
  algorithm,
  ...(algorithm.startsWith('IVF') ? { dict_name: 'regions' } : { dimension: 16 }),
  ...more,
});

/** A field's name, its mapping, its value in each document, and a query. */
export const FIELDS = [
  ...each(['long', 'integer', 'short', 'double', 'float', 'half_float'], (n) => n, term(WANTED)),
  ...each(['byte'], only(-128, 1), term(-128)),
  ...each(['unsigned_long'], only('18446744073709551615', '18446744073709551614'), term('18446744073709551615')),
  ['scaled_float', { type: 'scaled_float', scaling_factor: 100 }, (n) => n / 4, term(WANTED / 4)],
  ...each(['boolean'], only(true, false), term(true)),
  ...each(['keyword', 'wildcard'], (n) => `é${n}`, term(`é${WANTED}`)),
  [
    'constant_keyword',
    { type: 'constant_keyword', value: 'all' },
    () => 'all',
    (field) => ({ bool: { filter: [term('all')(field), term(WANTED)('long')] } }),
  ],
  ...each(['text', 'match_only_text', 'search_as_you_type'], WORDS, (field) => ({
    match_phrase: { [field]: `word w${WANTED}x` },
  })),
  ['token_count', { type: 'token_count', analyzer: 'standard' }, only('one two three', 'one'), term(3)],
  ...each(['date', 'date_nanos'], day, term(day(WANTED))),
  ...each(['ip'], (n) => `2001:db8::${n}`, term(`2001:db8::${WANTED}`)),
  ['binary', { type: 'binary', doc_values: true }, only('AAEC', undefined), (field) => ({ exists: { field } })],
  ...each(
    ['geo_point'],
    (n) => ({ lat: n / 10, lon: 5 }),
    (field) => ({ geo_distance: { distance: '1km', [field]: { lat: WANTED / 10, lon: 5 } } }),
  ),
  ...each(
    ['integer_range', 'long_range', 'float_range', 'double_range'],
    (n) => ({ gte: 10 * n, lte: 10 * n + 5 }),
    term(10 * WANTED + 1),
  ),
  ...each(['date_range'], (n) => ({ gte: day(n), lt: day(n + 1) }), term(day(WANTED))),
  ...each(['ip_range'], only('10.7.0.0/16', '10.8.0.0/16'), term('10.7.1.1')),
  ...each(
    ['flattened', 'flat_object'],
    (n) => ({ a: { b: `v${n}` } }),
    (field) => term(`v${WANTED}`)(`${field}.a.b`),
  ),
  ...each(['rank_feature'], only(100, 1), (field) => ({ rank_feature: { field } })),
  ...each(['rank_features'], only({ a: 100 }, { a: 1 }), (field) => ({ rank_feature: { field: `${field}.a` } })),
  [
    'nested',
    { type: 'nested', properties: { n: { type: 'long' } } },
    (n) => [{ n }, { n: -1 }],
    (path) => ({ nested: { path, query: term(WANTED)(`${path}.n`) } }),
  ],
  ['alias', { type: 'alias', path: 'long' }, () => undefined, term(WANTED)],
  ...each(['completion'], only('wanted', 'other'), undefined),
  [
    'semantic_text',
    { type: 'semantic_text', inference_id: 'small' },
    only('ferry harbour', 'bread soup'),
    match('yacht'),
  ],
  ...each(['sparse_vector'], only({ 5: 1 }, { 5: 0.1 }), (field) => ({
    script_score: {
      query: { match_all: {} },
      script: { source: `dotProductSparse(params.v, '${field}')`, params: { v: { 5: 1 } } },
    },
  })),
  [
    'dense_vector',
    { type: 'dense_vector', dims: 16 },
    vectorOf,
    (field) => ({ knn: { field, query_vector: TARGET, k: 3 } }),
  ],
  ['knn_vector', { type: 'knn_vector', dimension: 16 }, vectorOf, knn],
  ...['bpack_vector', 'bpack_knn_vector'].map((type) => [type, { type, dims: 16 }, vectorOf, knn]),
  ...['FLAT', 'GRAPH', 'GRAPH_SQ8', 'GRAPH_SQ4', 'GRAPH_PQ', 'IVF_GRAPH', 'IVF_GRAPH_PQ'].map((name) => [
    name,
    indexed(name),
    vectorOf,
    nearest,
  ]),
  [
    'PV_GRAPH',
    indexed('PV_GRAPH', { sub_fields: ['label'] }),
    (n) => ({ data: vectorOf(n), label: `l${n % 3}` }),
    (field) => ({ vector: { [field]: { vector: TARGET, topk: 3, filter: term(`l${WANTED % 3}`)(`${field}.label`) } } }),
  ],
  [
    'bits',
    indexed('GRAPH', { dim_type: 'binary', metric: 'hamming' }),
    only([1, 2], [120, 120]),
    (field) => ({ vector: { [field]: { vector: [1, 2], topk: 3 } } }),
  ],
];

export const documentOf = (n) => Object.fromEntries(FIELDS.map(([name, , valueOf]) => [name, valueOf(n)]));

/** Requests, and a part of each answer. None of it is taken from a server. */
export function checksOf(index) {
  const search = (body, answer) => ({ route: `POST /${index}/_search`, body, answer });
  const first = [{ _id: String(WANTED) }];
  return [
    ...FIELDS.flatMap(([name, , , queryOf]) =>
      queryOf ? search({ size: 1, query: queryOf(name) }, { hits: { hits: first } }) : [],
    ),
    search(
      { suggest: { s: { prefix: 'wan', completion: { field: 'completion' } } } },
      { suggest: { s: [{ options: first }] } },
    ),
    search(
      { aggs: { n: { stats: { field: 'long' } } } },
      { aggregations: { n: { count: COUNT, sum: (COUNT * (COUNT - 1)) / 2 } } },
    ),
    ...[0, WANTED, COUNT - 1].map((n) => ({ route: `GET /${index}/_doc/${n}`, answer: { _source: documentOf(n) } })),
  ];
}

const GRAPH_NAMES = ['GRAPH', 'GRAPH_SQ8', 'GRAPH_SQ4', 'GRAPH_PQ', 'PV_GRAPH'];
const wide = (n) => [...vectorOf(n), ...Array(448).fill(0)];

/** Only so many vectors of such a length get graphs and codes. Their zeros keep the archive small. */
export const GRAPHS = {
  count: 1000,
  properties: Object.fromEntries(
    GRAPH_NAMES.map((name) => [
      name,
      indexed(name, { dimension: 464, neighbors: 20, ...(name === 'PV_GRAPH' && { sub_fields: ['label'] }) }),
    ]),
  ),
  documentOf: (n) =>
    Object.fromEntries(
      GRAPH_NAMES.map((name) => [name, name === 'PV_GRAPH' ? { data: wide(n), label: 'a' } : wide(n)]),
    ),
  checks: GRAPH_NAMES.flatMap((name) =>
    [WANTED, 500, 999].map((n) => ({
      route: 'POST /graphs/_search',
      body: { size: 1, query: { vector: { [name]: { vector: wide(n), topk: 3 } } } },
      answer: { hits: { hits: [{ _id: String(n) }] } },
    })),
  ),
};
