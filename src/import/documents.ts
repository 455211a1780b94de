import { ClientError } from '../client/endpoint.ts';
import { FieldSurvey } from '../client/field-survey.ts';
import { WORDS } from '../client/target-index.ts';
import { rawMembers } from '../json/raw-members.ts';
import { stringifyJson } from '../json/stringify.ts';
import { isJsonObject, isJsonScalar, member, type Json, type JsonOutput } from '../json/value.ts';
import { nameAmong, noId, type DataSet, type Reader, type ReadOptions, type Row } from './data-set.ts';
import { SpeltDates, withIsoDates } from './spelt-dates.ts';

/** `text` is the same on one line, as it was spelt. */
export type Parsed = { readonly row: number } & (
  { readonly json: Json; readonly text?: string } | { readonly refusal: string; readonly raw: JsonOutput }
);

/** For the sources whose values have types of their own. These are kept, but for the spelling of dates. */
export async function openDocuments(read: Reader<Parsed>, description: string, options: ReadOptions): Promise<DataSet> {
  const survey = new FieldSurvey();
  const dates = new SpeltDates();
  let total = 0;
  for await (const each of read()) {
    total++;
    if (!('json' in each) || !isJsonObject(each.json)) continue;
    survey.add(each.json);
    dates.see(each.json, each.row);
  }
  const fields = survey.fields();
  const { types } = options;
  const idName = options.id === undefined ? undefined : nameAmong(fields.keys(), options.id);
  const readings = dates.readings(fields, options);
  for (const [name, { mapping }] of readings) fields.set(name, mapping);
  if (idName !== undefined && idName !== '_id' && !fields.has(idName) && total > 0)
    throw new ClientError(`it has no field "${idName}" for --id, but ${[...fields.keys()].join(', ')}`);
  for (const [name, type] of types) if (fields.has(name)) fields.set(name, type === 'text' ? WORDS : { type });

  async function* rows(): AsyncGenerator<Row> {
    for await (const each of read()) {
      const row = 'json' in each ? rowOf(each.row, each.json, each.text, idName) : each;
      yield readings.size > 0 && row.refusal === undefined
        ? { ...row, source: withIsoDates(row.source, readings) }
        : row;
    }
  }
  return { description, notes: [], total, fields, rows };
}

/** A document's own `_id` is its id, also as MongoDB exports it. */
function rowOf(row: number, json: Json, text: string | undefined, idName: string | undefined): Row {
  if (!isJsonObject(json)) return { row, refusal: 'it is no object', raw: json };
  const name = idName ?? '_id';
  const value = json[name] ?? member(json, ...name.split('.'));
  const id = member(value, '$oid') ?? value;
  if (!isJsonScalar(id) && (idName !== undefined || id !== undefined)) return { row, refusal: noId(name), raw: json };
  let source = text ?? stringifyJson(json);
  if (json._id !== undefined && name === '_id') {
    const members = rawMembers(source);
    members.delete('_id');
    source = stringifyJson(members);
  }
  return { row, id: isJsonScalar(id) ? String(id) : undefined, source };
}
