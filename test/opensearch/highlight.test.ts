import { beforeAll, test } from 'vitest';
import { Random } from '../support/random.ts';
import { randomWord } from './generators/words.ts';
import { createIndex, ndjson, PREFIX } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const pair = usePair();
const INDEX = `${PREFIX}highlight`;
const WORDS = 'the of a ship sea keel storm harbour anchor rope sail tide'.split(' ');
const GAPS = [
  ', ',
  '. ',
  '. The ',
  '. A ',
  '! ',
  '? ',
  ' - ',
  '\n',
  '.\n\n',
  ' "',
  '." Sea ',
  ' (',
  ') ',
  ' <b> ',
  ' & ',
];

function prose(random, most) {
  const word = () => (random.chance(0.6) ? random.pick(WORDS) : randomWord(random).replace(/\p{Script=Thai}+/u, 'x'));
  return random.list(1, most, (i) => (i === 0 ? '' : random.chance(0.8) ? ' ' : random.pick(GAPS)) + word()).join('');
}

function leaf(random, field, kinds) {
  const words = (least, most) => random.list(least, most, () => random.pick(WORDS)).join(' ');
  const makers = {
    match: () => ({ match: { [field]: words(1, 3) } }),
    phrase: () => ({ match_phrase: { [field]: words(2, 2) } }),
    sloppy: () => ({ match_phrase: { [field]: { query: words(2, 3), slop: random.int(1, 3) } } }),
    phrasePrefix: () => ({ match_phrase_prefix: { [field]: `${words(0, 1)} ${random.pick(['s', 'ha', 'ke'])}` } }),
    prefix: () => ({ prefix: { [field]: random.pick(['s', 'an', 'w1']) } }),
    wildcard: () => ({ wildcard: { [field]: random.pick(['*or*', 's?a']) } }),
    regexp: () => ({ regexp: { [field]: '[rt]...' } }),
    fuzzy: () => ({ fuzzy: { [field]: random.pick(['shap', 'harbor']) } }),
    terms: () => ({ terms: { [field]: words(1, 3).split(' ') } }),
    range: () => ({ range: { [field]: { gt: 'rope', lte: 'ship' } } }),
    syntax: () => ({ query_string: { query: `${words(1, 1)} -${words(1, 1)}`, default_field: field } }),
  };
  return makers[random.pick(kinds ?? Object.keys(makers))]();
}

function search(highlight, query) {
  const body = { query, highlight, sort: ['n'], size: 20, _source: false };
  return { route: `POST /${INDEX}/_search`, body, ignore: ['_score'] };
}

/** Every document is a hit, so that those which do not match are highlighted too. */
function anyOf(...should) {
  return { bool: { should, minimum_should_match: 0, must: { match_all: {} } } };
}

beforeAll(async () => {
  const random = new Random(SEED, 'highlight');
  const vectors = { type: 'text', term_vector: 'with_positions_offsets' };
  await pair.succeed(
    createIndex(INDEX, {
      properties: {
        n: { type: 'integer' },
        body: { type: 'text', fields: { stop: { type: 'text', analyzer: 'stop' }, vectors } },
        lines: { type: 'text', fields: { vectors } },
        title: { type: 'text' },
        name: { type: 'alias', path: 'title' },
        tag: { type: 'keyword', ignore_above: 30, normalizer: 'lowercase' },
        crew: { type: 'nested', properties: { role: { type: 'text' } } },
      },
    }),
  );
  const documents = random.list(12, 12, (n) => ({
    n,
    body: prose(random, 120),
    lines: random.list(0, 4, () => prose(random, 25)),
    title: prose(random, 6),
    tag: random.list(1, 2, () => random.pick(['Ship', 'sea', 'sea storm'])),
    crew: random.list(0, 3, () => ({ role: prose(random, 5) })),
  }));
  const body = ndjson(documents.flatMap((document) => [{ index: { _id: `${document.n}` } }, document]));
  await pair.succeed({ route: `POST /${INDEX}/_bulk?refresh`, body });
});

function sharedOptions(random) {
  return {
    fragment_size: random.sometimes(0.7, [18, 30, 60, 150]),
    number_of_fragments: random.sometimes(0.7, [0, 1, 2, 3]),
    order: random.sometimes(0.4, ['score']),
    no_match_size: random.sometimes(0.3, [5, 40]),
    encoder: random.sometimes(0.2, ['html']),
  };
}

test('the unified highlighter', async () => {
  const random = new Random(SEED, 'unified');
  const calls = random.list(150, 150, () => {
    const field = random.pick(['body', 'body', 'body.stop', 'lines']);
    const options = {
      ...sharedOptions(random),
      ...random.maybe(0.1, () => ({ fragment_size: 0 })),
      boundary_scanner: random.sometimes(0.1, ['word']),
      max_analyzer_offset: random.sometimes(0.1, [30, 100]),
    };
    const leaves = random.list(1, 2, () => leaf(random, field));
    // Beside a phrase, OpenSearch overlooks a set of one term. It scores a repeated pattern as one.
    const isAwkward = leaves.some(({ terms }) => terms) || JSON.stringify(leaves[0]) === JSON.stringify(leaves[1]);
    const query = anyOf(...(isAwkward ? leaves.slice(0, 1) : leaves));
    return search({ ...options, fields: { [field]: {} } }, query);
  });
  await pair.agreeOnAll(calls);
});

test('the plain highlighter', async () => {
  const random = new Random(SEED, 'plain');
  const calls = random.list(80, 80, () => {
    const field = random.pick(['body', 'lines']);
    const options = { ...sharedOptions(random), type: 'plain', fragmenter: random.sometimes(0.5, ['simple', 'span']) };
    // OpenSearch forgets to escape a text without a match.
    if (options.encoder) options.no_match_size = undefined;
    const query = anyOf(
      leaf(random, field, [
        'match',
        options.fragmenter === 'simple' ? 'sloppy' : 'phrase',
        'prefix',
        'wildcard',
        'terms',
      ]),
    );
    return search({ ...options, fields: { [field]: {} } }, query);
  });
  await pair.agreeOnAll(calls);
});

test('the fast vector highlighter', async () => {
  const random = new Random(SEED, 'fvh');
  const calls = random.list(80, 80, () => {
    const shared = sharedOptions(random);
    // OpenSearch lets a fragment run on into the next value, and other scanners than `chars` take a space along.
    const field = shared.number_of_fragments === 0 && !shared.no_match_size ? 'lines.vectors' : 'body.vectors';
    const options = {
      ...shared,
      type: 'fvh',
      tags_schema: random.sometimes(0.3, ['styled']),
      boundary_max_scan: random.sometimes(0.2, [2]),
    };
    return search({ ...options, fields: { [field]: {} } }, anyOf(leaf(random, field, ['match', 'phrase'])));
  });
  await pair.agreeOnAll(calls);
});

test('fields, tags and kinds of queries', async () => {
  const sea = { match: { title: 'sea the' } };
  const role = { match: { 'crew.role': 'sea ship the' } };
  const title = { fields: { title: {} } };
  await pair.agreeOnAll([
    search({ fields: { '*': {} } }, sea),
    search({ fields: { 't*': {}, n: {}, absent: {} }, require_field_match: false }, sea),
    search({ fields: [{ title: { pre_tags: ['['], post_tags: [']'] } }, { body: {} }] }, sea),
    search({ fields: { name: {} } }, sea),
    search({ ...title, tags_schema: 'styled' }, sea),
    search({ ...title, highlight_query: { match: { title: 'ship of' } } }, sea),
    search({ fields: { tag: {} } }, { term: { tag: 'ship' } }),
    search({ fields: { tag: { type: 'plain' } } }, { prefix: { tag: 'se' } }),
    search({ fields: { body: { matched_fields: ['body.stop'] } } }, { match: { 'body.stop': 'keel' } }),
    search(title, { bool: { filter: sea, must_not: { match_phrase: { title: 'of a' } } } }),
    search(title, { boosting: { positive: sea, negative: { match: { title: 'of' } }, negative_boost: 0.5 } }),
    search(title, { function_score: { query: sea, functions: [{ filter: { term: { title: 'of' } }, weight: 2 }] } }),
    search(title, { constant_score: { filter: sea } }),
    search(title, { multi_match: { query: 'sea of', fields: ['title', 'body'], type: 'cross_fields' } }),
    search(title, { match_bool_prefix: { title: 'the s' } }),
    search(title, { simple_query_string: { query: 'sea | "of the" | sh*' } }),
    search({ fields: { 'crew.role': {} } }, { nested: { path: 'crew', query: role } }),
    search({}, { nested: { path: 'crew', query: role, inner_hits: { highlight: { fields: { 'crew.role': {} } } } } }),
    ...[
      { ...title, type: 'other' },
      { ...title, type: 'fvh' },
      { ...title, type: 'plain', fragmenter: 'other' },
      { ...title, pre_tags: ['<'] },
      { ...title, tags_schema: 'other' },
      { ...title, boundary_scanner: 'chars' },
      { ...title, max_analyzer_offset: 2_000_000 },
      { ...title, other: 1 },
      { fields: { title: { other: 1 } } },
      { fields: ['title'] },
      { fields: { 'body.vectors': { type: 'fvh', fragment_size: 5 } } },
    ].map((highlight) => search(highlight, anyOf(sea, { match: { 'body.vectors': 'sea' } }))),
  ]);
});

test('analyzers and kinds of text fields', async () => {
  const index = `${INDEX}-analyzed`;
  const analysis = {
    filter: {
      same: { type: 'synonym_graph', synonyms: ['boat, ship', 'ny, new york'] },
      starts: { type: 'edge_ngram', min_gram: 2, max_gram: 5 },
    },
    tokenizer: { grams: { type: 'ngram', min_gram: 3, max_gram: 3 } },
    analyzer: {
      same: { tokenizer: 'standard', filter: ['lowercase', 'same'] },
      starts: { tokenizer: 'standard', filter: ['lowercase', 'starts'] },
      grams: { tokenizer: 'grams', filter: ['lowercase'] },
      html: { char_filter: ['html_strip'], tokenizer: 'standard', filter: ['lowercase', 'asciifolding'] },
    },
  };
  const properties = {
    ...Object.fromEntries(['english', 'grams', 'html'].map((analyzer) => [analyzer, { type: 'text', analyzer }])),
    same: { type: 'text', search_analyzer: 'same', analyzer: 'standard' },
    starts: { type: 'text', analyzer: 'starts', search_analyzer: 'standard' },
    prefixes: { type: 'text', index_prefixes: {} },
  };
  const { route, body } = createIndex(index, { properties });
  await pair.succeed({ route, body: { ...body, settings: { ...body.settings, analysis } } });
  const text = 'The <i>ships</i> of New York sail at dawn. A new ship sailed to the café in NY 😀 and York.';
  const document = Object.fromEntries(Object.keys(properties).map((field) => [field, text]));
  await pair.succeed({ route: `PUT /${index}/_doc/1?refresh`, body: document });
  const calls = Object.keys(properties).flatMap((field) =>
    [{ match: { [field]: 'boat sail cafe ny' } }, { match_phrase: { [field]: 'york sail' } }].flatMap((query) =>
      ['unified', 'plain'].map((type) => ({
        route: `POST /${index}/_search`,
        body: { query, highlight: { type, fields: { [field]: {} } }, _source: false },
      })),
    ),
  );
  await pair.agreeOnAll(calls);
});
