/** Valid requests that between them use most members of every kind of body. `spare` is the index that they change. */
export type Call = [route: string, body: unknown];

const script = { source: "doc['n'].value * params.by", lang: 'painless', params: { by: 2 } };
const fox = {
  match: { t: { query: 'fox', operator: 'or', fuzziness: 1, minimum_should_match: '50%', boost: 2, _name: 'fox' } },
};
const highlight = {
  pre_tags: ['<'],
  post_tags: ['>'],
  fields: {
    t: { fragment_size: 9, number_of_fragments: 2, no_match_size: 5, highlight_query: fox },
    k: { type: 'plain' },
  },
};

export const SETTINGS = {
  refresh_interval: '1s',
  max_result_window: 500,
  analysis: {
    analyzer: {
      own: { tokenizer: 'parts', char_filter: ['and'], filter: ['lowercase', 'same', 'pairs', 'starts', 'common'] },
    },
    tokenizer: { parts: { type: 'pattern', pattern: '\\W+', group: -1 } },
    char_filter: { and: { type: 'mapping', mappings: ['&=>and'] } },
    filter: {
      same: { type: 'synonym', synonyms: ['quick,fast'] },
      pairs: { type: 'shingle', max_shingle_size: 2 },
      starts: { type: 'edge_ngram', min_gram: 2, max_gram: 4 },
      common: { type: 'stop', stopwords: ['a'] },
    },
  },
};

export const MAPPINGS = {
  dynamic: true,
  dynamic_date_formats: ['yyyy'],
  dynamic_templates: [{ words: { match: 'x*', match_mapping_type: 'string', mapping: { type: 'keyword' } } }],
  _source: { excludes: ['secret'] },
  properties: {
    t: { type: 'text', position_increment_gap: 10, fields: { own: { type: 'text', analyzer: 'own' } } },
    k: { type: 'keyword', ignore_above: 20, null_value: 'none', copy_to: ['t'], store: true },
    n: { type: 'long', coerce: true },
    price: { type: 'scaled_float', scaling_factor: 100 },
    d: { type: 'date', format: 'yyyy-MM-dd||epoch_millis' },
    g: { type: 'geo_point' },
    ip: { type: 'ip' },
    span: { type: 'integer_range' },
    f: { type: 'flattened', depth_limit: 5 },
    s: { type: 'completion', contexts: [{ name: 'kind', type: 'category', path: 'k' }] },
    other: { type: 'alias', path: 'n' },
    c: { type: 'nested', properties: { n: { type: 'integer' } } },
  },
};

export const documentOf = (n: number) => ({
  t: 'quick fox & lazy dog',
  k: `k${n % 2}`,
  n,
  price: 1.5,
  d: '2024-01-02',
  g: { lat: n, lon: 2 },
  ip: '10.0.0.1',
  span: { gte: 1, lt: 5 },
  f: { a: { b: 'x' } },
  s: { input: ['fox'], weight: 3 },
  c: [{ n }, { n: 7 }],
  x: 'new',
});

const QUERIES = [
  {
    bool: {
      must: [fox],
      should: { term: { k: { value: 'k1', case_insensitive: true } } },
      must_not: [{ ids: { values: ['9'] } }],
      filter: { exists: { field: 'f.a.b' } },
      minimum_should_match: 0,
    },
  },
  {
    dis_max: {
      tie_breaker: 0.5,
      queries: [
        { prefix: { k: { value: 'k', rewrite: 'top_terms_5' } } },
        { wildcard: { t: 'f*' } },
        { regexp: { t: { value: 'f.x', flags: 'ALL' } } },
        { fuzzy: { t: { value: 'fax', prefix_length: 1, max_expansions: 5 } } },
      ],
    },
  },
  {
    boosting: {
      positive: { range: { d: { gte: '2020-01-01||/M', lt: 'now', time_zone: '+01:00', format: 'yyyy-MM-dd' } } },
      negative: { range: { span: { gte: 2, relation: 'within' } } },
      negative_boost: 0.5,
    },
  },
  {
    bool: {
      should: [
        { terms: { k: { index: 'fixed', id: '1', path: 'k' } } },
        { terms: { ip: ['10.0.0.0/8'] } },
        { terms_set: { k: { terms: ['k1'], minimum_should_match_field: 'n' } } },
        { wrapper: { query: btoa('{"match_all":{}}') } },
      ],
    },
  },
  {
    bool: {
      should: [
        {
          multi_match: { query: 'quick fox', fields: ['t^2', 't.own'], type: 'phrase', slop: 1, analyzer: 'standard' },
        },
        { match_phrase_prefix: { t: { query: 'quick f', max_expansions: 3 } } },
        { query_string: { query: 't:fox n:>1', default_field: 't', phrase_slop: 1 } },
        { simple_query_string: { query: 'fox', fields: ['t'], flags: 'OR' } },
      ],
    },
  },
  {
    function_score: {
      score_mode: 'sum',
      max_boost: 9,
      min_score: 0,
      functions: [
        { filter: fox, weight: 2 },
        { field_value_factor: { field: 'other', factor: 2, missing: 1 } },
        { gauss: { d: { origin: '2024-01-01', scale: '2d', offset: '1d', decay: 0.5 } } },
        { exp: { g: { origin: '1,2', scale: '9km' } } },
        { random_score: { seed: 1, field: 'n' } },
        { script_score: { script } },
      ],
    },
  },
  {
    script_score: {
      script,
      min_score: 1,
      query: {
        more_like_this: {
          fields: ['t'],
          like: ['fox', { _id: '1' }, { doc: { t: 'dog' } }],
          min_term_freq: 1,
          min_doc_freq: 1,
          max_query_terms: 5,
        },
      },
    },
  },
  {
    nested: {
      path: 'c',
      score_mode: 'max',
      query: { range: { 'c.n': { gt: 0 } } },
      inner_hits: { name: 'in', from: 0, size: 2, sort: ['c.n'], _source: ['c.n'] },
    },
  },
  {
    bool: {
      should: [
        { geo_distance: { distance: '500km', g: [2, 1] } },
        { geo_bounding_box: { g: { top_left: { lat: 5, lon: 0 }, bottom_right: '0,5' } } },
        { distance_feature: { field: 'd', origin: 'now', pivot: '2d' } },
      ],
    },
  },
];

const SEARCHES = [
  ...QUERIES.map((query) => ({ query, explain: true, highlight: { fields: { '*': {} } } })),
  {
    query: fox,
    highlight,
    from: 1,
    size: 2,
    min_score: 0,
    timeout: '9s',
    terminate_after: 9,
    track_total_hits: 2,
    indices_boost: [{ fixed: 2 }],
  },
  {
    sort: [
      { n: { order: 'desc', missing: 0, mode: 'min', numeric_type: 'double' } },
      { d: { format: 'yyyy-MM-dd' } },
      'k',
      'ip',
    ],
    search_after: [2, '2024-01-01', 'k', '10.0.0.1'],
  },
  {
    sort: [
      { _geo_distance: { g: [1, 2], unit: 'km' } },
      { _script: { type: 'number', script } },
      { 'c.n': { nested: { path: 'c', filter: { match_all: {} }, max_children: 2 } } },
      { absent: { unmapped_type: 'long' } },
    ],
  },
  {
    _source: { includes: ['t'], excludes: ['k'] },
    fields: ['*', { field: 'd', format: 'yyyy' }],
    docvalue_fields: [{ field: 'n', format: '0.0' }],
    stored_fields: ['k'],
    script_fields: { twice: { script } },
  },
  { collapse: { field: 'k', inner_hits: { name: 'in', size: 1, collapse: { field: 'n' } } }, post_filter: fox },
  { rescore: { window_size: 5, query: { rescore_query: fox, query_weight: 2, score_mode: 'max' } } },
  {
    suggest: {
      text: 'quik fox',
      a: { term: { field: 't', size: 2, max_edits: 1 } },
      b: {
        phrase: {
          field: 't',
          gram_size: 2,
          max_errors: 2,
          direct_generator: [{ field: 't' }],
          collate: { query: { source: { match: { t: '{{suggestion}}' } } } },
        },
      },
      c: {
        prefix: 'fo',
        completion: { field: 's', size: 2, fuzzy: { fuzziness: 1 }, contexts: { kind: [{ context: 'k1', boost: 2 }] } },
      },
    },
  },
];

const PROCESSORS = [
  { set: { field: 'a', value: '{{k}}', if: 'ctx.n > 0', tag: 'first' } },
  { convert: { field: 'n', type: 'string', target_field: 'b' } },
  { date: { field: 'd', formats: ['yyyy-MM-dd'], timezone: 'UTC', output_format: 'yyyy' } },
  { grok: { field: 't', patterns: ['%{OWN:word}'], pattern_definitions: { OWN: '\\w+' } } },
  { dissect: { field: 't', pattern: '%{one} %{two}' } },
  { gsub: { field: 't', pattern: 'o', replacement: '0' } },
  { split: { field: 't', separator: ' ' } },
  { foreach: { field: 't', processor: { uppercase: { field: '_ingest._value' } } } },
  { append: { field: 't', value: ['x'] } },
  { join: { field: 't', separator: '-' } },
  { json: { field: 'k', on_failure: [{ rename: { field: 'a', target_field: 'e' } }] } },
  { script: { source: 'ctx.z = params.z', params: { z: 1 } } },
  { remove: { field: ['b'], ignore_missing: true } },
];

export const READS: Call[] = [
  ...SEARCHES.map((body): Call => ['POST /fixed/_search', body]),
  ['POST /fixed/_search?scroll=1ms&size=2', { slice: { id: 0, max: 2, field: 'n' } }],
  ['POST /fixed/_search?q=fox&df=t&from=1&sort=n:desc&_source=t&docvalue_fields=n&timeout=9s&filter_path=hits', {}],
  ['POST /fixed/_count?min_score=0&terminate_after=5&expand_wildcards=open', { query: fox }],
  ['POST /fixed/_explain/1', { query: QUERIES[0] }],
  ['POST /fixed/_validate/query?explain=true', { query: QUERIES[1] }],
  ['POST /fixed/_field_caps?fields=*', { index_filter: fox }],
  ['POST /_msearch', [{ index: ['fixed'], preference: 'a', expand_wildcards: 'open' }, { size: 1 }]],
  [
    'POST /_mget',
    { docs: [{ _index: 'fixed', _id: '1', _source: ['t'], stored_fields: ['k'], routing: 'a', version: 1 }] },
  ],
  ['POST /fixed/_search/template', { source: { size: '{{n}}' }, params: { n: 1 }, explain: true }],
  ['POST /_render/template', { source: '{"a":{{#toJson}}a{{/toJson}}}', params: { a: [1] } }],
  [
    'POST /fixed/_analyze',
    {
      text: ['a <b>Fox'],
      explain: true,
      tokenizer: { type: 'ngram', min_gram: 1, max_gram: 2, token_chars: ['letter'] },
      char_filter: ['html_strip', { type: 'pattern_replace', pattern: 'a', replacement: 'b' }],
      filter: [
        { type: 'stemmer', language: 'english' },
        { type: 'word_delimiter', type_table: ['- => ALPHA'] },
        { type: 'truncate', length: 3 },
      ],
    },
  ],
  [
    'POST /_scripts/painless/_execute',
    { script, context: 'score', context_setup: { index: 'fixed', document: { n: 1 } } },
  ],
  [
    'POST /_ingest/pipeline/_simulate?verbose=true',
    {
      pipeline: { processors: PROCESSORS },
      docs: [{ _index: 'a', _id: '1', _source: { t: 'a fox', k: 'k', n: 1, d: '2024-01-02' } }],
    },
  ],
  ['GET /fixed/_doc/1?version=1&stored_fields=k&_source_includes=t', undefined],
  ['GET /_cat/indices/fixed?h=index,docs.count&s=index:desc&bytes=kb&format=json', undefined],
  ['GET /fixed/_stats/docs?level=shards&fields=t', undefined],
  ['GET /_tasks?actions=*&group_by=none&detailed=true', undefined],
];

const aliases = { view: { filter: fox, routing: 'a', is_write_index: true } };
const template = {
  settings: { 'sort.field': ['n'], 'sort.order': ['desc'] },
  mappings: { properties: { n: { type: 'long' } } },
  aliases,
};
const change = { source: 'ctx._source.n += params.by', params: { by: 1 } };

export const WRITES: Call[] = [
  ['PUT /spare-new', { settings: SETTINGS, mappings: MAPPINGS, aliases }],
  [
    'PUT /spare/_mapping',
    { _meta: { a: 1 }, properties: { added: { type: 'date', null_value: '2020' }, k: MAPPINGS.properties.k } },
  ],
  ['PUT /spare/_settings', { index: { refresh_interval: '2s', number_of_replicas: 0, max_terms_count: 9 } }],
  ['PUT /spare/_doc/2?version=5&version_type=external&routing=a', documentOf(2)],
  [
    'POST /spare/_update/1?retry_on_conflict=1',
    { script: change, upsert: { n: 1 }, scripted_upsert: true, _source: ['n'] },
  ],
  [
    'POST /_bulk',
    [
      { update: { _index: 'spare', _id: '1', retry_on_conflict: 1 } },
      { doc: { n: 2 }, doc_as_upsert: true },
      { delete: { _index: 'spare', _id: '1', version: 9, version_type: 'external' } },
    ],
  ],
  [
    'POST /spare/_update_by_query?scroll_size=5&slices=1',
    { query: fox, script: change, max_docs: 5, conflicts: 'proceed' },
  ],
  [
    'POST /_reindex',
    {
      source: { index: ['spare'], size: 5, _source: ['n'], query: fox },
      dest: { index: 'spare-new', op_type: 'create', version_type: 'internal', routing: 'keep' },
      script: change,
    },
  ],
  [
    'POST /_aliases',
    {
      actions: [
        { add: { index: 'spare', alias: 'view', filter: fox } },
        { remove: { indices: ['spare'], aliases: ['latest'], must_exist: true } },
      ],
    },
  ],
  ['POST /latest/_rollover/spare-new', { conditions: { max_docs: 0, max_age: '0s', max_size: '1b' }, ...template }],
  [
    'PUT /_index_template/spare',
    { index_patterns: ['later-*'], priority: 1, version: 1, composed_of: [], _meta: { a: 1 }, template },
  ],
  ['PUT /_component_template/spare', { version: 1, template }],
  ['PUT /_template/spare', { index_patterns: ['later-*'], order: 1, ...template }],
  ['PUT /_ingest/pipeline/spare', { description: 'a', version: 1, processors: PROCESSORS }],
  ['PUT /_scripts/spare', { script: { lang: 'painless', source: '1' } }],
];
