import { beforeAll, describe, expect, test } from 'vitest';
import { asRemote, buildIndex, mergedInOrder, searchIn } from '../../../test/support/index-fixture.ts';
import { plainAggregations } from '../../../test/support/plain-aggregations.ts';
import {
  essentials,
  FIELDS,
  NAMES,
  randomDoc,
  randomMetric,
  randomTree,
  searchInParts,
  someValue,
} from '../../../test/support/random-aggregations.ts';
import { Random } from '../../../test/support/random.ts';
import { stringifyJson } from '../../json/stringify.ts';

const properties = {
  ...Object.fromEntries(NAMES.map((name) => [name, { type: FIELDS[name].type }])),
  unused: { type: 'long' },
};
const source = new Random('documents for turbo');
const docs = source.shuffled(Array.from({ length: 7000 }, (_, id) => randomDoc(source, id)));
const segments = [docs.slice(0, 4500), docs.slice(4500, 6998), docs.slice(6998)];

/** Sort keys, of which so many are cluster keys, and the paths that some aggregation must take. */
const LAYOUTS = [
  [['time'], 0, ['search', 'summaries']],
  [['run', 'small', 'time'], 2, ['runs', 'search', 'summaries']],
  [['unused', 'scattered', 'serial'], 2, ['runs', 'search']],
  [['rare', 'word', 'wide'], 0, ['search']],
  [['tag', 'run', 'price'], 3, ['summaries']],
];

function randomQuery(random, keys) {
  const field = random.pick(['time', 'serial', 'small', 'scattered', ...keys.filter((key) => key === 'rare')]);
  const [gte, lte] = [someValue(random, field), someValue(random, field)].sort((a, b) => a - b);
  const range = [
    { range: { [field]: { gte, lte } } },
    (doc) => [doc[field] ?? []].flat().some((value) => value >= gte && value <= lte),
  ];
  return random.pick([
    [{ match_all: {} }, () => true],
    range,
    range,
    [{ bool: { filter: [range[0], { term: { run: 'run-1' } }] } }, (doc) => range[1](doc) && doc.run === 'run-1'],
    [{ bool: { must_not: { term: { word: 'w7' } } } }, ({ word }) => !word.includes('w7')],
  ]);
}

const pathsIn = (nodes = []) =>
  nodes.flatMap(({ debug, children }) => [
    ...Object.keys(debug.documents_by_path).filter((path) => debug.documents_by_path[path] > 0),
    ...pathsIn(children),
  ]);

describe.each(LAYOUTS)('sorted by %j', (keys, clusterCount, paths) => {
  const chance = new Random('layout', keys.join());
  const sort = {
    field: keys,
    order: keys.map(() => chance.pick(['asc', 'desc'])),
    missing: keys.map(() => chance.pick(['_first', '_last'])),
  };
  const settings = { sort, 'cluster.field': keys.slice(0, clusterCount), 'search.turbo.enabled': true };
  const isDeleted = (id) => id > 4000 && id % 211 === 0;
  const live = docs.filter((_, id) => !isDeleted(id));
  const indices = [];
  beforeAll(async () => {
    indices.push(buildIndex({ properties, settings, segments, isDeleted }));
    indices.push(await mergedInOrder(indices[0]));
  });

  test('aggregations equal a plain loop', async () => {
    const taken = new Set();
    for (let round = 0; round < 24; round++) {
      const random = new Random(keys.join(), round);
      const favourites = keys.filter((key) => !['unused', 'time', 'serial'].includes(key));
      const steps = {
        [keys.includes('time') ? 'date_histogram' : 'histogram']: keys.includes('time')
          ? { field: 'time', calendar_interval: 'week' }
          : { field: keys.includes('rare') ? 'rare' : 'serial', interval: keys.includes('rare') ? 1 : 900 },
      };
      const aggs = {
        a: randomTree(random, random.pick([1, 2, 3]), true, favourites),
        b: { ...steps, aggs: { c: randomMetric(random) } },
        d: randomMetric(random),
      };
      const [query, matches] = randomQuery(random, keys);
      const body = { size: 0, query, aggs, track_total_hits: true };
      const index = random.pick(indices);
      const expected = plainAggregations(aggs, live.filter(matches), docs);
      const found = await searchIn(
        round % 2 ? asRemote(index) : index,
        { ...body, profile: true },
        { maxBuckets: 1e6 },
      );
      expect(essentials(found.aggregations), stringifyJson(body)).toEqual(expected);
      expect(found.hits.total.value).toBe(live.filter(matches).length);
      for (const path of pathsIn(found.profile.shards[0].aggregations)) taken.add(path);
      if (round % 4 === 0)
        expect(essentials(await searchInParts(index, body, 2)), stringifyJson(body)).toEqual(expected);
    }
    expect([...taken]).toEqual(expect.arrayContaining(paths));
  });

  test('documents stand in the order of the keys, and a search by them finds what one without the order does', async () => {
    const byKeys = keys.map((key, i) => ({ [key]: { order: sort.order[i], missing: sort.missing[i] } }));
    const plain = buildIndex({ properties, segments, isDeleted });
    const hitsOf = async (index, body) => (await searchIn(index, body)).hits.hits;
    const all = await hitsOf(plain, { size: 7000, sort: byKeys });
    const stored = await hitsOf(indices[1], { size: 7000, sort: '_doc' });
    expect(stored.map(({ _id, _source }) => [_id, _source])).toEqual(all.map(({ _id, _source }) => [_id, _source]));
    const body = {
      query: { term: { tag: 'b' } },
      from: 5,
      size: 30,
      sort: byKeys.slice(0, 2),
      track_total_hits: false,
    };
    const sortValues = async (index) => (await hitsOf(index, body)).map((hit) => hit.sort);
    for (const index of indices) expect(await sortValues(index)).toEqual(await sortValues(plain));
  });
});
