import type { JsonOutput, JsonOutputObject } from '../../../src/json/value.ts';
import type { Call } from '../harness/calls.ts';
import { INDEX, type Refusals } from './fixture.ts';

const query = (body: JsonOutput): Call => ({ route: `POST /${INDEX}/_search`, body: { query: body } });
const regexp = (value: string, options?: JsonOutputObject): Call =>
  query({ regexp: { keyword: { value, ...options } } });
const syntax = (text: string, options?: JsonOutputObject): Call => query({ query_string: { query: text, ...options } });
const scored = (body: JsonOutputObject): Call => query({ function_score: body });
const all = { match_all: {} };

export const BAD_PATTERN_AND_SCORING_QUERIES: Refusals = {
  'prefix on a long': query({ prefix: { long: '1' } }),
  'prefix on _id': query({ prefix: { _id: '1' } }),
  'prefix without a value': query({ prefix: { keyword: {} } }),
  'prefix with an unknown rewrite': query({ prefix: { keyword: { value: 'a', rewrite: 'rope' } } }),
  'wildcard on a date': query({ wildcard: { date: '2*' } }),
  'term without case on a long': query({ term: { long: { value: 1, case_insensitive: true } } }),
  'regexp with an open group': regexp('(a'),
  'regexp with an open class': regexp('[a'),
  'regexp with a backward range': regexp('[z-a]'),
  'regexp with a backward repeat': regexp('a{3,1}'),
  'regexp with an unknown class': regexp('\\q'),
  'regexp with a bad interval': regexp('<1->'),
  'regexp with an unknown flag': regexp('a', { flags: 'ROPE' }),
  'regexp that is too long': regexp('a'.repeat(1001)),
  'regexp that is too complex': regexp('[ab]*a[ab]{40}'),
  'fuzzy on a long': query({ fuzzy: { long: '1' } }),
  'fuzzy with a word as fuzziness': query({ fuzzy: { text: { value: 'a', fuzziness: 'some' } } }),
  'fuzzy with a negative fuzziness': query({ fuzzy: { text: { value: 'a', fuzziness: -1 } } }),
  'fuzzy with a bad AUTO': query({ fuzzy: { text: { value: 'a', fuzziness: 'AUTO:1' } } }),
  'fuzzy without expansions': query({ fuzzy: { text: { value: 'a', max_expansions: 0 } } }),
  'match with fuzziness on a long': query({ match: { long: { query: 1, fuzziness: 1 } } }),
  'match with slop': query({ match: { text: { query: 'a', slop: 1 } } }),
  'match_phrase with a negative slop': query({ match_phrase: { text: { query: 'a', slop: -1 } } }),
  'match_phrase_prefix on a keyword': query({ match_phrase_prefix: { keyword: 'a' } }),
  'cross_fields with fuzziness': query({ multi_match: { query: 'a', type: 'cross_fields', fuzziness: 1 } }),
  'bool_prefix with slop': query({ multi_match: { query: 'a', type: 'bool_prefix', slop: 1 } }),
  'boosting without a negative': query({ boosting: { positive: all, negative_boost: 0.5 } }),
  'boosting without its boost': query({ boosting: { positive: all, negative: all } }),
  'terms_set without a minimum': query({ terms_set: { keyword: { terms: ['a'] } } }),
  'terms_set with an unmapped minimum': query({
    terms_set: { keyword: { terms: ['a'], minimum_should_match_field: 'x' } },
  }),
  'query_string without text': query({ query_string: {} }),
  'query_string with an open group': syntax('(a'),
  'query_string with an open quote': syntax('"a'),
  'query_string that ends in AND': syntax('a AND'),
  'query_string with a range without TO': syntax('long:[1 2]'),
  'query_string of a word on a long': syntax('long:many', { default_field: 'text' }),
  'query_string with a forbidden wildcard': syntax('*a', { default_field: 'text', allow_leading_wildcard: false }),
  'query_string with fields and a default': syntax('a', { default_field: 'text', fields: ['text'] }),
  'query_string with an unknown analyzer': syntax('a', { analyzer: 'rope' }),
  'simple_query_string with an unknown flag': query({ simple_query_string: { query: 'a', flags: 'ROPE' } }),
  'simple_query_string of a word on a long': query({ simple_query_string: { query: 'a', fields: ['long'] } }),
  'function_score with an unknown mode': scored({ score_mode: 'rope' }),
  'function_score with an empty function': scored({ functions: [{ filter: all }] }),
  'function_score with a function and a list': scored({ weight: 2, functions: [{ weight: 2 }] }),
  'function_score with a negative weight': scored({ functions: [{ weight: -1 }] }),
  'a negative field value': scored({ field_value_factor: { field: 'long', factor: -1 } }),
  'a decay on a keyword': scored({ gauss: { keyword: { origin: 1, scale: 1 } } }),
  'a decay without a scale': scored({ gauss: { long: { origin: 1 } } }),
  'a decay of 1': scored({ gauss: { long: { origin: 1, scale: 1, decay: 1 } } }),
};
