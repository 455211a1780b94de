/** Processors, each followed by the documents to try them on. Documents that are strings are values of the field `f`. */
type Case = [processors: object | object[], ...docs: (string | object)[]];

const f = { field: 'f' };
const ODD = [{}, { f: null }, { f: 1 }, { f: { a: 'b' } }, { f: ['a ', 'B'] }, { f: ['a', 1] }];
const NESTED = { a: { b: [{ c: 1 }, null, 'x'], n: null }, s: 'text', e: '' };
const PATHS = ['a.b.0.c', 'a.b.1.c', 'a.b.2.c', 'a.b.3', 'a.b.x', 'a.n', 'a.n.x', 's.x', 'q.r', '_source.s', 'a.'];
const NUMBERS = [
  '1',
  '-0x1F',
  '+7',
  '007',
  '1.5',
  ' 1',
  '1e3',
  '2147483648',
  '9223372036854775808',
  'TRUE',
  'x',
  '',
  '1f',
];
const set = (field, value, more = {}) => ({ set: { field, value, ...more } });
const fail = (more = {}) => ({ fail: { message: 'no {{f}}', ...more } });
const NOTE = ['message', 'processor_type', 'processor_tag'].map((name) => set(name, `{{_ingest.on_failure_${name}}}`));

export const PROCESSOR_CASES: Case[] = [
  ...PATHS.flatMap((field): Case[] => [
    [set(field, 2), NESTED],
    [set(field, 2, { override: false }), NESTED],
    [{ append: { field, value: [2, 'x'] } }, NESTED],
    [{ remove: { field } }, NESTED],
    [{ rename: { field, target_field: 't' } }, NESTED],
    [{ rename: { field: 'e', target_field: field, ignore_failure: true } }, NESTED],
    [{ copy: { source_field: field, target_field: 't', remove_source: true } }, NESTED],
    [{ uppercase: { field } }, NESTED],
  ]),
  ...['trim', 'lowercase', 'uppercase', 'urldecode', 'bytes', 'html_strip'].flatMap((type): Case[] => [
    [{ [type]: f }, ' İß\u00a0 ', 'a+%C3%A9%ff', '%4', '%zz1', '7 gb', '<p>a&amp;<b>b</b></p>', ...ODD],
    [{ [type]: { ...f, target_field: 't', ignore_missing: true } }, '1b', {}, { f: null }],
  ]),
  [set('{{f}}', { '{{f}}': ['{{f}}', '{{{f}}}', 1.5, null] }), 'a"b', { f: [1, { a: 2 }] }, {}],
  [set('t', '{{f}}', { ignore_empty_value: true }), 'a', '', {}, { f: null }],
  [[set('_index', '{{_index}}-{{f}}'), set('_id', '{{f}}'), set('_routing', 'r'), set('_ingest.x', 1)], 'a'],
  [{ append: { ...f, value: ['a', 'b', 'b'], allow_duplicates: false } }, 'a', { f: ['b'] }],
  [{ append: { ...f, value: 'a', allow_duplicates: false } }, 'a', 'b'],
  [
    { remove: { field: ['f', '{{g}}'], ignore_missing: true } },
    { f: 1, g: 'h', h: 1 },
    { g: '_index' },
    { g: '_id' },
    {},
  ],
  [{ remove: { exclude_field: ['f', 'a.b'] } }, { f: 1, g: 2, a: { b: 1 } }],
  [{ remove_by_pattern: { field_pattern: ['a*', '*z'] } }, { ab: 1, z: 1, b: { a: 1 } }],
  [{ remove_by_pattern: { exclude_field_pattern: 'a*' } }, { ab: 1, z: 1 }],
  [{ rename: { ...f, target_field: 'f.g' } }, 'a'],
  [{ rename: { ...f, target_field: 't' } }, { f: null }, { f: 1, t: null }],
  [{ rename: { ...f, target_field: 't', override_target: true, ignore_missing: true } }, { f: 1, t: 2 }, {}],
  [{ copy: { source_field: 'f', target_field: '{{t}}' } }, ...['f', 't', '', 'f.x'].map((t) => ({ f: { a: 1 }, t }))],
  ...['integer', 'long', 'float', 'double', 'boolean', 'string', 'auto', 'ip'].map((type): Case => [
    { convert: { ...f, type } },
    ...NUMBERS,
    '::1',
    '1.2.3.4',
    '0.1234567891',
    { f: [1, '2'] },
    { f: 2.5 },
    {},
    { f: null },
  ]),
  ...[',', '\\s+', '', '\\|', '(?i)A', '(?<=,)', ' (?=\\w\\|)', '[^a-z]+', ',*'].flatMap((separator): Case[] => [
    [{ split: { ...f, separator } }, ',a, b|c,,', '', ',', ' a', ...ODD],
    [{ split: { ...f, separator, preserve_trailing: true } }, ',a, b|c,,', ''],
  ]),
  [{ join: { ...f, separator: '-' } }, { f: [1, 2.5, [true], { a: 1 }] }, { f: [] }, ...ODD],
  [{ sort: { ...f, order: 'desc', target_field: 't' } }, { f: ['b', 'B', 'c'] }, { f: [10, 9, 11] }, 'a', {}],
  ...[
    ['\\.', '-'],
    ['(\\w)(?<n>\\d)', '${n}$1$10\\$'],
    ['x*', '-'],
    ['^\\s+|\\s+$', ''],
    ['[^\\p{L}]', '$0$0'],
  ].map(([pattern, replacement]): Case => [{ gsub: { ...f, pattern, replacement } }, ' a1.é.x2 ', '', { f: ['.'] }]),
  [{ json: f }, '{"a":[1.0,9007199254740993]}', '"s"', 'null', 'true', '{', 'word', { f: 1 }, { f: null }, {}],
  [{ json: { ...f, add_to_root: true } }, '{"f":1,"_id":"x"}', '[1]'],
  [{ kv: { ...f, field_split: ' ', value_split: '=' } }, 'a=1 b.c=x=y a=2 d= ', 'a', 'a=1  b=2', ...ODD],
  [
    {
      kv: {
        ...f,
        field_split: '[;&]',
        value_split: ':\\s*',
        target_field: 't',
        prefix: 'p_',
        trim_key: '\\s',
        trim_value: '.',
        strip_brackets: true,
        exclude_keys: ['x'],
      },
    },
    ' a : <.1.>;x:2&b:"(c)"',
  ],
  ...[{}, { trim: true, empty_value: 0 }, { separator: '\t', quote: "'" }].map((more): Case => [
    { csv: { ...f, target_fields: ['a', 'b', 'c'], ...more } },
    ...['1,2,3,4', '1', ' 1 , "a,""b" ,', ',,', '"",x', '"a', 'a"b', '"a"b', "1\t'x\ty'", '', ' ', 'a, ', 'a,'],
  ]),
  [{ dot_expander: { field: 'a.b' } }, { 'a.b': 1 }, { 'a.b': 1, a: { b: 2 } }, { 'a.b': 1, a: 2 }, {}],
  [{ dot_expander: { field: 'a.b', path: 'f' } }, { f: { 'a.b': 1 } }, 'a', {}],
  [{ fingerprint: {} }, { b: { y: [1, 'é'], x: { z: null } }, a: 1.5 }, {}],
  [{ fingerprint: { fields: ['f', 'g.h'], hash_method: 'sha3-256@2.16.0' } }, { f: null, g: { h: true } }, 'a'],
  [{ fingerprint: { exclude_fields: ['f'], hash_method: 'MD5@2.16.0', target_field: 't' } }, { f: 1, g: 2 }],
  ...[
    {},
    { timezone: 'Europe/Amsterdam' },
    { timezone: '-03:30', output_format: 'strict_date_optional_time_nanos' },
  ].map((more): Case => [
    { date: { ...f, formats: ['dd/MM/yyyy', 'MMM d HH:mm:ss', 'ISO8601'], ...more } },
    ...['12/06/2010', 'Mar 7 04:05:06', '2020-02-29T23:59:59.123456+05:00'],
    ...['2020-02-29T10:00', '2020-02-29T10:00:00,5Z', '2020-02-29T10:00:00+0100', '2020-02', 'x', { f: 2020 }, {}],
  ]),
  [
    { date: { ...f, formats: ['UNIX_MS', 'UNIX', 'TAI64N'], timezone: '+01:00' } },
    '1000',
    '1.5',
    '@4000000050d506482dbdf024',
    { f: 1700000000000 },
  ],
  [
    { date: { ...f, formats: ['dd/MMM/yyyy:HH:mm:ss Z', 'HH.mm', 'date'] } },
    '2020-01-02',
    '10/Oct/2000:13:55:36 -0700',
    '10.30',
  ],
  [
    { date: { ...f, formats: ['d MMMM yyyy'], locale: '{{l}}', timezone: '{{z}}' } },
    { f: '1 août 2020', l: 'fr-FR', z: 'UTC' },
  ],
  [{ date_index_name: { ...f, date_rounding: 'M', index_name_prefix: 'p-' } }, '2016-04-25T12:02:01.789Z', 'x'],
  [
    {
      date_index_name: {
        ...f,
        date_rounding: 'd',
        date_formats: ['UNIX'],
        timezone: 'Asia/Tokyo',
        index_name_format: 'yyyy.MM.dd',
      },
    },
    '86000',
  ],
  ...[
    ...['%{a} %{b} %{c}', '%{a->} %{b}', '[%{a}] %{}', '%{+a/2} %{?b} %{+a/1}', '%{a} %{+a} %{+a}', '%{*k} %{&k}'],
    ...['%{a} %{a}', '%{a.b}, %{c} ', '%{a}%{b}', '%{->} %{b}', '%{a} %{b} c'],
  ].map((pattern): Case => [
    { dissect: { ...f, pattern, append_separator: '_' } },
    'a b c',
    'a   b',
    '[x] y',
    'é, ü ',
    'a b ',
    ' ',
    '',
  ]),
  [
    { grok: { ...f, patterns: ['%{INT:a:int} %{NUMBER:b.c:float}(?: %{WORD:d:boolean})?'] } },
    '1 2.5 true',
    '1 2',
    'x',
    ...ODD,
  ],
  [
    {
      grok: {
        ...f,
        patterns: ['b%{X:x}', '(?i)A(?<@y.z>\\h++)'],
        pattern_definitions: { X: '\\d' },
        trace_match: true,
      },
    },
    'b1',
    'af b1',
  ],
  [{ grok: { ...f, patterns: ["(?'a'[^\\S\\n]+)(?<b>[\\s\\S]*)"] } }, 'x\n \t😀\ny'],
  [{ grok: { ...f, patterns: ['%{WORD:w} %{WORD:w}'], capture_all_matches: true } }, 'a b', 'é b c'],
  [
    { grok: { ...f, patterns: ['^(?<q>["\'])(?<s>.*)\\k<q>$', '(?m)<(?<s>.*)>', '(?>a+)(?<t>[[:alpha:]]\\z)'] } },
    'x\n"a\'"\ny',
    '<a\nb>',
    'aaé',
    'aa',
  ],
  [{ foreach: { ...f, processor: { uppercase: { field: '_ingest._value' } } } }, { f: ['a', 'b'] }, { f: ['a', 1] }],
  [
    {
      foreach: {
        ...f,
        processor: {
          foreach: { field: '_ingest._value', processor: { append: { field: 't', value: '{{_ingest._value}}' } } },
        },
      },
    },
    { f: [[1, 2], [3]] },
  ],
  [[{ foreach: { ...f, processor: fail({ tag: 'in' }), tag: 'out', on_failure: NOTE } }], { f: [1] }],
  [[{ convert: { ...f, type: 'long', tag: 't', description: 'd', on_failure: NOTE } }, set('after', 1)], 'x', '1'],
  [[fail({ on_failure: [fail({ tag: 'second', on_failure: NOTE })] }), fail({ ignore_failure: true })], 'a'],
  [[{ drop: {} }, fail()], 'a'],
  [fail(), 'a'],
];

export const SCRIPT_CASES: Case[] = [
  [
    [{ drop: { if: "ctx.f == 'a'" } }, set('t', 1, { if: { source: 'ctx.f?.x == params.p', params: { p: 1 } } })],
    'a',
    { f: { x: 1 } },
    {},
  ],
  [set('t', 1, { if: 'ctx.f.x == 1', ignore_failure: true }), {}],
  [{ script: { source: 'ctx.t = ctx.f * params.n; ctx._index += "x"', params: { n: 2 } } }, { f: 2 }, { f: 2.5 }, {}],
  [{ script: 'ctx.remove("f"); ctx.l = [1L, 2.0f, [:]]' }, 'a'],
];

/** Each is refused when the pipeline is defined. */
export const BAD_PROCESSORS = [
  ...[
    { nonesuch: {} },
    { set: 1 },
    { set: f },
    set('f', 1, { x: 1 }),
    set(1, 1),
    set('f', '{{x'),
    set('f', 1, { on_failure: [] }),
  ],
  ...[
    { trim: { ...f, ignore_missing: 'true' } },
    { remove: {} },
    { remove: { ...f, exclude_field: 'g' } },
    { convert: { ...f, type: 'x' } },
  ],
  ...[
    { remove_by_pattern: { field_pattern: '_a#' } },
    { sort: { ...f, order: 'up' } },
    { json: { ...f, target_field: 't', add_to_root: true } },
  ],
  ...[
    { csv: { ...f, target_fields: [] } },
    { csv: { ...f, target_fields: ['a'], quote: '' } },
    { fingerprint: { hash_method: 'x' } },
  ],
  ...['a', '.a', 'a..b'].map((field) => ({ dot_expander: { field } })),
  ...[[], ['%{NO}'], ['(']].map((patterns) => ({ grok: { ...f, patterns } })),
  { grok: { ...f, patterns: ['%{A}'], pattern_definitions: { A: '%{A}' } } },
  ...[
    { gsub: { ...f, pattern: '[', replacement: '' } },
    { date: { ...f, formats: 'UNIX' } },
    { foreach: { ...f, processor: {} } },
  ],
];

export function simulationOf([processors, ...docs]: Case) {
  const sources = docs.map((doc) => (typeof doc === 'string' ? { f: doc } : doc));
  return { pipeline: { processors: [processors].flat() }, docs: sources.map((_source) => ({ _source })) };
}
