import { beforeAll, test } from 'vitest';
import { Random } from '../support/random.ts';
import { createIndex, ndjson, PREFIX } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const pair = usePair();
const INDEX = `${PREFIX}suggest`;

function word(random, least = 3, most = 6) {
  return random.list(least, most, () => random.pick([...'aabeilst'])).join('');
}

function suggest(suggestion, rest = {}) {
  return { route: `POST /${INDEX}/_search?typed_keys`, body: { _source: false, suggest: { s: suggestion }, ...rest } };
}

const VOCABULARY = new Random(SEED, 'vocabulary').list(150, 150, (i) => word(new Random(SEED, i)));

function misspelt(random) {
  const [right, at] = [random.pickSkewed(VOCABULARY), random.int(1, 4)];
  return right.slice(0, at) + word(random, 0, 1) + right.slice(at + random.int(0, 1));
}

beforeAll(async () => {
  const random = new Random(SEED, 'suggest');
  const { route, body } = createIndex(INDEX, {
    properties: {
      text: {
        type: 'text',
        fields: { grams: { type: 'text', analyzer: 'grams' }, back: { type: 'text', analyzer: 'back' } },
      },
      name: {
        type: 'completion',
        fields: {
          joined: { type: 'completion', analyzer: 'stop', preserve_separators: false },
          raw: { type: 'keyword' },
        },
      },
      kind: { type: 'keyword' },
      place: { type: 'geo_point' },
      sorted: {
        type: 'completion',
        contexts: [
          { name: 'kind', type: 'category', path: 'kind' },
          { name: 'near', type: 'geo', precision: '500km', path: 'place' },
        ],
      },
      parts: { type: 'nested', properties: { name: { type: 'completion' } } },
    },
  });
  const analysis = {
    filter: { grams: { type: 'shingle', max_shingle_size: 3 } },
    analyzer: {
      grams: { tokenizer: 'standard', filter: ['grams'] },
      back: { tokenizer: 'standard', filter: ['reverse'] },
    },
  };
  await pair.succeed({ route, body: { ...body, settings: { ...body.settings, analysis } } });
  // No two weights are equal, or multiples of one another: OpenSearch breaks ties by its way through an automaton.
  const weights = random.shuffled(random.list(600, 600, (i) => 1009 + 6 * i));
  const input = () => random.list(1, 3, () => random.pick([word(random, 2, 4), word(random, 2, 4), 'The'])).join(' ');
  const documents = random.list(120, 120, () => ({
    text: random.list(2, 12, () => random.pickSkewed(VOCABULARY)).join(' '),
    name: random.list(1, 2, () => ({ input: input(), weight: weights.pop() })),
    kind: random.pick(['cafe', 'car', 'shop']),
    place: { lat: random.int(0, 30) + 0.1, lon: random.int(0, 30) + 0.1 },
    sorted: { input: input(), weight: weights.pop() },
    parts: [{ name: { input: input(), weight: weights.pop() } }],
  }));
  const lines = documents.flatMap((document, id) => [{ index: { _id: `${id}` } }, document]);
  await pair.succeed({ route: `POST /${INDEX}/_bulk?refresh`, body: ndjson(lines) });
});

function spelling(random) {
  return {
    suggest_mode: random.sometimes(0.6, ['missing', 'popular', 'always']),
    sort: random.sometimes(0.3, ['frequency']),
    size: random.sometimes(0.4, [1, 3, 8]),
    max_edits: random.sometimes(0.3, [1]),
    prefix_length: random.sometimes(0.3, [0, 2]),
    min_word_length: random.sometimes(0.4, [2, 5]),
    min_doc_freq: random.sometimes(0.2, [2, 0.03]),
    max_term_freq: random.sometimes(0.4, [5, 0.5]),
    accuracy: random.sometimes(0.2, [0.1, 0.7]),
    max_inspections: random.sometimes(0.1, [1]),
    string_distance: random.sometimes(0.5, ['damerau_levenshtein', 'levenshtein', 'jaro_winkler', 'ngram']),
  };
}

test('the term suggester', async () => {
  const random = new Random(SEED, 'term');
  const text = () => random.list(1, 4, () => misspelt(random)).join(' ');
  await pair.agreeOnAll(
    random.list(100, 100, () => suggest({ text: text(), term: { field: 'text', ...spelling(random) } })),
  );
});

test('the phrase suggester', async () => {
  const random = new Random(SEED, 'phrase');
  const back = { field: 'text.back', pre_filter: 'back', post_filter: 'back' };
  const linear = { linear: { trigram_lambda: 0.6, bigram_lambda: 0.3, unigram_lambda: 0.1 } };
  const query = { source: { match: { '{{field}}': { query: '{{suggestion}}', operator: 'and' } } } };
  const calls = random.list(100, 100, () => {
    const phrase = {
      field: random.pick(['text', 'text.grams', 'text.grams']),
      size: random.sometimes(0.3, [2]),
      gram_size: random.sometimes(0.2, [1, 2]),
      confidence: random.sometimes(0.4, [0, 1.5]),
      max_errors: random.sometimes(0.5, [2, 0.9]),
      real_word_error_likelihood: random.sometimes(0.2, [0.7]),
      smoothing: random.sometimes(0.5, [{ laplace: { alpha: 0.7 } }, { stupid_backoff: { discount: 0.2 } }, linear]),
      highlight: random.sometimes(0.4, [{ pre_tag: '<', post_tag: '>' }]),
      collate: random.maybe(0.2, () => ({ query, params: { field: 'text' }, prune: random.chance(0.5) })),
      direct_generator: random.maybe(0.6, () => [
        { field: 'text', ...spelling(random) },
        ...random.list(0, 1, () => back),
      ]),
    };
    // In linear smoothing, OpenSearch looks triples of words up backwards.
    if (phrase.smoothing === linear) phrase.gram_size = 2;
    // The reversed generator's corrections are all equally likely, so the last bit of a logarithm decides their order.
    const ignore = phrase.direct_generator?.includes(back) ? ['text', 'highlighted', 'collate_match'] : [];
    return { ...suggest({ text: random.list(1, 4, () => misspelt(random)).join(' '), phrase }), ignore };
  });
  await pair.agreeOnAll(calls);
});

test('the completion suggester', async () => {
  const random = new Random(SEED, 'completion');
  const calls = random.list(150, 150, () => {
    const field = random.pick(['name', 'name', 'name.joined', 'sorted', 'parts.name']);
    const point = { lat: random.int(0, 30) + 0.2, lon: random.int(0, 30) + 0.2 };
    const contexts = random.pick([
      { kind: 'shop' },
      { kind: [{ context: 'ca', prefix: true, boost: 2 }, 'shop'] },
      { near: point },
      { near: [{ context: point, precision: 1, boost: 3 }] },
    ]);
    const completion = {
      field,
      size: random.sometimes(0.5, [1, 20]),
      contexts: field === 'sorted' ? contexts : undefined,
    };
    if (random.chance(0.15)) return suggest({ regex: `${word(random, 1, 1)}[a-e].?s`, completion });
    const fuzzy = random.maybe(0.4, () => ({
      fuzziness: random.sometimes(0.5, [0, 2, 'AUTO']),
      prefix_length: random.sometimes(0.3, [0, 2]),
      min_length: random.sometimes(0.3, [2, 4]),
      transpositions: random.sometimes(0.3, [false]),
    }));
    const prefix = random.pick(['', '', '', 'the ']) + word(random, 1, fuzzy ? 5 : 2);
    // OpenSearch orders fuzzy completions by weight alone until it has enough of them.
    return suggest({ prefix, completion: { ...completion, fuzzy, ...(fuzzy && { size: 200 }) } });
  });
  await pair.agreeOnAll(calls);
});

test('shapes of requests, and bad ones', async () => {
  const term = { field: 'text' };
  const text = `${VOCABULARY[0]}x`;
  await pair.agreeOnAll([
    { route: `GET /${INDEX}/_mapping` },
    {
      route: `GET /${INDEX}/_search?size=0&suggest_field=text&suggest_text=${text}&suggest_mode=always&suggest_size=1`,
    },
    { route: `POST /${INDEX}/_search`, body: { suggest: { text, a: { term }, b: { text: 'base', term } } } },
    { route: `POST /${INDEX}/_search`, body: { suggest: {} } },
    { route: `POST /${INDEX}/_count`, body: { query: { prefix: { 'name.raw': 'The' } } } },
    { route: `POST /${INDEX}/_count`, body: { query: { exists: { field: 'name' } } } },
    suggest({ prefix: 'a', completion: { field: 'name' } }, { _source: ['kind'], version: true }),
    suggest({ prefix: 'a', completion: { field: 'parts.name' } }, { _source: true }),
    suggest({ prefix: 'the', completion: { field: 'name', skip_duplicates: true, size: 10 } }),
    suggest({ text, term }, { query: { term: { kind: 'car' } }, size: 0 }),
    ...[
      { term },
      { text },
      { text, other: {} },
      { text, term: {} },
      ...[
        { field: 'absent' },
        { analyzer: 'absent' },
        { max_edits: 3 },
        { sort: 'other' },
        { size: 0 },
        { other: 1 },
      ].map((options) => ({ text, term: { ...term, ...options } })),
      { text, phrase: { ...term, max_errors: 0 } },
      { text, phrase: { ...term, highlight: { pre_tag: '<' } } },
      { text, completion: term },
      { text, completion: { field: 'name', size: 0 } },
      { text, completion: { field: 'name', contexts: { kind: 'car' } } },
      { text, completion: { field: 'sorted' } },
      { text, completion: { field: 'sorted', contexts: { other: 'car' } } },
    ].map((suggestion) => suggest(suggestion)),
    ...[
      { weight: -1 },
      { weight: 1.5 },
      { other: 1 },
      { input: 5 },
      { input: 'a\u001fb' },
      { contexts: { kind: 'a' } },
    ].map((value) => ({ route: `PUT /${INDEX}/_doc/bad`, body: { name: { input: 'a', ...value } } })),
  ]);
});
