import { beforeAll, expect, test } from 'vitest';
import { engineTest } from '../support/backends.ts';
import { bulkOf, serve } from '../support/client.ts';
import { Random } from '../support/random.ts';

let server;

async function options(index, suggestion) {
  return (await server.ok(`POST /${index}/_search`, { suggest: { s: suggestion } })).suggest.s[0].options;
}

beforeAll(async () => {
  server = await serve({});
  const contexts = [{ name: 'genre', type: 'category', path: 'genre' }];
  const properties = {
    title: { type: 'text', fields: { suggest: { type: 'completion' } } },
    band: { type: 'completion', contexts },
    genre: { type: 'keyword' },
  };
  const songs = [
    { title: 'Noble prize', band: { input: ['Nirvana', 'Nevermind'], weight: 34 }, genre: 'grunge' },
    { title: 'Nobel prize winner', band: { input: 'Nine Inch Nails', weight: 20 }, genre: 'rock' },
    { title: 'Nobel prize', band: { input: 'Nirvana', contexts: { genre: 'rock' } } },
  ];
  for (const index of ['songs', 'songs-2']) {
    await server.ok(`PUT /${index}`, { mappings: { properties } });
    await server.ok(
      `POST /${index}/_bulk?refresh`,
      bulkOf(3, (id) => songs[id]),
    );
  }
});

engineTest('a word is corrected, with the frequencies of all indices', async () => {
  const { hits, suggest } = await server.ok('GET /songs*/_search?typed_keys&suggest_field=title&suggest_text=a+Nobal');
  expect(hits.hits).toEqual([]);
  expect(suggest['term#title'][1]).toEqual({
    text: 'nobal',
    offset: 2,
    length: 5,
    options: [
      { text: 'nobel', score: 0.8, freq: 4 },
      { text: 'noble', score: 0.6, freq: 2 },
    ],
  });
});

test('a phrase is corrected, and checked against a query', async () => {
  const query = { source: { match: { title: { query: '{{suggestion}}', operator: 'and' } } } };
  const phrase = { field: 'title', max_errors: 2, highlight: { pre_tag: '<', post_tag: '>' }, collate: { query } };
  const found = await options('songs', { text: 'nobal prise winner', phrase });
  expect(found.map(({ highlighted }) => highlighted)).toEqual(['<nobel prize> winner']);
});

test('completions follow weights, contexts and typing errors', async () => {
  const complete = async (index, asked, completion) =>
    (await options(index, { ...asked, completion })).map(({ text, _id, _score }) => `${text} ${_id} ${_score}`);
  const genre = ['grunge', { context: 'ro', prefix: true, boost: 2 }];
  const band = { field: 'band', contexts: { genre } };
  expect(await complete('songs', { prefix: 'NI' }, band)).toEqual([
    'Nine Inch Nails 1 40',
    'Nirvana 0 34',
    'Nirvana 2 2',
  ]);
  expect(await complete('songs*', { regex: 'n.r' }, { ...band, skip_duplicates: true })).toEqual(['Nirvana 0 34']);
  expect(await complete('songs', { prefix: 'nobel prize v' }, { field: 'title.suggest', fuzzy: {} })).toEqual([
    'Nobel prize winner 1 12',
  ]);
  const { status, text } = await server.send('PUT /songs/_doc/9', { band: 'Blur' });
  expect([status, text]).toEqual([400, expect.stringContaining('Contexts are mandatory')]);
});

test('completions are those of a plain search, across segments and deletions', async () => {
  const random = new Random('completions');
  const word = (least, most) => random.list(least, most, () => random.pick([...'abcé'])).join('');
  const weight = () => random.pick([0, 1, random.int(0, 40), random.int(0, 5000), 2 ** random.int(0, 30), 2 ** 31 - 1]);
  await server.ok('PUT /random', { mappings: { properties: { name: { type: 'completion' } } } });
  const live = new Map();
  for (let round = 0; round < 4; round++) {
    const lines = random.list(150, 150, () => {
      const [_id, name] = [`${random.int(0, 400)}`, random.list(1, 3, () => ({ input: word(1, 6), weight: weight() }))];
      live.set(_id, name);
      return [{ index: { _id } }, { name }];
    });
    await server.ok('POST /random/_bulk?refresh', lines.flat());
  }
  for (let round = 0; round < 60; round++) {
    const [prefix, size] = [word(1, 4), random.int(1, 30)];
    const heaviest = (inputs) => Math.max(...inputs.map((each) => (each.input.startsWith(prefix) ? each.weight : -1)));
    const expected = [...live.values()].map(heaviest).filter((score) => score >= 0);
    const found = await options('random', { prefix, completion: { field: 'name', size } });
    expect(found.map(({ _id }) => Math.fround(heaviest(live.get(_id))))).toEqual(
      expected
        .sort((a, b) => b - a)
        .slice(0, size)
        .map(Math.fround),
    );
    expect(new Set(found.map(({ _id }) => _id)).size).toBe(found.length);
  }
});
