import type { JsonOutput, JsonOutputObject } from '../../../src/json/value.ts';
import type { Call } from '../harness/calls.ts';
import { INDEX, type Refusals } from './fixture.ts';

const named = (aggs: JsonOutput): Call => ({ route: `POST /${INDEX}/_search`, body: { size: 0, aggs } });
const aggregate = (a: JsonOutput): Call => named({ a });
const terms = (options: JsonOutputObject): Call => aggregate({ terms: { field: 'keyword', ...options } });
const numbers = (options: JsonOutputObject): Call => aggregate({ histogram: { field: 'long', ...options } });
const dates = (options: JsonOutputObject): Call => aggregate({ date_histogram: { field: 'date', ...options } });

export const BAD_AGGREGATIONS: Refusals = {
  'an unknown type': aggregate({ rope: {} }),
  'no type': aggregate({}),
  'two types': aggregate({ min: { field: 'long' }, max: { field: 'long' } }),
  'a name with a bracket': named({ 'a[0]': { min: { field: 'long' } } }),
  'a metric without a field': aggregate({ avg: {} }),
  'a metric on a keyword': aggregate({ avg: { field: 'keyword' } }),
  'a metric with an unknown option': aggregate({ avg: { field: 'long', colour: 'red' } }),
  'a negative sigma': aggregate({ extended_stats: { field: 'long', sigma: -1 } }),
  'terms on a text': terms({ field: 'text' }),
  'terms of size 0': terms({ size: 0 }),
  'terms with a negative min_doc_count': terms({ min_doc_count: -1 }),
  'terms in an unknown direction': terms({ order: { _count: 'upward' } }),
  'a histogram without an interval': numbers({}),
  'a histogram with a negative interval': numbers({ interval: -1 }),
  'a histogram on a keyword': numbers({ field: 'keyword', interval: 1 }),
  'a histogram with bounds the wrong way round': numbers({ interval: 1, extended_bounds: { min: 5, max: 1 } }),
  'dates without an interval': dates({}),
  'dates with both intervals': dates({ calendar_interval: 'day', fixed_interval: '1d' }),
  'a calendar interval of two days': dates({ calendar_interval: '2d' }),
  'a fixed interval of a month': dates({ fixed_interval: '1M' }),
  'a fixed interval of zero': dates({ fixed_interval: '0s' }),
  'an unknown time zone': dates({ calendar_interval: 'day', time_zone: 'Mars/Base' }),
  'a bad offset': dates({ calendar_interval: 'day', offset: 'late' }),
  'a bad format': dates({ calendar_interval: 'day', format: 'not a format' }),
};
