import type { JsonOutput } from '../../../src/json/value.ts';
import { PREFIX, type Call } from '../harness/calls.ts';
import { ABSENT, INDEX, type Refusals } from './fixture.ts';

let created = 0;

/** Each has its own name, so that one which is wrongly accepted does not fail the others. */
const create = (body: Call['body']): Call => ({ route: `PUT /${PREFIX}new-${created++}`, body });
const field = (mapping: JsonOutput): Call => create({ mappings: { properties: { a: mapping } } });
const template = (body: JsonOutput): Call => create({ mappings: { dynamic_templates: [{ t: body }] } });
const remap = (name: string, mapping: JsonOutput): Call => ({
  route: `PUT /${INDEX}/_mapping`,
  body: { properties: { [name]: mapping } },
});

export const BAD_INDEX_CALLS: Refusals = {
  'an index that exists': { route: `PUT /${INDEX}` },
  'a name with capitals': { route: `PUT /${PREFIX}Capital` },
  'a name with a space': { route: `PUT /${PREFIX}a%20b` },
  'a name with a star': { route: `PUT /${PREFIX}a*` },
  'a name with a colon': { route: `PUT /${PREFIX}a:b` },
  'a name that starts with a plus': { route: `PUT /%2B${PREFIX}a` },
  'a name that is too long': { route: `PUT /${PREFIX}${'a'.repeat(256)}` },
  'a malformed body': create('{"mappings":{]}'),
  'an unknown key': create({ mapping: {} }),
  'an unknown setting': create({ settings: { 'index.colour': 'red' } }),
  'no shards': create({ settings: { number_of_shards: 0 } }),
  'negative replicas': create({ settings: { number_of_replicas: -1 } }),
  'a refresh interval without a unit': create({ settings: { refresh_interval: 'soon' } }),
  'a change of a fixed setting': { route: `PUT /${INDEX}/_settings`, body: { 'index.number_of_shards': 2 } },

  'an unknown type': field({ type: 'rope' }),
  'a field without a type': field({ index: true }),
  'a field that is not an object': field('text'),
  'an unknown field parameter': field({ type: 'keyword', colour: 'red' }),
  "another type's parameter": field({ type: 'long', analyzer: 'standard' }),
  'an unknown analyzer': field({ type: 'text', analyzer: 'rope' }),
  'a bad date format': field({ type: 'date', format: 'not a format' }),
  'a null_value of the wrong type': field({ type: 'long', null_value: 'none' }),
  'a multi-field without a type': field({ type: 'text', fields: { raw: {} } }),
  'a multi-field with a dot': field({ type: 'text', fields: { 'r.w': { type: 'keyword' } } }),
  'an unknown root parameter': create({ mappings: { colour: 'red' } }),
  'a bad value of dynamic': create({ mappings: { dynamic: 'sometimes' } }),
  'templates that are no list': create({ mappings: { dynamic_templates: {} } }),
  'a template without a name': create({ mappings: { dynamic_templates: [{}] } }),
  'a template without a condition': template({ unmatch: 'a', mapping: {} }),
  'a template without a mapping': template({ match: 'a' }),
  'an unknown template parameter': template({ match: 'a', mapping: {}, colour: 'red' }),
  'an unknown match_mapping_type': template({ match_mapping_type: 'text', mapping: {} }),
  'an unknown match_pattern': template({ match: 'a', match_pattern: 'rope', mapping: {} }),
  'an epoch as a dynamic date format': create({ mappings: { dynamic_date_formats: ['epoch_millis'] } }),
  'a bad dynamic date format': create({ mappings: { dynamic_date_formats: ['not a format'] } }),
  'a copy from a multi-field': remap('copied', { type: 'text', fields: { raw: { type: 'keyword', copy_to: 'b' } } }),
  'a copy to a multi-field': remap('copied', {
    type: 'text',
    copy_to: 'copied.raw',
    fields: { raw: { type: 'keyword' } },
  }),
  'a copy to an object': remap('copied', { type: 'text', copy_to: 'object' }),
  'ignore_malformed on a keyword': field({ type: 'keyword', ignore_malformed: true }),
  'ignore_malformed on a boolean': field({ type: 'boolean', ignore_malformed: true }),
  'no scaling_factor': field({ type: 'scaled_float' }),
  'a scaling_factor of zero': field({ type: 'scaled_float', scaling_factor: 0 }),
  'a scaling_factor that is no number': field({ type: 'scaled_float', scaling_factor: 'ten' }),
  'unknown index_options': field({ type: 'text', index_options: 'rope' }),
  'a change of type': remap('long', { type: 'keyword' }),
  'an object made a value': remap('object', { type: 'long' }),
  'a value made an object': remap('long', { properties: { a: { type: 'long' } } }),
  'a change of date format': remap('date', { type: 'date', format: 'yyyy' }),
  'a mapping update without a body': { route: `PUT /${INDEX}/_mapping` },

  ...Object.fromEntries(
    [
      ...[`GET /${ABSENT}`, `HEAD /${ABSENT}`, `DELETE /${ABSENT}`, `GET /${ABSENT}/_mapping`],
      ...[`GET /${ABSENT}/_settings`, `POST /${ABSENT}/_refresh`, `POST /${ABSENT}/_flush`],
      ...[`POST /${ABSENT}/_forcemerge`, `GET /${ABSENT}/_search`, `GET /${ABSENT}/_count`, `GET /${ABSENT}/_doc/1`],
      ...[`GET /${INDEX},${ABSENT}/_search`, `GET /${ABSENT}*/_search?allow_no_indices=false`],
      ...[`DELETE /${ABSENT}/_doc/1`, `POST /${INDEX}/_forcemerge?max_num_segments=few`],
      ...[`POST /${INDEX}/_refresh?colour=red`, `POST /${INDEX}`, `GET /${INDEX}/_no/such/route`],
    ].map((route) => [route, { route }]),
  ),
};
