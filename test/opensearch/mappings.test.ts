import { describe } from 'vitest';
import type { JsonOutputObject } from '../../src/json/value.ts';
import { each, fields, storiesFor } from './field-story.ts';
import { usePair } from './harness/pair.ts';

const story = storiesFor(usePair(), 'mappings');

const KEYWORD = { type: 'keyword' };
const TEXT = { type: 'text' };
const templates = (...bodies: JsonOutputObject[]) => ({
  dynamic_templates: bodies.map((body, i) => ({ [`t${i}`]: body })),
});
const EVERY_KIND = { s: 'a b', l: 1, d: 1.5, b: true, t: '2020-02-29', u: '2020/02/29', o: { s: 'c' }, n: null, e: [] };

describe('dynamic templates', () => {
  for (const kind of ['string', 'long', 'double', 'boolean', 'date', 'object', 'binary', '*']) {
    const mapping = kind === 'object' ? { dynamic: false } : { type: '{dynamic_type}', meta: { by: '{name}' } };
    story(kind, templates({ match_mapping_type: kind, mapping }), {
      documents: [EVERY_KIND],
    });
  }
  story(
    'names and paths',
    templates(
      { match: 'n_*', unmatch: '*_raw', match_mapping_type: 'string', mapping: { type: 'long' } },
      { path_match: 'a.*', path_unmatch: '*.skip', match_mapping_type: 'string', mapping: KEYWORD },
      {
        match: '*_k',
        match_mapping_type: '*',
        match_pattern: 'simple',
        mapping: { ...KEYWORD, fields: { '{name}': TEXT } },
      },
      { match: 'bare', mapping: { index: false } },
    ),
    {
      documents: [
        { n_a: '5', n_raw: '5', a: { n_b: '6', x: 'X y', skip: 'z', 'c.d': 'e' }, 'a.f': 'g', b_k: [1, 2.5, 'x'] },
        ...[{ n_bad: 'x' }, { c_k: { a: 1 } }, { 'd_k.a': 1 }, { bare: 'x' }, { p: { bare: 1.5 } }, { $$_k: 'x' }],
      ],
      queries: [{ term: { 'a.x': 'X y' } }, { range: { n_a: { gt: 4 } } }, { match: { 'b_k.b_k': 'X' } }],
    },
  );
  story(
    'objects',
    templates(
      { match: 'off', mapping: { type: 'object', enabled: false } },
      { match: 'tight', match_mapping_type: 'object', mapping: { dynamic: 'strict', ...fields({ a: KEYWORD }) } },
      { match: 'own', match_mapping_type: 'object', mapping: fields({ a: KEYWORD }) },
    ),
    {
      documents: [
        ...[{ off: { a: 1 } }, { x: { off: [{ a: 1 }, { a: 'b' }] } }, { tight: { a: 1, b: 2 } }, { tight: { a: 1 } }],
        ...[{ own: { a: 1, b: 2, own: { a: 3, c: 4 } } }, { y: { own: { a: 1 } } }, { 'z.tight.b': 1 }],
      ],
      queries: [{ term: { 'own.own.a': '3' } }, { term: { 'own.own.c': 4 } }, { term: { 'y.own.a': '1' } }],
    },
  );
  story(
    'mappings that fail when they are used',
    templates(
      { match: 'a', mapping: { type: 'rope' } },
      { match: 'b', mapping: { ...KEYWORD, colour: 'red' } },
      { match: 'c', mapping: { ...TEXT, analyzer: '{name}' } },
      { match: 'd', mapping: { ...KEYWORD, index: 'maybe' } },
    ),
    { documents: [{ a: 'x' }, { b: 'x' }, { c: 'x' }, { d: 'x' }, { e: 'x' }] },
  );
  story(
    'dates',
    templates(
      { match: 'own*', mapping: { type: 'date', format: 'yyyy/MM/dd||yyyy-MM-dd' } },
      { match: 'sub*', mapping: { ...KEYWORD, fields: { date: { type: 'date' } } } },
    ),
    { documents: [{ own1: '2020/02/29' }, { own2: '2020-02-29' }, { sub1: '2020/02/29' }, { sub2: '2020-02-29' }] },
  );
  story('updates', templates({ match: 'a*', mapping: KEYWORD }), {
    documents: [{ a: 1 }],
    updates: [fields({ b: TEXT }), templates({ match: 'c*', mapping: TEXT }), templates(), { dynamic_templates: {} }],
  });
  story(
    'numeric detection',
    { numeric_detection: true, ...templates({ match_mapping_type: 'long', mapping: { type: 'short' } }) },
    {
      documents: [
        { a: '5', b: '5.5', c: 70_000 },
        { a: '5', b: '5.5' },
      ],
    },
  );
});

describe('dynamic_date_formats', () => {
  const documents = [{ a: '02/29/2020', b: '2020-02-29', c: '2020/02/29', d: '20200229', e: '29.02.2020' }];
  for (const formats of [
    ['MM/dd/yyyy', 'basic_date'],
    'dd.MM.yyyy||MM/dd/yyyy',
    ['strict_date_optional_time'],
    [],
    'none',
  ]) {
    story(
      JSON.stringify(formats),
      { dynamic_date_formats: formats },
      {
        documents,
        updates: [fields({ f: TEXT }), { dynamic_date_formats: ['yyyy'] }],
      },
    );
  }
});

describe('copy_to', () => {
  story(
    'mapped fields',
    fields({
      a: { ...TEXT, copy_to: 'all' },
      b: { ...KEYWORD, ignore_above: 3, null_value: 'nil', copy_to: ['all', 'o.k', 'b'] },
      n: { type: 'double', copy_to: ['all', 'whole'] },
      all: { ...TEXT, copy_to: 'o.k', fields: { raw: KEYWORD } },
      whole: { type: 'byte', null_value: 9 },
      o: fields({ k: KEYWORD, f: { type: 'boolean', copy_to: 'all' }, t: { type: 'date', copy_to: [] } }),
    }),
    {
      documents: [
        ...[{ a: 'red ship', b: ['blue', 'é\n'] }, { all: 'red', n: [1.5, null] }, { n: 300 }, { b: null }],
        ...[{ o: { f: true } }, { a: { b: 1 } }, { b: 'red', a: 'ship' }],
      ],
      queries: [{ match: { all: 'red blue true 1.5' } }, { match_phrase: { all: 'red ship' } }],
      searches: ['all.raw', 'o.k', 'whole', 'b'].map((field) => ({ aggs: { a: { terms: { field } } } })),
    },
  );
  for (const dynamic of [true, false, 'strict']) {
    story(
      `new fields, dynamic: ${dynamic}`,
      { dynamic, ...fields({ a: { ...KEYWORD, copy_to: ['x', 'o.p.y'] }, n: { type: 'long', copy_to: 'z' } }) },
      { documents: [{ a: ['ship', 'dock'] }, { n: 5 }], queries: [{ match: { 'o.p.y': 'dock' } }, { term: { z: 5 } }] },
    );
  }
  story(
    'from a template',
    templates({ match_mapping_type: 'string', mapping: { ...TEXT, copy_to: ['all', '{name}_copy'] } }),
    { documents: [{ a: 'red', o: { b: 'ship' } }, { a: 'ship' }], queries: [{ match: { all: 'ship' } }] },
  );
  story('an object that is not enabled', fields({ a: { ...KEYWORD, copy_to: 'o.b' }, o: { enabled: false } }), {
    documents: [{ a: 'v' }, { o: { b: 'v' } }],
    queries: [{ match: { 'o.b': 'v' } }],
  });
  story(
    'bad targets',
    fields(Object.fromEntries(['_id', 'x', 'a0.b.c', 'y..z'].map((to, i) => [`a${i}`, { ...KEYWORD, copy_to: to }]))),
    { documents: [{ a0: 'v' }, { x: { b: 1 } }, { a2: 'v' }, { a3: 'v' }] },
  );
  story('updates', fields({ a: { ...KEYWORD, copy_to: 'b' }, b: KEYWORD, c: KEYWORD }), {
    documents: [{ a: 'v' }],
    updates: [
      ...[{ copy_to: 'c' }, {}, { copy_to: 'a.b' }].map((options) => fields({ a: { ...KEYWORD, ...options } })),
      fields({ a: { ...KEYWORD, copy_to: 'o' }, o: { type: 'object' } }),
    ],
    queries: [{ term: { b: 'v' } }, { term: { c: 'v' } }],
  });
});

describe('ignore_malformed', () => {
  const types = [{ type: 'byte' }, { type: 'long', coerce: false }, { type: 'float' }, { type: 'date' }];
  const values = [1, 'x', '', '2', 2.5, 300, true, [3, 'x', 'y'], null, 1e40, '2020-02-29'];
  for (const type of [...types, { type: 'scaled_float', scaling_factor: 10 }]) {
    const a = { ...type, ignore_malformed: true, fields: { raw: KEYWORD } };
    story(type.type, fields({ a, o: fields({ a }) }), {
      documents: [...each('a', values), { a: 'x', o: { a: 'x' } }],
      updates: [false, undefined].map((given) => fields({ a: { ...a, ignore_malformed: given } })),
      queries: [
        ...['a', 'a.raw', '_ignored'].map((field) => ({ exists: { field } })),
        ...[{ term: { _ignored: 'a' } }, { terms: { _ignored: ['o.a'] } }, { match: { _ignored: 'o.a' } }],
      ],
      searches: [{ aggs: { a: { terms: { field: '_ignored' } } } }, { sort: '_ignored' }],
    });
    // OpenSearch reads the members of an object in a scaled_float as if they were the document's.
    if (type.type === 'scaled_float') continue;
    story(`${type.type} and objects`, fields({ a, b: KEYWORD, c: { ...a, fields: undefined } }), {
      documents: [{ a: { x: 1 }, b: 'v' }, { a: {} }, { c: [1, { x: { y: 1 } }, 2], b: 'v' }],
      queries: [{ exists: { field: '_ignored' } }, { term: { b: 'v' } }],
    });
  }
});

describe('scaled_float', () => {
  const values = [0, 0.07, 0.004, 0.005, -0.005, -0.015, 79.99, '1.005', 1e12, 1e30, null, '', [2.5, 3.333], 'x', true];
  const bounds = [0, 0.004, 0.07, 0.071, -0.011, '79.99', 79.994, 1e30, 'x'];
  for (const factor of [100, 1, 0.3, '7']) {
    const a = { type: 'scaled_float', scaling_factor: factor, null_value: '4' };
    story(`by ${factor}`, fields({ a }), {
      documents: each('a', values),
      queries: bounds.flatMap((bound) => [
        { term: { a: bound } },
        ...['gt', 'gte', 'lt', 'lte'].map((comparison) => ({ range: { a: { [comparison]: bound } } })),
      ]),
      searches: [{ sort: 'a' }, { aggs: { a: { terms: { field: 'a' } }, b: { max: { field: 'a' } } } }],
    });
  }
  const a = { type: 'scaled_float', scaling_factor: 10 };
  story('updates', fields({ a }), {
    documents: [{ a: '1' }],
    updates: [{ scaling_factor: 5 }, { coerce: false }, { coerce: true }, { scaling_factor: undefined }].map(
      (options) => fields({ a: { ...a, ...options } }),
    ),
  });
});

story('half_float', fields({ a: { type: 'half_float', null_value: 0.1 } }), {
  documents: each('a', [0.1, 2049, 2051, -2049, 65_519, 65_520, 3e-8, 1e-9, 6.1e-5, null, '1.5', 'Infinity', [1, 0.3]]),
  queries: [0.1, 0.0999755859375, 2049, 2048, 6e-8, 65_510, 70_000].flatMap((bound) => [
    ...[{ term: { a: bound } }, { terms: { a: [bound, 1] } }],
    ...['gt', 'gte', 'lt', 'lte'].map((comparison) => ({ range: { a: { [comparison]: bound } } })),
  ]),
  searches: [{ sort: 'a' }, { aggs: { a: { terms: { field: 'a' } } } }],
});

describe('norms and index_options', () => {
  story(
    'scores',
    fields({
      a: { ...TEXT, norms: false },
      b: { ...TEXT, norms: true, index_options: 'offsets' },
      c: { ...TEXT, index_options: 'positions' },
      k: { ...KEYWORD, norms: false, index_options: 'docs' },
    }),
    {
      documents: ['red', 'red red ship', ['a red ship', 'at the dock'], '', 'ship'].map((a) => ({ a, b: a })),
      updates: [fields({ a: TEXT }), fields({ b: TEXT })],
      queries: [
        ...['a', 'b'].flatMap((field) => [
          { match: { [field]: 'red ship' } },
          { match_phrase: { [field]: 'red ship' } },
        ]),
        { exists: { field: 'a' } },
      ],
    },
  );
});

story(
  'options that change nothing',
  { _source: { enabled: true, excludes: [] }, _routing: { required: false }, _meta: { a: [1] } },
  { updates: [{ _source: {}, _routing: {} }, { _source: { enabled: 'true' } }, { _source: { colour: 'red' } }] },
);

story('a prefix without words', fields({ a: TEXT }), {
  documents: [{ a: 'keel' }],
  queries: [
    { query_string: { query: 'keel AND %*', fields: ['a'], analyze_wildcard: true } },
    { simple_query_string: { query: 'keel + %*', fields: ['a'], analyze_wildcard: true } },
  ],
});
