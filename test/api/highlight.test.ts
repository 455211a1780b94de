import { beforeAll, describe, expect, test } from 'vitest';
import { engineTest } from '../support/backends.ts';
import { bulkOf, serve } from '../support/client.ts';

const STORY =
  'The quick fox ran. It was a dull day for everyone in the wood. A brown fox met a quick brown dog & slept.';
let server;

beforeAll(async () => {
  server = await serve({});
  await server.ok('PUT /books', {
    settings: { 'index.highlight.max_analyzed_offset': 200 },
    mappings: {
      properties: {
        text: {
          type: 'text',
          copy_to: 'all',
          fields: { vectors: { type: 'text', term_vector: 'with_positions_offsets' } },
        },
        all: { type: 'text' },
        tag: { type: 'keyword' },
        notes: { type: 'nested', properties: { text: { type: 'text' } } },
      },
    },
  });
  const documents = [
    { text: STORY, tag: ['red fox', 'dog'], notes: [{ text: 'an owl' }, { text: 'a grey owl' }] },
    { text: ['quick', 'brown cat <b>'], tag: 'cat' },
    { text: `wolf ${'and '.repeat(60)}wolf`, tag: 'wolf' },
  ];
  await server.ok(
    'POST /books/_bulk?refresh',
    bulkOf(3, (id) => documents[id]),
  );
  await server.ok('PUT /shown', { aliases: { cats: { filter: { term: { kind: 'cat' } } } } });
  await server.ok(
    'POST /shown/_bulk?refresh',
    bulkOf(2, (id) => ({ kind: ['cat', 'dog'][id] })),
  );
});

describe('highlighting', () => {
  const fox = { match: { text: 'fox' } };
  const phrase = (field) => ({ match_phrase: { [field]: 'quick brown' } });

  test.each([
    [
      'sentences',
      fox,
      { fragment_size: 45 },
      ['The quick <em>fox</em> ran.', 'A brown <em>fox</em> met a quick brown dog & slept.'],
    ],
    [
      'the best passage',
      { match: { text: 'fox dog' } },
      { fragment_size: 45, number_of_fragments: 1 },
      ['A brown <em>fox</em> met a quick brown <em>dog</em> & slept.'],
    ],
    [
      'a phrase only where it stands',
      phrase('text'),
      { fragment_size: 45 },
      ['A brown fox met a <em>quick</em> <em>brown</em> dog & slept.'],
    ],
    [
      'patterns',
      { query_string: { query: 'text:(ra* OR dll~1 -wolf)' } },
      { boundary_scanner: 'word' },
      ['<em>ran</em>', '<em>dull</em>'],
    ],
    ['one value of several', { match: { text: 'cat' } }, { pre_tags: ['['], post_tags: [']'] }, ['brown [cat] <b>']],
    ['the opening, without a match', { term: { tag: 'dog' } }, { no_match_size: 12 }, ['The quick fox']],
    ['the terms of other fields', { term: { tag: 'cat' } }, { require_field_match: false }, ['brown <em>cat</em> <b>']],
    [
      'by another query',
      fox,
      { highlight_query: { term: { text: 'day' } }, fragment_size: 20 },
      ['It was a dull <em>day</em> for'],
    ],
    [
      'up to an offset',
      { term: { text: 'wolf' } },
      { max_analyzer_offset: 9, fragment_size: 6 },
      ['<em>wolf</em> and'],
    ],
    [
      'plainly',
      fox,
      { type: 'plain', fragment_size: 20 },
      ['The quick <em>fox</em> ran', ' wood. A brown <em>fox</em> met'],
    ],
  ])('%s', async (_name, query, options, expected) => {
    const { hits } = await server.ok('POST /books/_search', { query, highlight: { fields: { text: options } } });
    expect(hits.hits[0].highlight).toEqual({ text: expected });
  });

  engineTest('copies, keywords, term vectors and nested objects', async () => {
    const first = async (query, highlight) =>
      (await server.ok('POST /books/_search', { query, highlight })).hits.hits[0];
    expect((await first({ term: { all: 'cat' } }, { encoder: 'html', fields: { 'a*': {} } })).highlight).toEqual({
      all: ['brown <em>cat</em> &lt;b&gt;'],
    });
    expect((await first({ prefix: { tag: 'red' } }, { fields: { tag: {} } })).highlight).toEqual({
      tag: ['<em>red fox</em>'],
    });
    const vectors = { type: 'fvh', fragment_size: 20, tags_schema: 'styled', fields: { 'text.vectors': {} } };
    expect((await first(phrase('text.vectors'), vectors)).highlight).toEqual({
      'text.vectors': ['met a <em class="hlt1">quick brown</em> dog &'],
    });
    const inner_hits = { highlight: { fields: { 'notes.text': {} } } };
    const hit = await first({ nested: { path: 'notes', query: { match: { 'notes.text': 'grey' } }, inner_hits } }, {});
    expect(hit.inner_hits.notes.hits.hits.map(({ highlight }) => highlight)).toEqual([
      { 'notes.text': ['a <em>grey</em> owl'] },
    ]);
  });

  test('a text past the limit is refused', async () => {
    const body = { query: { term: { text: 'wolf' } }, highlight: { fields: { text: {} } } };
    const { status, json } = await server.send('POST /books/_search', body);
    expect([status, json.error.root_cause[0].reason]).toEqual([400, expect.stringContaining('has exceeded [200]')]);
  });
});

describe('explanations', () => {
  /** Works a tree out from its leaves, by what each node says that it does. */
  function recompute({ value, description, details }) {
    const parts = details.map(recompute);
    if (description.endsWith('sum of:')) return parts.reduce((sum, part) => sum + part);
    if (/product of:|boost \* idf \* tf|result of:/.test(description)) return parts.reduce((all, part) => all * part);
    if (description === 'max of:') return Math.max(...parts);
    if (description.startsWith('idf')) return Math.log(1 + (parts[1] - parts[0] + 0.5) / (parts[0] + 0.5));
    if (!description.startsWith('tf')) return value;
    const [freq, k1, b, length, average] = parts;
    return freq / (freq + k1 * (1 - b + (b * length) / average));
  }

  test.each([
    { match: { text: { query: 'quick brown wolf', boost: 3 } } },
    { match_phrase: { text: { query: 'quick fox', slop: 4 } } },
    { multi_match: { query: 'cat fox', fields: ['text^2', 'all', 'tag'], type: 'cross_fields' } },
    {
      bool: {
        must: { fuzzy: { text: 'quack' } },
        should: { prefix: { tag: 'c' } },
        filter: { exists: { field: 'tag' } },
      },
    },
    { function_score: { query: { match: { text: 'quick' } }, weight: 4 } },
    { nested: { path: 'notes', query: { match: { 'notes.text': 'owl' } } } },
    { more_like_this: { like: { _id: '1' }, fields: ['text'], min_term_freq: 1, min_doc_freq: 1 } },
  ])('add up to the score of %j', async (query) => {
    const { hits } = (await server.ok('POST /books/_search', { query, explain: true })).hits;
    expect(hits.length).toBeGreaterThan(0);
    for (const { _id, _score, _explanation } of hits) {
      expect(_explanation.value).toBe(_score);
      expect(recompute(_explanation)).toBeCloseTo(_score, 4);
      expect((await server.ok(`POST /books/_explain/${_id}`, { query })).explanation).toEqual(_explanation);
    }
  });

  test('follow the filter of an alias', async () => {
    const matched = async (id) => (await server.send(`GET /cats/_explain/${id}?q=*:*`)).json.matched;
    expect([await matched(0), await matched(1), await matched(2)]).toEqual([true, false, false]);
    const { explanations } = await server.ok('GET /cats/_validate/query?rewrite=true&q=kind:dog');
    expect(explanations).toEqual([{ index: 'shown', valid: true, explanation: '+kind:dog #kind:cat' }]);
  });

  engineTest('_validate says what is wrong', async () => {
    expect(await server.ok('POST /books/_validate/query?explain=true', { query: { other: {} } })).toEqual({
      valid: false,
      error: 'ParsingException[unknown query [other]]',
    });
  });
});

engineTest('more_like_this finds documents by their rarer words, but not the example itself', async () => {
  const ids = async (options) => {
    const more_like_this = { fields: ['text'], min_term_freq: 1, min_doc_freq: 1, minimum_should_match: 1, ...options };
    return (await server.ok('POST /books/_search', { query: { more_like_this } })).hits.hits.map(({ _id }) => _id);
  };
  expect(await ids({ like: { _id: '1' } })).toEqual(['0']);
  expect(await ids({ like: { _id: '1' }, include: true })).toEqual(['1', '0']);
  expect(await ids({ like: 'quick wolf', max_query_terms: 1 })).toEqual(['2']);
  expect(await ids({ like: 'cat wolf', unlike: { doc: { text: 'wolf' } } })).toEqual(['1']);
});
