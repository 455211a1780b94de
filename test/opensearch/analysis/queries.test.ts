import { beforeAll, describe, test } from 'vitest';
import { Random } from '../../support/random.ts';
import { createIndex, ndjson, PREFIX } from '../harness/calls.ts';
import { usePair } from '../harness/pair.ts';
import { SEED } from '../harness/run.ts';
import { plainText } from './texts.ts';

const INDEX = `${PREFIX}analyzed`;
const synonyms = ['ny, new york, big apple', 'tv, telly', 'usa, united states', 'quick, fast'];
const custom = (...filter) => ({ tokenizer: 'whitespace', filter: ['lowercase', ...filter] });

const analysis = {
  analyzer: {
    stacks: custom('stacks'),
    graph: custom('graph'),
    parts: custom('parts'),
    shingles: custom('shingle'),
    grams: custom('grams'),
  },
  normalizer: { lower: { filter: ['lowercase'] } },
  filter: {
    stacks: { type: 'synonym', synonyms: ['tv, telly', 'quick, fast, rapid'] },
    graph: { type: 'synonym_graph', synonyms },
    parts: { type: 'word_delimiter_graph', catenate_all: true },
    grams: { type: 'edge_ngram', min_gram: 2, max_gram: 4 },
  },
};

const properties = {
  plain: { type: 'text', search_analyzer: 'stacks' },
  english: { type: 'text', analyzer: 'english', boost: 2 },
  stacked: { type: 'text', analyzer: 'stacks' },
  graph: { type: 'text', analyzer: 'standard', search_analyzer: 'graph' },
  graph2: { type: 'text', analyzer: 'whitespace', search_analyzer: 'graph', norms: false },
  parts: { type: 'text', analyzer: 'standard', search_analyzer: 'parts' },
  shingles: { type: 'text', analyzer: 'shingles' },
  grams: { type: 'text', analyzer: 'grams', search_analyzer: 'standard' },
  docs: { type: 'text', analyzer: 'standard', index_options: 'docs' },
  freqs: { type: 'text', analyzer: 'standard', index_options: 'freqs' },
  prefixes: { type: 'text', analyzer: 'standard', index_prefixes: { max_chars: 3 }, term_vector: 'yes' },
  unscored: { type: 'match_only_text', analyzer: 'standard' },
  typed: { type: 'search_as_you_type', analyzer: 'standard' },
  word: { type: 'keyword', normalizer: 'lower', split_queries_on_whitespace: true },
};
const FIELDS = [...Object.keys(properties), 'typed._2gram', 'typed._3gram'];

describe('full-text queries', () => {
  const pair = usePair();
  const random = new Random(SEED, 'analyzed queries');
  const search = (query) => ({ route: `POST /${INDEX}/_search`, body: { query, size: 120, _source: false } });
  const text = () => plainText(random, 3);
  const typing = () =>
    text()
      .slice(0, random.pick([-1, -2, undefined]))
      .trim();
  const options = () => ({
    minimum_should_match: random.sometimes(0.3, [2, '60%']),
    auto_generate_synonyms_phrase_query: random.sometimes(0.4, [false]),
  });
  const operator = () => random.sometimes(0.4, ['and']);
  const fields = () => random.shuffled(Object.keys(properties)).slice(0, 3);
  const syntax = () =>
    random.list(1, 2, () => random.pick([text(), `"${text()}"`, `${typing().toUpperCase()}*`, 'QU?CK'])).join(' ');

  const QUERIES = {
    match: (field) => ({ [field]: { query: text(), operator: operator(), ...options() } }),
    match_phrase: (field) => ({ [field]: { query: text(), slop: random.pick([0, 0, 2]) } }),
    match_phrase_prefix: (field) => ({ [field]: typing() }),
    match_bool_prefix: (field) => ({ [field]: { query: typing(), operator: operator() } }),
    multi_match: () => ({
      query: text(),
      fields: random.chance(0.5) ? fields() : ['graph', 'graph2^2', 'plain', 'stacked'],
      type: random.pick(['best_fields', 'cross_fields', 'bool_prefix']),
      operator: operator(),
      ...options(),
    }),
    query_string: (field) => ({
      query: syntax(),
      default_field: field,
      analyze_wildcard: random.chance(0.5),
      default_operator: operator(),
      ...options(),
    }),
    simple_query_string: (field) => ({
      query: syntax(),
      fields: [field],
      analyze_wildcard: random.chance(0.5),
      default_operator: operator(),
    }),
  };

  beforeAll(async () => {
    const { route, body } = createIndex(INDEX, { properties });
    await pair.succeed({ route, body: { ...body, settings: { ...body.settings, analysis } } });
    const documents = random.list(120, 120, () => {
      const values = random.list(1, 2, () => plainText(random));
      return {
        ...Object.fromEntries(Object.keys(properties).map((name) => [name, values])),
        word: plainText(random, 1).toUpperCase(),
      };
    });
    const lines = documents.flatMap((document, i) => [{ index: { _id: String(i) } }, document]);
    await pair.succeed({ route: `POST /${INDEX}/_bulk?refresh=true`, body: ndjson(lines) });
  });

  test('the mapping', () => pair.succeed({ route: `GET /${INDEX}/_mapping` }));

  test('the fields of prefixes', () =>
    pair.agreeOnAll(
      ['typed', 'typed._2gram', 'prefixes']
        .flatMap((field) =>
          ['n', 'ne', 'new y', 'york '].flatMap((value) => [
            { prefix: { [field]: value } },
            { term: { [`${field.split('.')[0]}._index_prefix`]: value } },
          ]),
        )
        .map(search),
    ));

  test.each(Object.keys(QUERIES))('%s', async (type) => {
    // In a query string OpenSearch scores a prefix that it finds in a field of prefixes, which it does nowhere else.
    const usable = FIELDS.filter((field) => type !== 'query_string' || !field.startsWith('typed'));
    const queries = usable.flatMap((field) => random.list(5, 5, () => ({ [type]: QUERIES[type](field) })));
    await pair.agreeOnAll(queries.map(search));
  });
});
