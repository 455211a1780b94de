import { beforeAll, expect, test } from 'vitest';
import { serve } from '../support/client.ts';
import { Random } from '../support/random.ts';
import { DIMENSIONS, modelsFolder, plainEmbedding, TOPICS } from '../support/small-models.ts';

const WORDS = TOPICS.flat();
const random = new Random('hybrid');
const docs = Array.from({ length: 150 }, (_, n) => {
  const title = random.list(3, 12, () => random.pick(WORDS)).join(' ');
  return {
    title,
    n,
    kind: random.pick(['a', 'b', 'c']),
    stock: random.int(0, 2),
    v: plainEmbedding(`${title} ${'x '.repeat(n)}`),
  };
});
const byWords = (text) => ({ match: { title: text } });
const nearTo = (model_text, k = 30) => ({
  field: 'v',
  k,
  num_candidates: 200,
  query_vector_builder: { text_embedding: { model_id: 'small', model_text } },
});
const both = (text) => [{ standard: { query: byWords(text) } }, { knn: nearTo(text) }];

let api;
beforeAll(async () => {
  api = await serve({ args: ['--models', modelsFolder()] });
  const properties = {
    title: { type: 'text', copy_to: 'meaning' },
    meaning: { type: 'semantic_text' },
    kind: { type: 'keyword' },
    v: { type: 'dense_vector', dims: DIMENSIONS, index_options: { type: 'flat' } },
  };
  await api.ok('PUT /items', { mappings: { properties } });
  await api.ok(
    'POST /items/_bulk?refresh',
    docs.flatMap((doc, _id) => [{ index: { _id } }, doc]),
  );
});

const search = (body, params = '') => api.ok(`POST /items/_search${params}`, body);
const ranking = async (body) =>
  (await search({ size: 200, ...body })).hits.hits.map(({ _id, _score }) => [_id, _score]);
const closely = (hits) => hits.map(([id, score]) => [id, expect.closeTo(score, 5)]);

/** The plain twin of a fusion. `gain` is what a hit of a list adds. */
function plainFusion(lists, window, gain) {
  const sums = new Map();
  lists.forEach((whole, list) => {
    const hits = whole.slice(0, window);
    hits.forEach(([id, score], rank) =>
      sums.set(id, (sums.get(id) ?? 0) + gain({ list, rank, score, scores: hits.map((hit) => hit[1]) })),
    );
  });
  return [...sums].sort((a, b) => Math.fround(b[1]) - Math.fround(a[1])).slice(0, window);
}

test.each([1, 2, 3, 4, 5, 6, 7, 8])('fusions rank as their parts say, seed %i', async (seed) => {
  const random = new Random('fusion', seed);
  const text = random.list(1, 3, () => random.pick(WORDS)).join(' ');
  const filter = random.sometimes(0.5, [{ term: { kind: 'a' } }, { range: { n: { lt: 60 } } }]);
  const [window, rank_constant, weights] = [
    random.int(10, 60),
    random.int(1, 80),
    [random.int(1, 5), random.fraction()],
  ];
  const lists = [
    await ranking({ query: { bool: { must: byWords(text), filter } } }),
    await ranking({ knn: { ...nearTo(text), filter } }),
  ];
  const [from, size] = [random.int(0, 12), random.int(1, 10)];
  const page = (hits) => closely(hits.slice(from, from + size));

  const rrf = { retrievers: both(text), filter, rank_window_size: window, rank_constant };
  expect(await ranking({ retriever: { rrf }, from, size })).toEqual(
    page(plainFusion(lists, window, ({ rank }) => 1 / (rank_constant + rank + 1))),
  );

  const normalizer = random.pick(['none', 'minmax', 'l2_norm']);
  const scaled = ({ score, scores }) =>
    ({
      none: score,
      minmax: (score - scores.at(-1)) / (scores[0] - scores.at(-1)),
      l2_norm: score / Math.hypot(...scores),
    })[normalizer];
  const linear = {
    retrievers: both(text).map((retriever, i) => ({ retriever, weight: weights[i], normalizer })),
    filter,
    rank_window_size: window,
  };
  expect(await ranking({ retriever: { linear }, from, size })).toEqual(
    page(plainFusion(lists, window, (hit) => weights[hit.list] * scaled(hit))),
  );
});

test('rank.rrf is the same, with ranks', async () => {
  const { hits } = (await search({ query: byWords('boat dog'), knn: nearTo('boat dog'), rank: { rrf: {} }, from: 2 }))
    .hits;
  expect(hits.map(({ _rank }) => _rank)).toEqual([3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
  expect(hits.map(({ _id, _score }) => [_id, _score])).toEqual(
    await ranking({ retriever: { rrf: { retrievers: both('boat dog') } }, from: 2, size: 10 }),
  );
});

test('pages follow each other, and totals and facets count all that either side matches', async () => {
  const retriever = { rrf: { retrievers: both('piano') } };
  const all = await ranking({ retriever, size: 100 });
  const pages = await Promise.all([0, 7, 14].map((from) => search({ retriever }, `?from=${from}&size=7`)));
  expect(pages.flatMap(({ hits }) => hits.hits.map(({ _id }) => _id))).toEqual(all.slice(0, 21).map(([id]) => id));

  const matched = new Set(
    [...(await ranking({ query: byWords('piano') })), ...(await ranking({ knn: nearTo('piano') }))].map(([id]) => id),
  );
  const countOf = (kind) => [...matched].filter((id) => docs[id].kind === kind).length;
  const aggs = { kinds: { terms: { field: 'kind', order: { _key: 'asc' } } } };
  const narrowed = await search({ retriever, aggs, post_filter: { term: { kind: 'b' } }, size: 100 });
  expect(pages[0].hits.total).toEqual({ value: matched.size, relation: 'eq' });
  expect(narrowed.aggregations.kinds.buckets).toEqual(['a', 'b', 'c'].map((key) => ({ key, doc_count: countOf(key) })));
  expect(narrowed.hits.total.value).toBe(countOf('b'));
  expect(narrowed.hits.hits.map(({ _source }) => _source.kind)).toEqual(Array(countOf('b')).fill('b'));
});

test('hits are fetched as asked', async () => {
  const retrievers = [
    { standard: { query: { match: { title: { query: 'piano', _name: 'words' } } } } },
    { knn: nearTo('piano') },
  ];
  const { hits } = await search(
    { retriever: { rrf: { retrievers } }, size: 1, highlight: { fields: { title: {} } } },
    '?_source=n&rest_total_hits_as_int=true',
  );
  expect(hits).toMatchObject({ total: expect.any(Number), max_score: hits.hits[0]._score });
  expect(hits.hits[0]).toMatchObject({
    matched_queries: ['words'],
    highlight: { title: [expect.stringContaining('<em>piano</em>')] },
  });
  expect(hits.hits[0]._source).toEqual({ n: Number(hits.hits[0]._id) });
});

test('boosts go on top of a fusion', async () => {
  const retriever = { rrf: { retrievers: both('soup'), rank_window_size: 40 } };
  const functions = [
    { filter: { range: { stock: { gt: 0 } } }, weight: 2 },
    { field_value_factor: { field: 'n', modifier: 'ln2p' } },
  ];
  const rescore = {
    window_size: 40,
    query: { rescore_query: { function_score: { functions } }, score_mode: 'multiply' },
  };
  const boosted = (await ranking({ retriever, size: 40 })).map(([id, score]) => [
    id,
    score * (docs[id].stock > 0 ? 2 : 1) * Math.log(2 + docs[id].n),
  ]);
  const expected = closely(boosted.sort((a, b) => b[1] - a[1]));
  expect(await ranking({ retriever: { rescorer: { retriever, rescore } }, size: 40 })).toEqual(expected);
  expect(await ranking({ retriever, rescore, size: 40 })).toEqual(expected);
});

test('the short form fuses words and meaning, and a plain retriever is a plain search', async () => {
  const retrievers = [
    { multi_match: { query: 'ferry', fields: ['title', 'meaning'], type: 'most_fields' } },
    { semantic: { field: 'meaning', query: 'ferry' } },
  ].map((query) => ({ standard: { query } }));
  expect(await ranking({ retriever: { rrf: { query: 'ferry', fields: ['title', 'meaning'] } }, size: 30 })).toEqual(
    await ranking({ retriever: { rrf: { retrievers } }, size: 30 }),
  );
  expect(await ranking({ retriever: { knn: nearTo('rain') } })).toEqual(await ranking({ knn: nearTo('rain') }));
  const sorted = await ranking({
    retriever: { standard: { filter: { range: { n: { lt: 3 } } }, sort: [{ n: 'desc' }] } },
  });
  expect(sorted.map(([id]) => id)).toEqual(['2', '1', '0']);
  const cut = await search({ retriever: { rrf: { retrievers: both('rain'), min_score: 0.03 } }, size: 100 });
  expect(cut.hits.total.value).toBe(
    (await ranking({ retriever: { rrf: { retrievers: both('rain') } }, size: 100 })).filter((hit) => hit[1] >= 0.03)
      .length,
  );
});

const rrf = { retrievers: both('a') };
test.each([
  [{ retriever: { rrf }, query: byWords('a') }, 'cannot specify [retriever] and [query]'],
  [{ retriever: { rrf }, sort: ['n'] }, '[sort] together with'],
  [{ retriever: { rrf }, collapse: { field: 'kind' } }, '[collapse] together with'],
  [{ retriever: { rrf: { ...rrf, rank_window_size: 5 } } }, 'must be at least [size]'],
  [{ retriever: { rrf: { ...rrf, rank_constant: 0 } } }, '[rank_constant]'],
  [{ retriever: { rrf: { ...rrf, constant: 1 } } }, 'unknown field [constant]'],
  [{ retriever: { rrf: { retrievers: [] } } }, 'needs either'],
  [{ retriever: { rrf }, sise: 1 }, 'sise'],
  [{ retriever: { linear: { retrievers: [{ retriever: { rrf }, weight: -1 }] } } }, '[weight]'],
  [{ retriever: { text_similarity_reranker: {} } }, 'not supported'],
  [{ retriever: { rrf: { retrievers: [{ standard: { query: { nonsense: {} } } }] } } }, 'nonsense'],
  [{ query: byWords('a'), rank: { rrf: {} } }, 'a minimum of [2]'],
  [{ knn: { ...nearTo('a'), query_vector: [1] } }, 'cannot provide both'],
  [{ query: { semantic: { field: 'title', query: 'a' } } }, 'does not support [semantic] queries'],
])('%j is refused', async (body, reason) => {
  expect((await api.send('POST /items/_search', body)).json).toMatchObject({
    status: 400,
    error: { reason: expect.stringContaining(reason) },
  });
});
