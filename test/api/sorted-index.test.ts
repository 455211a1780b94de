import { expect, test } from 'vitest';
import { tempFolder } from '../support/ballast.ts';
import { serve } from '../support/client.ts';
import { Random } from '../support/random.ts';

const DAY = 86_400_000;
const PORTS = ['Bergen', 'Cork', 'Ystad'];
const properties = { port: { type: 'keyword' }, day: { type: 'date' }, tons: { type: 'long' }, note: { type: 'text' } };
const settings = {
  sort: { field: ['port', 'day'], order: ['asc', 'desc'] },
  cluster: { field: ['port'] },
  search: { turbo: { enabled: true } },
};

test.each([
  ['flat documents', {}, ['runs', 'search', 'summaries']],
  ['documents with nested objects', { crew: { type: 'nested' } }, undefined],
])('a sorted index of %s stays right through changes, a crash and merges', async (_, more, paths) => {
  const data = tempFolder();
  let server = await serve({ data });
  await server.ok('PUT /_template/calls', { template: 'calls*', settings });
  await server.ok('PUT /calls', { mappings: { properties: { ...properties, ...more } } });
  const random = new Random('calls');
  const model = new Map();
  const call = (id) => ({
    port: random.pick(PORTS),
    day: random.int(0, 9) * DAY,
    tons: random.int(1, 99),
    note: `call ${id} of ${id % 5}`,
    ...(more.crew && { crew: random.list(0, 2, () => ({ id })) }),
  });

  for (let round = 0; round < 4; round++) {
    const lines = random.list(2500, 2500, () => {
      const id = String(random.int(0, 5000));
      return random.chance(0.1)
        ? (model.delete(id), [{ delete: { _id: id } }])
        : [{ index: { _id: id } }, model.set(id, call(id)).get(id)];
    });
    await server.send('POST /calls/_bulk', lines.flat());
    if (round === 1) {
      await server.kill('SIGKILL');
      server = await serve({ data });
    }
    await server.ok('POST /calls/_refresh');
  }
  await server.ok('POST /calls/_forcemerge?max_num_segments=1');
  await server.ok('POST /calls/_refresh');

  const { hits } = await server.ok('POST /calls/_search', { size: 6000, sort: '_doc' });
  expect(Object.fromEntries(hits.hits.map(({ _id, _source }) => [_id, _source]))).toEqual(Object.fromEntries(model));
  const keys = hits.hits.map(({ _source: { port, day } }) => `${port} ${9 - day / DAY}`);
  expect(keys).toEqual(keys.toSorted());
  const [id] = [...model].find(([, { crew = [1] }]) => crew.length > 0);
  const byObject = more.crew ? [{ nested: { path: 'crew', query: { term: { 'crew.id': id } } } }] : [];
  const one = await server.ok('POST /calls/_search', {
    query: { bool: { must: [{ match_phrase: { note: `call ${id} of` } }, ...byObject] } },
  });
  expect(one.hits.hits.map(({ _id }) => _id)).toEqual([id]);

  const days = {
    date_histogram: { field: 'day', calendar_interval: 'day' },
    aggs: { tons: { sum: { field: 'tons' } } },
  };
  const { aggregations, profile } = await server.ok('POST /calls/_search', {
    size: 0,
    profile: true,
    query: { range: { day: { gte: 2 * DAY } } },
    aggs: { ports: { terms: { field: 'port', order: { _key: 'asc' } }, aggs: { days } } },
  });
  const tonsOf = (port, day) =>
    [...model.values()].reduce((sum, each) => sum + (each.port === port && each.day === day ? each.tons : 0), 0);
  expect(aggregations.ports.buckets.map((port) => port.days.buckets.map(({ tons }) => tons.value))).toEqual(
    PORTS.map((port) => Array.from({ length: 8 }, (_, i) => tonsOf(port, (i + 2) * DAY))),
  );
  const taken = ({ debug, children: [child] = [] }) => [
    ...Object.keys(debug.documents_by_path).filter((path) => debug.documents_by_path[path] > 0),
    ...(child ? taken(child) : []),
  ];
  if (paths) expect(taken(profile.shards[0].aggregations[0])).toEqual(paths);
});

test('a cluster key must be a sort key, and a copy keeps the order of its source', async () => {
  const server = await serve({});
  const refusal = async (route, body) => (await server.send(route, body)).json.error.reason;
  expect(
    await refusal('PUT /bad', { mappings: { properties }, settings: { ...settings, cluster: { field: 'tons' } } }),
  ).toMatch(/subset/);
  await server.ok('PUT /good', { mappings: { properties }, settings: { ...settings, 'blocks.write': true } });
  expect(await refusal('POST /good/_clone/copy', { settings: { 'sort.field': 'tons' } })).toMatch(
    /override index sort/,
  );
});
