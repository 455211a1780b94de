import { afterAll, describe, test } from 'vitest';
import type { JsonOutputObject } from '../../src/json/value.ts';
import { Random } from '../support/random.ts';
import { ndjson, PREFIX, queryString } from './harness/calls.ts';
import { usePair, type Pair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

/** A route and its body, in which `~` stands for the prefix of the suite's names. */
type Step = string | [route: string, body: JsonOutputObject | string];

/** What each server makes up for itself. */
const OWN = ['uuid', 'index_uuid', 'creation_date', 'version', 'replication', 'store_size_bytes', '_seq_no'];
const NAMES_ONLY = '?sort=n&filter_path=hits.hits._index,hits.hits._id';

function callOf(step: Step) {
  const [route, body] = typeof step === 'string' ? [step] : step;
  const text = typeof body === 'object' ? JSON.stringify(body) : body;
  return { route: route.replaceAll('~', PREFIX), body: text?.replaceAll('~', PREFIX), ignore: OWN };
}

/** Every step is taken, so that a failure shows all that differs and leaves no block behind. */
async function play(pair: Pair, steps: Step[]) {
  await pair.agreeOnAll(steps.map(callOf));
}

function useCleanPair() {
  const pair = usePair();
  afterAll(async () => {
    for (const kind of ['_data_stream', '_index_template', '_component_template', '_template'])
      for (const side of [pair.reference, pair.subject]) await side.send(callOf(`DELETE /${kind}/~*`));
    for (const side of [pair.reference, pair.subject]) await side.send(callOf('DELETE /~*?expand_wildcards=all'));
  });
  return pair;
}

const actions = (...list: JsonOutputObject[]): Step => ['POST /_aliases', { actions: list }];
const numbered = (index: string, from: number): Step => [
  `POST /${index}/_bulk?refresh`,
  ndjson([0, 1, 2].flatMap((k) => [{ index: { _id: `${from + k}` } }, { n: from + k, k }])),
];
const properties = (fields: JsonOutputObject) => ({ mappings: { properties: fields } });

describe('aliases', () => {
  const pair = useCleanPair();
  test('are changed, listed, searched and written through', () =>
    play(pair, [
      ['PUT /~a', { aliases: { '~low': { filter: { term: { k: 0 } }, routing: 'r' }, '~both': {} } }],
      'PUT /~b/_doc/x',
      numbered('~both', 0),
      numbered('~b', 10),
      ['PUT /~b/_alias/~both', { filter: { range: { k: { gte: 1 } } } }],
      actions({ add: { indices: ['~a', '~b'], aliases: ['~high', '~top'], filter: { term: { k: 2 } } } }),
      ...['~low', '~both', '~low,~high', '~low,~a', '~hi*', '~*', '~*,-~a'].map(
        (names) => `GET /${names}/_search${NAMES_ONLY}`,
      ),
      'GET /~high/_count',
      ...['', '/~low', '/~low,~none', '/~none*', '/~*,-~top', '/_all', '/-~low'].map((name) => `GET /~*/_alias${name}`),
      ...['HEAD /_alias/~low', 'HEAD /~b/_alias/~low', 'GET /~low', 'GET /_resolve/index/~*,-~top'],
      ...['PUT /~low/_doc/5', 'PUT /~low/_doc/5?routing=s', 'PUT /~both/_doc/5'].map((route): Step => [
        route,
        { n: 5 },
      ]),
      ...['PUT /~a/_doc/5?require_alias', 'PUT /~none/_doc/5?require_alias'].map((route): Step => [route, { n: 5 }]),
      ['POST /~low/_update/5?require_alias', { doc: { k: 9 } }],
      ['POST /_mget', { docs: ['~low', '~both', '~none'].map((_index) => ({ _index, _id: '5' })) }],
      ...['GET /~low/_doc/5', 'GET /~both/_doc/5', 'DELETE /~low/_doc/5', 'DELETE /~low', 'PUT /~low', 'HEAD /~none'],
      actions({ add: { index: '~b', alias: '~both', is_write_index: true } }),
      ['PUT /~both/_doc/6', { n: 6 }],
      ['PUT /~both/_mapping?write_index_only', { properties: { only: { type: 'long' } } }],
      'GET /~both/_mapping',
      actions({ remove: { index: '~a', alias: '~none' } }),
      actions({ remove: { index: '~a', alias: '~none', must_exist: false } }),
      actions({ remove: { index: '~a', alias: '~low' } }, { remove: { index: '~a', alias: '~no', must_exist: true } }),
      actions({ remove: { index: '~*', alias: '~low' } }, { add: { index: '~b', alias: '~low' } }),
      ...[
        {},
        { add: { index: '~a' } },
        { add: { index: '~a', alias: '~b' } },
        { add: { index: '~low', alias: '~c' } },
      ].map((action) => actions(action)),
      ...[{ filter: { rope: {} } }, { routing: '1,2' }, { rope: 1 }].map((body): Step => ['PUT /~a/_alias/~c', body]),
      ...['DELETE /~a/_alias/~t*', 'DELETE /~a/_alias/~t*', 'PUT /~none*/_alias/~c', 'GET /~*/_alias'],
      actions({ add: { index: '~b', alias: '~a' } }, { remove_index: { index: '~a' } }),
      'GET /~*/_alias',
    ]));
});

describe('names', () => {
  const pair = useCleanPair();
  test('resolve to the same indices and filters', async () => {
    await play(pair, [
      ['PUT /_index_template/~s', { index_patterns: '~stream', data_stream: {} }],
      ['POST /~stream/_create/9?refresh', { '@timestamp': 1, n: 99 }],
      ['PUT /~a1', { aliases: { '~all': {}, '~some': { filter: { term: { k: 1 } } } } }],
      ['PUT /~a2', { aliases: { '~all': {}, '~secret': { is_hidden: true, filter: { term: { k: 2 } } } } }],
      ['PUT /~hidden', { settings: { hidden: true }, aliases: { '~some': { filter: { term: { k: 0 } } } } }],
      ['PUT /~closed', { aliases: { '~shut': {} } }],
      ...['~a1', '~a2', '~hidden', '~closed'].map((index, i) => numbered(index, 10 * i)),
      'POST /~closed/_close',
    ]);
    const random = new Random(SEED, 'names');
    const items = '~a1 ~a2 ~hidden ~closed ~all ~some ~secret ~shut ~stream ~none ~* ~a* ~s* ~*d* ~no* .ds-~*'.split(
      ' ',
    );
    const steps = random.list(200, 200, () => {
      const names = random.list(1, 3, () => random.pick(items));
      if (names.some((name) => name.includes('*')) && random.chance(0.4)) names.push(`-${random.pick(items)}`);
      const options = {
        ignore_unavailable: random.pick([undefined, true]),
        allow_no_indices: random.pick([undefined, undefined, false]),
      };
      // When patterns expand to what is hidden, OpenSearch still chooses the filters as if they did not.
      const [path, states] = random.pick([
        ['_count', [undefined, 'open,closed']],
        ['_settings/index.provided_name', [undefined, 'all', 'open,hidden', 'closed']],
      ]);
      const query = queryString({ ...options, expand_wildcards: random.pick(states), filter_path: '-_shards' });
      return `GET /${names}/${path}${query}`;
    });
    await play(pair, steps);
  });

  test('take date math', () => {
    const name = (text: string) => `~${encodeURIComponent(text)}`.replace(/^~%3C/, '%3C~');
    return play(pair, [
      `PUT /${name('<y-{now/y}>')}`,
      [`PUT /${name('<y-{now/y+1y{yyyy-MM|+12:00}}>')}/_doc/1`, {}],
      `GET /${name('<y-{now/y+1y{yyyy-MM|+12:00}}>')}/_doc/1`,
      ...['<y-{now/y}>', '<y-{now/y-9y}>', '<y-{now>', '<y-}>', '<y-{rope}>', '<y-{now{}}>'].map(
        (text) => `GET /${name(text)}/_mapping`,
      ),
    ]);
  });
});

describe('templates', () => {
  const pair = useCleanPair();
  const rule = (name: string, type: string) => ({ [name]: { match: `${name}*`, mapping: { type } } });
  const weaker = {
    settings: { number_of_replicas: 0, refresh_interval: '5s' },
    mappings: {
      _meta: { a: 1 },
      dynamic_templates: [rule('x', 'long'), rule('y', 'long')],
      properties: { k: { type: 'keyword', ignore_above: 3 }, o: { properties: { a: { type: 'long' } } } },
    },
    aliases: { '{index}-all': {}, '~every': { routing: '1' } },
  };
  const stronger = {
    settings: { refresh_interval: '7s', 'query.default_field': ['k', 'o.*'], 'routing.allocation.exclude.rack': 'x' },
    mappings: {
      _meta: { b: 1 },
      dynamic_templates: [rule('z', 'long'), rule('x', 'text')],
      properties: { k: { type: 'keyword', index: false }, 'o.b': { type: 'long' } },
    },
    aliases: { '~every': {} },
  };

  test('of the legacy kind merge by order', () =>
    play(pair, [
      ['PUT /_template/~strong', { index_patterns: ['~l-*', '~m'], order: 2, ...stronger }],
      ['PUT /_template/~weak', { index_patterns: '~l*', ...weaker }],
      ['PUT /_template/~weak?create', { index_patterns: '~l*' }],
      ...['~*', '~weak?flat_settings', '~none', '~none*'].map((name) => `GET /_template/${name}`),
      ['PUT /~l-1', { settings: { number_of_replicas: 2 }, ...properties({ k: { type: 'text' } }) }],
      ['PUT /~l-2/_doc/1', { xa: 1, ya: 2 }],
      'GET /~l-*',
      ...[{}, { index_patterns: '_a' }, { rope: 1 }].map((body): Step => ['PUT /_template/~bad', body]),
      ...[{ settings: { rope: 1 } }, properties({ a: { type: 'rope' } }), { mappings: { _doc: {} } }].map(
        (body): Step => ['PUT /_template/~bad', { index_patterns: '~bad*', ...body }],
      ),
      ...['HEAD /_template/~weak', 'DELETE /_template/~weak', 'DELETE /_template/~weak', 'HEAD /_template/~weak'],
    ]));

  test('are composed, and the highest priority wins', () =>
    play(pair, [
      ['PUT /_component_template/~weak', { template: weaker, _meta: { by: 'crew' } }],
      ['PUT /_index_template/~t', { index_patterns: '~c*', composed_of: ['~weak', '~none'] }],
      ['PUT /_index_template/~t', { index_patterns: '~c*', composed_of: ['~weak'], template: stronger }],
      ['PUT /_index_template/~u', { index_patterns: '~*c' }],
      ['PUT /_index_template/~u', { index_patterns: '~cc*', priority: 1 }],
      ...['~t', '~none', '~none*'].map((name) => `GET /_index_template/${name}`),
      ...['GET /_component_template/~*', 'DELETE /_component_template/~weak', 'POST /_index_template/_simulate'],
      ...['~c1', '~cc', '~none'].map((name) => `POST /_index_template/_simulate_index/${name}`),
      'POST /_index_template/_simulate/~u',
      ['POST /_index_template/_simulate_index/~c1', { index_patterns: '~c1', priority: 5, composed_of: ['~weak'] }],
      ['PUT /~c1', properties({ k: { type: 'text' } })],
      ['PUT /~c2/_doc/1', { xa: 1, ya: 2 }],
      ...['PUT /~cc', 'GET /~c*'],
      ...[{ priority: -1 }, { template: properties({ a: { type: 'rope' } }) }, { rope: 1 }].map((body): Step => [
        'PUT /_index_template/~bad',
        { index_patterns: '~bad*', ...body },
      ]),
      ...['DELETE /_index_template/~*', 'DELETE /_index_template/~t', 'DELETE /_component_template/~weak'],
    ]));
});

describe('an index', () => {
  const pair = useCleanPair();
  test('backs a data stream', () =>
    play(pair, [
      'PUT /_data_stream/~s',
      ['PUT /_index_template/~s', { index_patterns: '~s*', data_stream: { timestamp_field: { name: 'at.time' } } }],
      ...['PUT /~s', 'PUT /_data_stream/~s', 'PUT /_data_stream/~s', 'PUT /_data_stream/~sS', 'GET /~s'],
      ...['~s/_create/1', '~s/_doc/2', '~s/_create/3?routing=r', '.ds-~s-000001/_doc/4', '~s2/_create/5'].map(
        (path): Step => [`PUT /${path}`, { at: { time: 1000 } }],
      ),
      ['PUT /~s/_create/6', {}],
      ['POST /.ds-~s-000001/_update/1', { doc: { n: 1 } }],
      ...['POST /~s/_rollover', 'POST /~s/_rollover/~x', 'POST /~s/_rollover', 'POST /~s*/_refresh', 'GET /~s*/_count'],
      ...[
        'DELETE /.ds-~s-000003',
        'DELETE /.ds-~s-000002',
        'POST /.ds-~s-000003/_close',
        'DELETE /~s',
        'GET /~s/_doc/1',
      ],
      ...['GET /_data_stream/~*', 'GET /_data_stream/~none', 'GET /_resolve/index/~s,.ds-~*', 'PUT /~s/_alias/~x'],
      'GET /_data_stream/~s/_stats?filter_path=-total_store_size_bytes,-*.maximum_timestamp',
      ...['DELETE /_index_template/~s', 'DELETE /_data_stream/~s*', 'GET /.ds-~*', 'DELETE /_index_template/~s'],
    ]));

  test('rolls over', () =>
    play(pair, [
      ['PUT /~r-9', { aliases: { '~moves': { filter: { term: { k: 1 } } }, '~stays': { is_write_index: true } } }],
      numbered('~moves', 0),
      ['POST /~moves/_rollover', { conditions: { max_docs: 4, max_age: '24h', max_size: '5120mb' } }],
      ['POST /~moves/_rollover?dry_run', { conditions: { max_docs: 3 } }],
      ['POST /~moves/_rollover', { conditions: { max_docs: 3, max_age: '90m' }, aliases: { '~more': {} } }],
      ['POST /~moves/_rollover', { conditions: { max_rope: 3 } }],
      ...['POST /~stays/_rollover', 'POST /~stays/_rollover/~rx', 'POST /~stays/_rollover', 'POST /~r-9/_rollover'],
      ...['POST /~none/_rollover', 'GET /~r*/_alias'],
      ['PUT /%3C~d-%7Bnow%2Fy%7D-1%3E', { aliases: { '~dated': {} } }],
      ...['POST /~dated/_rollover', 'GET /~dated/_settings'],
    ]));

  test('is closed, blocked and resized', () =>
    play(pair, [
      ['PUT /~i', { settings: { number_of_shards: 4, max_result_window: 77 } }],
      numbered('~i', 0),
      ['PUT /~i/_settings', { codec: 'best_compression' }],
      ...[
        'POST /~i/_close',
        'POST /~i/_close',
        'GET /~i/_count',
        'GET /~i/_doc/1',
        'DELETE /~i/_doc/1',
        'POST /~i/_flush',
      ],
      ['PUT /~i/_settings', { codec: 'best_compression' }],
      ['PUT /~i/_settings', { number_of_shards: 2 }],
      ['PUT /~i/_settings?preserve_existing', { max_result_window: 5, priority: 5 }],
      ...['GET /~i/_settings', 'POST /~i*/_open', 'GET /~i/_settings/index.max_res*,index.codec?flat_settings'],
      ...['read', 'metadata', 'read_only', 'read_only_allow_delete', 'write']
        .flatMap((block): Step[] => [
          ['PUT /~i/_settings', { [`index.blocks.${block}`]: true }],
          ...['GET /~i/_count', 'GET /~i/_doc/1', 'DELETE /~i/_doc/7', 'GET /~i/_mapping', 'PUT /~i/_alias/~j'],
          'POST /~i/_cache/clear',
          ['PUT /~i/_settings', { [`index.blocks.${block}`]: null }],
        ])
        .map((step) => (step === 'DELETE /~i/_doc/7' ? `${step}?filter_path=error,result` : step)),
      ...['PUT /~i/_block/write', 'PUT /~i/_block/write', 'PUT /~i/_block/rope'],
      ...[
        ['shrink', 3],
        ['shrink', 8],
        ['shrink', 2],
        ['split', undefined],
        ['split', 6],
        ['split', 8],
        ['clone', 2],
        ['clone', undefined],
      ].map(([kind, shards]): Step => [
        `POST /~i/_${kind}/~i-${kind}`,
        { settings: { 'index.number_of_shards': shards, 'index.blocks.write': null }, aliases: { '~copies': {} } },
      ]),
      ...['POST /~i/_clone/~i-clone', 'GET /~copies/_count', 'GET /~i-clone/_doc/1?filter_path=_source'],
      'GET /~copies/_settings/index.number*,index.max*,index.resize.source.name',
    ]));

  test('requires routing and shows stored fields', () =>
    play(pair, [
      ['PUT /~g', { mappings: { _routing: { required: true }, properties: { a: { type: 'keyword', store: true } } } }],
      ...['', '?routing=r'].flatMap((query): Step[] => [
        [`PUT /~g/_doc/1${query}`, { a: 'x', b: 1 }],
        `GET /~g/_doc/1${query}`,
        [`POST /~g/_mget${query}`, { docs: [{ _id: 1 }, { _id: 1, stored_fields: ['a'] }] }],
        `DELETE /~g/_doc/2${query}`,
      ]),
      ...['a', 'b', 'a,_source', 'a&_source=b'].map((fields) => `GET /~g/_doc/1?routing=r&stored_fields=${fields}`),
      ['PUT /~h', properties({ a: { type: 'text', copy_to: 'a.raw', fields: { raw: { type: 'keyword' } } } })],
    ]));
});
