import { illegalArgument, unsupported } from '../../common/errors.ts';
import type { Long } from '../../common/long.ts';
import type { KeywordField, NumberField } from '../../index/mapping/field.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import { jsonDouble } from '../../json/java-number.ts';
import type { Json, JsonOutput } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Segment } from '../../segment/segment.ts';
import { checkHasDocValues } from '../sort/sort-field.ts';
import type { HitPartType } from './hit-part.ts';

interface WantedField {
  readonly pattern: string;
  readonly format: string | undefined;
}

const MAX_FIELDS = 100;

export const docValueFieldsPart: HitPartType<readonly WantedField[]> = {
  read(members, params) {
    const wanted = [...(members.list('docvalue_fields') ?? []), ...(params.list('docvalue_fields') ?? [])];
    return wanted.length > 0 ? wanted.map(parseWantedField) : undefined;
  },
  bind(wanted, { index, job }) {
    const reader = new DocValueFields(wanted, index.schema);
    return function* ({ segment, doc, fields }) {
      for (const [name, values] of yield* job.once(() => reader.read(segment, doc))) fields.set(name, values);
    };
  },
};

function parseWantedField(json: Json): WantedField {
  if (typeof json === 'string') return { pattern: json, format: undefined };
  const members = new Members(json, 'docvalues_field', 'x_content_parse_exception');
  const pattern = members.string('field');
  const format = members.string('format');
  members.finish();
  if (pattern === undefined) throw illegalArgument('Required [field]');
  return { pattern, format: format === 'use_field_mapping' ? undefined : format };
}

/** Reads the values that a request wants beside each hit of one index, from their columns. */
class DocValueFields {
  private readonly fields: { name: string; spell: (value: Long) => JsonOutput }[] = [];

  constructor(wanted: readonly WantedField[], schema: Schema) {
    for (const { pattern, format } of wanted) {
      for (const field of pattern.includes('*') ? schema.fieldsMatching(pattern) : [schema.field(pattern)]) {
        if (!field) continue;
        checkHasDocValues(field);
        this.fields.push({ name: field.name, spell: spellerOf(field, format) });
      }
      if (this.fields.length > MAX_FIELDS)
        throw illegalArgument(`Trying to retrieve too many docvalue_fields. At most [${MAX_FIELDS}] are allowed.`);
    }
  }

  /** A repeatable step. A field without a value is left out, and one that is wanted twice has its values twice. */
  read(segment: Segment, doc: number): Map<string, JsonOutput[]> {
    const found = new Map<string, JsonOutput[]>();
    for (const { name, spell } of this.fields) {
      const { column, terms } = segment.fields.get(name) ?? {};
      const values = (column?.valuesOf(doc) ?? []).map((value) => (terms ? terms.textOf(Number(value)) : spell(value)));
      if (values.length > 0) found.set(name, [...(found.get(name) ?? []), ...values]);
    }
    return found;
  }
}

function spellerOf(field: KeywordField | NumberField, format: string | undefined): (value: Long) => JsonOutput {
  const formatter = field.family === 'number' && field.type !== 'boolean' ? field.formatter?.({ format }) : undefined;
  if (formatter) return (value) => formatter(Number(value));
  if (format !== undefined) throw unsupported(`[format] for the field [${field.name}] of type [${field.type}]`);
  if (field.type === 'boolean') return (value) => value !== 0;
  const isFloating = field.family === 'number' && (field.width === 'float' || field.width === 'double');
  return isFloating ? (value) => jsonDouble(Number(value)) : (value) => value;
}
