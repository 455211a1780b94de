import { describe, test } from 'vitest';
import { STOP_WORDS } from '../../../src/index/analysis/languages/stop-words.ts';
import { Random } from '../../support/random.ts';
import { PREFIX } from '../harness/calls.ts';
import { usePair } from '../harness/pair.ts';
import { SEED } from '../harness/run.ts';
import { htmlText, mixedText, plainText, wordsOf } from './texts.ts';

const INDEX = `${PREFIX}steps`;
const CAMEL_CASE =
  '([^\\p{L}\\d]+)|(?<=\\D)(?=\\d)|(?<=\\d)(?=\\D)|(?<=[\\p{L}&&[^\\p{Lu}]])(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}[\\p{L}&&[^\\p{Lu}]])';
const synonyms = [
  'ny, new york, big apple',
  'tv, telly',
  'usa => united states, america',
  'fast fox => vixen',
  '# no rule',
];
const wordNet = [
  "s(100000001,1,'big apple',n,1,0).",
  "s(100000001,2,'ny',n,1,0).",
  "s(100000002,1,'tv',n,1,0).",
  "s(100000002,2,'tele''s',n,1,0).",
];

const ANALYZERS = 'standard simple whitespace keyword stop pattern snowball english cjk'.split(' ');

const TOKENIZERS = [
  ...'standard letter lowercase whitespace keyword ngram edge_ngram pattern path_hierarchy'.split(' '),
  { type: 'standard', max_token_length: 4 },
  { type: 'whitespace', max_token_length: 3 },
  { type: 'ngram', min_gram: 2, max_gram: 3, token_chars: ['letter', 'custom'], custom_token_chars: '-]' },
  { type: 'edge_ngram', min_gram: 2, max_gram: 6, token_chars: ['lowercase_letter', 'digit', 'symbol'] },
  { type: 'char_group', tokenize_on_chars: ['whitespace', '-', '\\u002F', 'digit'] },
  { type: 'pattern', pattern: '([a-f]+)(\\w)', group: 1, flags: 'CASE_INSENSITIVE' },
  { type: 'pattern', pattern: '(\\w)\\1|\\bn\\w*+', group: 0 },
  { type: 'simple_pattern', pattern: '[a-z]|[a-z]{3}' },
  { type: 'simple_pattern_split', pattern: '[ ,]*' },
  { type: 'path_hierarchy', delimiter: ' ', replacement: '/', skip: 1 },
  { type: 'path_hierarchy', delimiter: '-', reverse: true, skip: 1 },
  { type: 'path_hierarchy', reverse: true },
];

const FILTERS = [
  ...`lowercase uppercase asciifolding stop porter_stem stemmer snowball shingle ngram edge_ngram word_delimiter
    word_delimiter_graph truncate unique reverse elision apostrophe decimal_digit cjk_width keyword_repeat
    german_normalization scandinavian_folding scandinavian_normalization arabic_normalization persian_normalization`.split(
    /\s+/,
  ),
  ...['greek', 'turkish'].map((language) => ({ type: 'lowercase', language })),
  { type: 'asciifolding', preserve_original: true },
  { type: 'stop', stopwords: ['NEW', '_french_'], ignore_case: true },
  { type: 'length', min: 3, max: 5 },
  { type: 'keep', keep_words: ['Ship', 'ny', 'the'], keep_words_case: true },
  { type: 'elision', articles: ['l', 'o'] },
  { type: 'ngram', min_gram: 3, max_gram: 4, preserve_original: true },
  { type: 'edge_ngram', min_gram: 3, max_gram: 5 },
  { type: 'edge_ngram', side: 'back' },
  { type: 'pattern_replace', pattern: '([aeiou])(?<next>.)', replacement: '${next}\\$$1' },
  { type: 'pattern_replace', pattern: '\\p{Lower}', all: false },
  { type: 'pattern_capture', patterns: ['(\\p{Ll}+|\\p{Lu}\\p{Ll}+)', '((\\d)\\d*)'] },
  { type: 'pattern_capture', patterns: ['([a-z]+)'], preserve_original: false },
  { type: 'common_grams', common_words: ['the', 'of', 'a'] },
  { type: 'common_grams', common_words: ['the', 'of', 'a'], query_mode: true },
  { type: 'dictionary_decompounder', word_list: ['run', 'runn', 'ing', 'shot'], only_longest_match: true },
];

/** These follow the standard tokenizer, and are tried on texts with stop words and synonyms too. */
const CHAINS = [
  ['cjk_bigram'],
  [{ type: 'cjk_bigram', output_unigrams: true, ignored_scripts: ['hangul'] }],
  [{ type: 'keep_types', types: ['<NUM>', '<EMOJI>'], mode: 'exclude' }],
  [{ type: 'stop', remove_trailing: false }],
  ['keyword_repeat', 'porter_stem', 'remove_duplicates'],
  [{ type: 'keyword_marker', keywords: ['STATES'], ignore_case: true }, 'stemmer'],
  [
    { type: 'keyword_marker', keywords_pattern: '.*ed' },
    { type: 'stemmer_override', rules: ['city, states => x'] },
    'stemmer',
  ],
  [{ type: 'multiplexer', filters: ['uppercase', 'lowercase, porter_stem'] }],
  ['stop', 'shingle'],
  ['stop', { type: 'shingle', min_shingle_size: 2, max_shingle_size: 4, output_unigrams: false, filler_token: '' }],
  [
    {
      type: 'shingle',
      min_shingle_size: 3,
      max_shingle_size: 3,
      output_unigrams: false,
      output_unigrams_if_no_shingles: true,
    },
  ],
  ...['synonym', 'synonym_graph'].flatMap((type) => [
    [{ type, synonyms }],
    [{ type, synonyms, expand: false }],
    ['stop', 'porter_stem', { type, synonyms: [...synonyms, 'the, city, set of tv'], lenient: true }],
    [{ type, synonyms: wordNet, format: 'wordnet' }],
  ]),
  ['stop', { type: 'synonym_graph', synonyms }, 'flatten_graph'],
  [{ type: 'word_delimiter_graph', catenate_all: true, preserve_original: true }, 'flatten_graph'],
];

const CHAR_FILTERS = [
  { type: 'mapping', mappings: ['e => ee', 'ne => ', 'new => \\u0020old\\u0020', '- => _'] },
  { type: 'pattern_replace', pattern: '(\\w+)-(?=\\w)', replacement: '$1_' },
  { type: 'pattern_replace', pattern: '(?<=\\p{Lower})(?=\\p{Upper})', replacement: ' ' },
  { type: 'pattern_replace', pattern: '[aeiou]+', replacement: '<>' },
];

const STEMMERS = {
  english: ['porter2', 'minimal_english', 'possessive_english'],
  french: ['french', 'minimal_french'],
  german: ['german', 'german2', 'minimal_german'],
  italian: ['italian'],
  portuguese: ['portuguese'],
  russian: ['light_russian'],
  spanish: ['spanish'],
  swedish: ['light_swedish'],
};

const REFUSED = [
  { analyzer: { a: { type: 'nothing' } } },
  { analyzer: { a: { filter: ['lowercase'] } } },
  { analyzer: { a: { type: 'custom' } } },
  { analyzer: { a: { tokenizer: 'nothing' } } },
  { analyzer: { a: { tokenizer: 'standard', filter: ['nothing'] } } },
  { analyzer: { a: { tokenizer: 'standard', char_filter: ['nothing'] } } },
  { analyzer: { _a: { tokenizer: 'standard' } } },
  { normalizer: { n: { filter: ['stop'] } } },
  { normalizer: { n: { char_filter: ['html_strip'] } } },
  { normalizer: { n: { tokenizer: 'standard' } } },
  { tokenizer: { t: { type: 'ngram', max_gram: 5 } } },
  { tokenizer: { t: { type: 'ngram', max_gram: 'x' } } },
  { tokenizer: { t: { type: 'edge_ngram', token_chars: ['nothing'] } } },
  { tokenizer: { t: { type: 'pattern', pattern: '(' } } },
  { tokenizer: { t: { type: 'path_hierarchy', delimiter: '//' } } },
  { filter: { f: { min: 1 } } },
  { filter: { f: { type: 'shingle', max_shingle_size: 6 } } },
  { filter: { f: { type: 'stemmer', language: 'klingon' } } },
  { filter: { f: { type: 'pattern_replace' } } },
  { filter: { f: { type: 'truncate' } } },
  { filter: { f: { type: 'stop', ignore_case: 'yes' } } },
  { char_filter: { c: { type: 'mapping', mappings: ['a'] } } },
  { char_filter: { c: { type: 'mapping' } } },
  ...[['a => b => c'], ['the, a']].map((rules) => ({
    filter: { f: { type: 'synonym', synonyms: rules } },
    analyzer: { a: { tokenizer: 'standard', filter: ['stop', 'f'] } },
  })),
  { filter: { f: { type: 'synonym', synonyms } }, analyzer: { a: { tokenizer: 'standard', filter: ['ngram', 'f'] } } },
];

describe('_analyze', () => {
  const pair = usePair();
  const random = new Random(SEED, 'analysis steps');
  const call = (body, index = '') => ({ route: `POST ${index}/_analyze`, body });
  /** Each call has several texts, which also shows where each ends. */
  const compare = async (body, ...makers) => {
    for (const make of makers) await pair.succeed(call({ ...body, text: random.list(25, 25, () => make(random)) }));
  };

  test.each(ANALYZERS)('analyzer %s', (analyzer) => compare({ analyzer }, mixedText));
  test.each(TOKENIZERS)('tokenizer %j', (tokenizer) => compare({ tokenizer }, mixedText));
  test.each(FILTERS)('filter %j', (filter) => compare({ tokenizer: 'whitespace', filter: [filter] }, mixedText));
  test.each(CHAINS.map((chain) => [chain]))('filters %j', (filter) =>
    compare({ tokenizer: 'standard', filter }, mixedText, plainText),
  );
  test.each(CHAR_FILTERS)('character filter %j', (filter) =>
    compare({ tokenizer: 'standard', char_filter: [filter] }, mixedText),
  );

  test.each(['html_strip', { type: 'html_strip', escaped_tags: ['b', 'br'] }])('%j', (filter) =>
    compare({ tokenizer: 'whitespace', char_filter: [filter, CHAR_FILTERS[0]] }, htmlText),
  );

  test.each(['word_delimiter', 'word_delimiter_graph'])('%s with any options', async (type) => {
    const options =
      `generate_word_parts generate_number_parts catenate_words catenate_numbers catenate_all preserve_original
      split_on_case_change split_on_numerics stem_english_possessive adjust_offsets`.split(/\s+/);
    for (let i = 0; i < 25; i++) {
      const chosen = Object.fromEntries(options.map((option) => [option, random.sometimes(0.4, [true, false])]));
      const filter = {
        type,
        ...chosen,
        protected_words: ['Wi-Fi'],
        type_table: random.sometimes(0.5, [['% => DIGIT', '_ => ALPHA']]),
      };
      await compare({ tokenizer: 'whitespace', filter: [filter] }, mixedText);
    }
  });

  // OpenSearch loses count of offsets or positions between texts with some of these, and splits surrogate pairs with one.
  test.each([
    { analyzer: 'fingerprint' },
    { tokenizer: 'standard', filter: [{ type: 'fingerprint', separator: '+' }] },
    { tokenizer: 'standard', filter: [{ type: 'limit', max_token_count: 3 }] },
    { tokenizer: 'whitespace', filter: ['delimited_payload'] },
    { tokenizer: { type: 'pattern', pattern: CAMEL_CASE } },
    { tokenizer: 'uax_url_email' },
  ])('one text with %j', (body) => {
    const text =
      'Mail a.b+c@example.co.uk, or see https://example.com:80/a_b?c=d#e or www.example.org/x MooseX::FTPClass2 a.bcdx 1@2 é|2';
    return pair.succeed(call({ ...body, text }));
  });

  test.each(Object.keys(STOP_WORDS))('%s', async (language) => {
    const text = wordsOf(random, language);
    await pair.succeed(call({ analyzer: language, text }));
    for (const name of STEMMERS[language] ?? [])
      await pair.succeed(call({ tokenizer: 'whitespace', filter: [{ type: 'stemmer', name }], text }));
  });

  test('default_search', async () => {
    const analysis = { analyzer: { default_search: { type: 'whitespace' } } };
    const properties = {
      a: { type: 'text' },
      b: { type: 'text', analyzer: 'simple' },
      c: { type: 'text', search_analyzer: 'simple' },
    };
    await pair.succeed({ route: `PUT /${INDEX}-search`, body: { settings: { analysis }, mappings: { properties } } });
    await pair.succeed({ route: `PUT /${INDEX}-search/_doc/1?refresh`, body: { a: 'Fox', b: 'Fox', c: 'Fox' } });
    const queries = Object.keys(properties).map((field) => ({ match: { [field]: 'Fox' } }));
    await pair.agreeOnAll(queries.map((query) => ({ route: `POST /${INDEX}-search/_count`, body: { query } })));
  });

  test("with an index's own, and explained", async () => {
    const analysis = {
      analyzer: {
        default: { type: 'english', stem_exclusion: ['ponies'], stopwords: ['of'] },
        own: {
          char_filter: 'html_strip',
          tokenizer: 'standard',
          filter: 'lowercase, short',
          position_increment_gap: 7,
        },
        cut: { type: 'standard', max_token_length: 3, stopwords: '_english_' },
        split: { type: 'pattern', pattern: '[aeiou]', lowercase: false },
        german: { type: 'snowball', language: 'German' },
      },
      normalizer: { folded: { filter: ['asciifolding', 'trim', 'uppercase'] } },
      filter: { short: { type: 'length', max: 4 } },
    };
    const properties = {
      text: { type: 'text', analyzer: 'own' },
      typed: { type: 'search_as_you_type', analyzer: 'stop' },
      word: { type: 'keyword', normalizer: 'folded' },
      number: { type: 'long' },
    };
    await pair.succeed({ route: `PUT /${INDEX}`, body: { settings: { analysis }, mappings: { properties } } });
    const text = [' The <b>Ponies</b> of Köln ran far ', 'und Häuser the'];
    const bodies = [
      {},
      ...[...Object.keys(analysis.analyzer), 'simple', 'nothing'].map((analyzer) => ({ analyzer })),
      ...['folded', 'lowercase', 'nothing'].map((normalizer) => ({ normalizer })),
      ...[...Object.keys(properties), 'nothing'].map((field) => ({ field })),
      ...['typed._2gram', 'typed._index_prefix'].map((field) => ({ field, text: text[0] })),
      { filter: ['lowercase'] },
      { filter: ['stop'] },
      { tokenizer: 'letter', filter: ['short'] },
      { tokenizer: 'nothing' },
      { tokenizer: { min_gram: 1 } },
      { analyzer: 'own', tokenizer: 'standard' },
      { text: [] },
      { nothing: 1 },
      { explain: true, analyzer: 'own' },
      { explain: true, analyzer: 'standard' },
      {
        explain: true,
        text: 'The ponies',
        tokenizer: 'standard',
        filter: ['snowball', { type: 'stop' }],
        attributes: ['keyword'],
      },
    ];
    await pair.agreeOnAll(bodies.flatMap((body) => ['', `/${INDEX}`].map((index) => call({ text, ...body }, index))));
  });

  test('refuses bad settings', () =>
    pair.agreeOnAll(REFUSED.map((analysis, i) => ({ route: `PUT /${INDEX}-${i}`, body: { settings: { analysis } } }))));
});
