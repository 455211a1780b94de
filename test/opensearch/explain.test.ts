import { beforeAll, test } from 'vitest';
import { Random } from '../support/random.ts';
import { randomWords } from './generators/words.ts';
import { createIndex, ndjson, PREFIX } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const pair = usePair();
const INDEX = `${PREFIX}explain`;

beforeAll(async () => {
  const random = new Random(SEED, 'explain');
  const properties = { a: { type: 'text' }, b: { type: 'text' }, tag: { type: 'keyword' }, n: { type: 'long' } };
  await pair.succeed(createIndex(INDEX, { properties }));
  const documents = [
    { a: 'the ship of the sea and the storm of the north', b: 'ship '.repeat(50), tag: 'x', n: 1 },
    ...random.list(150, 150, (n) => ({
      a: randomWords(random, 5, 120),
      b: randomWords(random, 1, 20),
      tag: `t${n % 9}`,
      n,
    })),
  ];
  const lines = documents.flatMap((document, id) => [{ index: { _id: `${id}` } }, document]);
  await pair.succeed({ route: `POST /${INDEX}/_bulk?refresh`, body: ndjson(lines) });
});

const QUERIES = [
  { match: { a: 'ship' } },
  { match: { a: 'keel' } },
  { match: { b: { query: 'ship sea', boost: 2 } } },
  { match: { a: 'keel rope' } },
  { match: { a: { query: 'ship keel rope', minimum_should_match: 2 } } },
  { match: { a: { query: 'ship keel', operator: 'and' } } },
  { match_phrase: { a: 'of the' } },
  { match_phrase: { a: 'sea the' } },
  { match_phrase: { a: { query: 'the the', slop: 3 } } },
  { match_phrase_prefix: { a: 'the stor' } },
  { multi_match: { query: 'keel', fields: ['a'] } },
  { term: { tag: 'x' } },
  { prefix: { a: 'sto' } },
  { prefix: { a: 'kee' } },
  { terms: { a: ['ship', 'keel'] } },
  { range: { a: { gt: 'rope' } } },
  { fuzzy: { a: 'stormy' } },
  { constant_score: { filter: { term: { a: 'sea' } }, boost: 3 } },
  { bool: { must: { term: { a: 'sea' } }, should: { term: { b: 'ship' } }, filter: { term: { a: 'north' } } } },
  { bool: { must: { term: { a: 'sea' } }, must_not: { term: { tag: 'x' } } } },
  { bool: { must: { term: { a: 'sea' } } } },
  { query_string: { query: '+a:sea b:ship^2 -a:keel' } },
];

test('_explain', async () => {
  const route = `POST /${INDEX}/_explain/0`;
  const query = { term: { a: 'sea' } };
  await pair.agreeOnAll([
    ...QUERIES.map((each) => ({ route, body: { query: each } })),
    { route, body: { query: { match_all: { boost: 2 } } } },
    { route, body: { query: { multi_match: { query: 'sea', fields: ['a', 'b'], tie_breaker: 0.3 } } } },
    { route: `${route}?q=sea&df=a&_source=tag` },
    { route: `${route}?_source_excludes=a,b`, body: { query } },
    { route: `POST /${INDEX}/_explain/absent`, body: { query } },
    { route: `POST /${PREFIX}absent/_explain/0`, body: { query } },
    { route },
    { route, body: query },
    { route, body: { query: { term: { n: 'x' } } } },
    { route: `POST /${INDEX}/_search`, body: { query, explain: true, size: 3, _source: false }, ignore: ['_node'] },
  ]);
});

test('_validate/query', async () => {
  const route = `POST /${INDEX}/_validate/query`;
  await pair.agreeOnAll([
    ...['explain', 'rewrite'].flatMap((flag) =>
      QUERIES.map((query) => ({ route: `${route}?${flag}=true`, body: { query } })),
    ),
    { route: `${route}?explain=true`, body: { query: { bool: { must_not: { term: { a: 'sea' } } } } } },
    { route },
    { route, body: {} },
    { route, body: { query: { other: {} } } },
    { route, body: { query: { term: { n: 'x' } } } },
    { route: `${route}?explain=true`, body: { other: {} } },
    { route: `${route}?explain=true&all_shards=true&q=a:sea` },
    { route: `${route}?other=true` },
  ]);
});

test('more_like_this', async () => {
  const random = new Random(SEED, 'more_like_this');
  const example = () =>
    random.pick([
      () => randomWords(random, 5, 80),
      () => ({ _id: `${random.int(0, 160)}` }),
      () => ({ _index: INDEX, _id: `${random.int(0, 150)}`, fields: ['b'] }),
      () => ({ doc: { a: randomWords(random, 5, 60), tag: 't1' } }),
    ])();
  const search = (more_like_this) => ({
    route: `POST /${INDEX}/_search`,
    body: { query: { more_like_this }, _source: false },
  });
  await pair.agreeOnAll([
    ...random.list(100, 100, () =>
      search({
        fields: random.pick([['a'], ['a', 'b'], ['b', 'tag', 'absent']]),
        // OpenSearch ignores unlike documents unless it has like ones.
        ...random.pick([
          { like: random.list(1, 3, example) },
          { like: randomWords(random, 5, 80), unlike: randomWords(random, 1, 9) },
          { like: [{ _id: '7' }, example()], unlike: example() },
        ]),
        min_term_freq: random.sometimes(0.7, [1]),
        min_doc_freq: random.sometimes(0.6, [1, 2]),
        max_doc_freq: random.sometimes(0.2, [40]),
        max_query_terms: random.sometimes(0.5, [3, 10]),
        min_word_length: random.sometimes(0.2, [3]),
        max_word_length: random.sometimes(0.2, [4]),
        stop_words: random.sometimes(0.2, [['the', 'sea']]),
        analyzer: random.sometimes(0.2, ['whitespace']),
        minimum_should_match: random.sometimes(0.3, [1, '60%']),
        boost_terms: random.sometimes(0.3, [1, 2.5]),
        include: random.sometimes(0.3, [true]),
      }),
    ),
    search({ like: { _id: '5' } }),
    search({ like: { _index: `${PREFIX}absent`, _id: '5' } }),
    search({ like: 'sea sea', fields: ['a', 'n'], fail_on_unsupported_field: false }),
    search({ like: 'sea sea', fields: ['a', 'n'] }),
    search({ like: 'sea' }),
    search({ like: 'sea', fields: [] }),
    search({ like: {} }),
    search({ fields: ['a'] }),
  ]);
});
