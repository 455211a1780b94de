import { expect, test } from 'vitest';
import { Random } from '../support/random.ts';
import { each, fields, storiesFor } from './field-story.ts';
import { createIndex, ndjson, PREFIX } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';
import { hitsOf } from './harness/ties.ts';

const pair = usePair();
const story = storiesFor(pair, 'geo');

const SPELLINGS = [
  ...[
    { lat: 41.12, lon: '-71.34' },
    '41.12, -71.34',
    '41.12,-71.34,5',
    'drm3btev3e86',
    'u0',
    [-71.34, 41.12],
    [1, 2, 3],
  ],
  ...['POINT (-71.34 41.12)', 'point(1 2 3)', { type: 'Point', coordinates: [180, 90] }, { geohash: 'u0' }],
  ...[
    [
      [1, 2],
      [-180, -90],
    ],
    ['3,4', { lat: 5, lon: 6 }],
    null,
    [],
  ],
];
const MALFORMED = [
  { lat: 100, lon: 10 },
  '10,370',
  { lat: 1 },
  { lat: 1, lon: 2, x: 3 },
  { lat: 'x', lon: 2 },
  'U0',
  '',
  5,
  '1,x',
];
const shown = [{ docvalue_fields: ['a'] }, { stored_fields: ['a'] }, { aggs: { a: { value_count: { field: 'a' } } } }];

// OpenSearch leaves out the stand-in for null.
const shownAs = (format) => ({
  fields: [{ field: 'a', format }],
  query: { bool: { must_not: { ids: { values: ['0-13'] } } } },
});

story('spellings', fields({ a: { type: 'geo_point', store: true, null_value: [7, 8] } }), {
  documents: each('a', [...SPELLINGS, ...MALFORMED, { type: 'Line', coordinates: [1, 2] }, 'POINT (1)']),
  searches: [...shown, shownAs(undefined), shownAs('wkt'), { sort: 'a' }, { query: { term: { a: 'u0' } } }],
});

story('malformed points', fields({ a: { type: 'geo_point', ignore_malformed: true, ignore_z_value: false } }), {
  documents: each('a', [...MALFORMED, '1,2,3']),
  searches: shown,
});

const box = (a, more = {}) => ({ geo_bounding_box: { a, ...more } });
const circle = (distance, more = {}) => ({ geo_distance: { a: '41,-71', distance, ...more } });

story('options of queries', fields({ a: { type: 'geo_point' }, k: { type: 'keyword' } }), {
  documents: each('a', SPELLINGS),
  queries: [
    ...[
      box({ top: 42, left: -72, bottom: 2, right: 2 }, { boost: 2, _name: 'n', type: 'indexed' }),
      box({ wkt: 'BBOX (-72, 2, 42, 2)' }),
    ],
    ...[box({ top_right: [2, 42], bottom_left: 'POINT (-72 2)' }), box({ topLeft: '42,-72', bottomRight: '2,2' })],
    ...[box({ top_left: 'dr', bottom_right: 'dr' }), box({ top_left: '90,170', bottom_right: '-90,-170' })],
    ...['strict', 'COERCE', 'x'].map((validation_method) =>
      box({ top: 50, bottom: 0, left: 280, right: 365 }, { validation_method }),
    ),
    box({ top: 90, bottom: -90, left: -100, right: 260 }, { validation_method: 'coerce' }),
    ...[
      box({ top: 1, bottom: 2, left: 1, right: 2 }),
      box({ top: 2, bottom: 1, left: 1, right: 1 }),
      box({ top: 1 }),
      box({ x: 1 }),
    ],
    ...[box({ wkt: 'POINT (1 2)' }), box({ wkt: 'BBOX (1, 2, 4, 3)', top: 1 })],
    ...['31km', '32km', '20mi', 40_000, '17.5nmi', '30000km', '0km', 'x', undefined].map((distance) =>
      circle(distance),
    ),
    ...[circle(32, { unit: 'km', distance_type: 'plane' }), circle('1km', { a: '91,0' }), circle('1km', { b: '1,1' })],
    circle('50km', { a: '41,289', validation_method: 'coerce' }),
    ...['x', 'k'].flatMap((field) =>
      [true, false].map((ignore_unmapped) => ({ geo_distance: { [field]: '1,1', distance: 1, ignore_unmapped } })),
    ),
    ...[
      ['0,0', '9,0'],
      ['0,0', '9,0', '0,0'],
      ['0,0', '9,0', '9,9', '0,0'],
      ['0,0', '99,0', '9,9'],
    ].map((points) => ({ geo_polygon: { a: { points } } })),
    { distance_feature: { field: 'a', origin: [-71, 41], pivot: '10km', boost: 3 } },
    { distance_feature: { field: 'k', origin: 'a', pivot: '1' } },
    ...['min', 'avg'].map((multi_value_mode) => ({
      function_score: {
        gauss: { a: { origin: { lat: 4, lon: 4 }, scale: '3000km', offset: '100km' }, multi_value_mode },
      },
    })),
  ],
  searches: [{ x: '1,1' }, { x: '1,1', ignore_unmapped: true }, { a: '1,1', mode: 'sum' }, { a: '1,1', unit: 'x' }].map(
    (_geo_distance) => ({ sort: [{ _geo_distance }, '_id'] }),
  ),
});

test('generated points, regions and sorts', async () => {
  const random = new Random(SEED, 'geo');
  const index = `${PREFIX}geo-generated`;
  const point = () => ({ lat: random.int(-9000, 9000) / 100, lon: random.int(-18_000, 18_000) / 100 });
  const documents = random.list(400, 400, (n) => [{ index: { _id: `${n}` } }, { n, a: random.list(0, 3, point) }]);
  await pair.succeed(createIndex(index, fields({ a: { type: 'geo_point' }, n: { type: 'integer' } })));
  await pair.succeed({ route: `POST /${index}/_bulk?refresh`, body: ndjson(documents.flat()) });
  const route = `POST /${index}/_search?_source=false&size=400`;
  const queries = random.list(25, 25, () => {
    const [top_left, bottom_right] = [point(), point()].sort((a, b) => b.lat - a.lat);
    return [
      box({ top_left, bottom_right }),
      circle(`${random.int(1, 140) ** 2}km`, { a: point() }),
      { geo_polygon: { a: { points: random.list(3, 3, point) } } },
    ];
  });
  await pair.agreeOnAll(queries.flat().map((query) => ({ route, body: { query, sort: 'n' } })));

  // Lucene takes its cosines from a table, so distances agree only nearly.
  for (let round = 0; round < 12; round++) {
    const _geo_distance = {
      a: random.chance(0.5) ? point() : random.list(1, 3, point),
      order: random.pick(['asc', 'desc']),
      mode: random.sometimes(0.6, ['min', 'max', 'avg', 'median']),
      unit: random.sometimes(0.5, ['km', 'mi']),
      distance_type: random.sometimes(0.5, ['arc', 'plane']),
    };
    const call = { route, body: { sort: [{ _geo_distance }, 'n'] } };
    const expected = hitsOf((await pair.agree({ ...call, ignore: ['sort'] })).body);
    for (const [i, { sort }] of hitsOf((await pair.subject.send(call)).body).entries())
      if (sort[0] !== expected[i].sort[0]) expect(sort[0] / expected[i].sort[0]).toBeCloseTo(1, 6);
  }
});
