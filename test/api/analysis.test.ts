import { beforeAll, describe, expect, test } from 'vitest';
import { engineTest } from '../support/backends.ts';
import { bulkOf, serve } from '../support/client.ts';

const TEXTS = [
  'Flights to New York city',
  'NY city breaks',
  'A new museum in York',
  '<b>Crème</b> brûlée on TV',
  'telly and TV',
];
let server;

const terms = async (body, index = '') =>
  (await server.ok(`POST ${index}/_analyze`, body)).tokens.map(({ token }) => token);
const hits = async (query) => (await server.ok('POST /places/_search', { query })).hits.hits;
const ids = async (query) => (await hits(query)).map(({ _id }) => Number(_id)).sort();

beforeAll(async () => {
  server = await serve({});
  const folded = { char_filter: ['html_strip'], tokenizer: 'standard', filter: ['lowercase', 'asciifolding'] };
  const analysis = {
    analyzer: { folded, synonyms: { ...folded, filter: [...folded.filter, 'places'] } },
    filter: { places: { type: 'synonym_graph', synonyms: ['NY, New York', 'tv, telly'] } },
  };
  const fields = {
    english: { type: 'text', analyzer: 'english' },
    typed: { type: 'search_as_you_type' },
    unscored: { type: 'match_only_text' },
    once: { type: 'text', index_options: 'docs' },
  };
  await server.ok('PUT /places', {
    settings: { analysis, 'index.query.default_field': 'text' },
    mappings: { properties: { text: { type: 'text', analyzer: 'folded', search_analyzer: 'synonyms', fields } } },
  });
  await server.ok(
    'POST /places/_bulk?refresh=true',
    bulkOf(TEXTS.length, (i) => ({ text: TEXTS[i] })),
  );
});

describe('_analyze', () => {
  test.each([
    [{ analyzer: 'english' }, "The dog's ponies", ['dog', 'poni']],
    [{ analyzer: 'french' }, "L'avion des chevaux", ['avion', 'cheval']],
    [{ analyzer: 'german' }, 'Die Häuser', ['haus']],
    [{ analyzer: 'russian' }, 'и книгами', ['книг']],
    [{ analyzer: 'cjk' }, '東京都', ['東京', '京都']],
    [{ tokenizer: { type: 'edge_ngram', max_gram: 3 } }, 'keel', ['k', 'ke', 'kee']],
    [{ tokenizer: 'path_hierarchy' }, '/a/b', ['/a', '/a/b']],
    [{ tokenizer: 'uax_url_email' }, 'to me@example.com!', ['to', 'me@example.com']],
    [{ tokenizer: 'keyword', filter: ['word_delimiter_graph'] }, "Wi-Fi5's", ['Wi', 'Fi', '5', 's']],
    [{ tokenizer: 'letter', filter: ['stop', 'shingle'] }, 'keel of oak', ['keel', 'keel _', '_ oak', 'oak']],
    [
      { char_filter: [{ type: 'pattern_replace', pattern: '(\\d+)-(?=\\d)', replacement: '$1_' }] },
      '1-23-x',
      ['1_23-x'],
    ],
  ])('%j', async (body, text, expected) => {
    expect(await terms({ ...body, text })).toEqual(expected);
  });

  test('gives offsets in the text before its character filters, and the spans of a graph', async () => {
    const { tokens } = await server.ok('POST /places/_analyze', { analyzer: 'synonyms', text: '😀<p>NY' });
    expect(tokens.slice(1)).toEqual([
      { token: 'new', start_offset: 5, end_offset: 7, type: 'SYNONYM', position: 1 },
      { token: 'ny', start_offset: 5, end_offset: 7, type: '<ALPHANUM>', position: 1, positionLength: 2 },
      { token: 'york', start_offset: 5, end_offset: 7, type: 'SYNONYM', position: 2 },
    ]);
  });

  const grams = { type: 'edge_ngram', max_gram: 1000 };
  engineTest.each([
    [{ filter: [{ type: 'stop', stopwords_path: 'words.txt' }] }, '[stopwords_path]'],
    [{ filter: ['kstem'] }, '[kstem] is not supported'],
    [{ filter: ['constructor'] }, 'failed to find'],
    [{ filter: [{ type: 'multiplexer', filters: Array(200).fill('trim') }] }, 'at most [100] filters'],
    [{ filter: [grams, grams, grams, { type: 'length', max: 0 }] }, 'may make at most'],
    [{ filter: [{ type: 'pattern_replace', pattern: '(a+)+(?=b)' }] }, 'too many steps'],
  ])('refuses case %#', async (body, reason) => {
    const reply = await server.send('POST /_analyze', { tokenizer: 'keyword', text: 'a'.repeat(1000), ...body });
    expect([reply.status, reply.json.error.reason]).toEqual([400, expect.stringContaining(reason)]);
  });
});

describe('full-text queries', () => {
  test.each([
    [{ match: { text: 'ny' } }, [0, 1]],
    [{ match: { text: { query: 'ny', auto_generate_synonyms_phrase_query: false } } }, [0, 1, 2]],
    [{ match_phrase: { text: 'new york city' } }, [0, 1]],
    [{ match_phrase_prefix: { text: 'ny ci' } }, [0, 1]],
    [{ match_phrase: { text: 'on telly' } }, [3]],
    [{ query_string: { query: 'CRÈ* AND BRÛL?E' } }, [3]],
    [{ match: { 'text.english': 'flight' } }, [0]],
    [{ match: { text: { query: 'museums', analyzer: 'english' } } }, [2]],
    [{ match_phrase_prefix: { 'text.typed': 'to new york c' } }, [0]],
    [{ multi_match: { query: 'city bre', type: 'bool_prefix', fields: ['text.typed._2gram'] } }, [1]],
  ])('%j', async (query, expected) => {
    expect(await ids(query)).toEqual(expected);
  });

  test('score synonyms as one term', async () => {
    // Both are in document 4, which has 3 of the field's 20 words; `tv` is in 2 documents of 5.
    const [idf, length] = [Math.log(1 + 3.5 / 2.5), 0.25 + (0.75 * 3) / 4];
    const [best] = await hits({ match: { text: 'telly' } });
    expect(best._score).toBeCloseTo((2.2 * idf * 2) / (2 + 1.2 * length), 5);
  });

  test('give every match in a match_only_text the same score', async () => {
    expect((await hits({ match_phrase: { 'text.unscored': 'new york' } })).map(({ _score }) => _score)).toEqual([1]);
  });

  test('refuse a phrase in a field without positions', async () => {
    const reply = await server.send('POST /places/_search', { query: { match_phrase: { 'text.once': 'new york' } } });
    expect(reply.json.error.root_cause[0].reason).toContain('without position data');
  });

  test('highlight each reading of a phrase', async () => {
    const body = { query: { match_phrase: { text: 'ny city' } }, highlight: { fields: { text: {} } }, sort: '_doc' };
    const found = (await server.ok('POST /places/_search', body)).hits.hits;
    expect(found.map(({ highlight }) => highlight.text[0])).toEqual([
      'Flights to <em>New</em> <em>York</em> <em>city</em>',
      '<em>NY</em> <em>city</em> breaks',
    ]);
  });
});

// OpenSearch 3.5 finds only the built-in analyzers there.
engineTest.each([
  ['standard', ['laptop', 'notebook']],
  ['folding', ['laptop', 'notebook']],
  ['main', ['laptop']],
  ['whitespace', ['laptop']],
  ['unknown', ['laptop']],
])('the synonym_analyzer [%s] spells the rules', async (synonym_analyzer, expected) => {
  const analysis = {
    filter: { same: { type: 'synonym', synonyms: ['Laptop, Notebook'], synonym_analyzer } },
    analyzer: {
      main: { tokenizer: 'whitespace', filter: ['same'] },
      folding: { tokenizer: 'whitespace', filter: ['lowercase'] },
    },
  };
  await server.ok(`PUT /spelt-${synonym_analyzer}`, { settings: { analysis } });
  const { tokens } = await server.ok(`POST /spelt-${synonym_analyzer}/_analyze`, { analyzer: 'main', text: 'laptop' });
  expect(tokens.map(({ token }) => token)).toEqual(expected);
});
