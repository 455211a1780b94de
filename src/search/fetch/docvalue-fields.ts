import { illegalArgument } from '../../common/errors.ts';
import type { Field, NumberField } from '../../index/mapping/field.ts';
import { cellsOf, readKeywords, readPoints, valueOfCell } from '../../index/mapping/fields/doc-values.ts';
import { spellPoint } from '../../index/mapping/fields/geo/geo-point.ts';
import { jsonDouble } from '../../json/java-number.ts';
import type { JsonOutput } from '../../json/value.ts';
import { compileDecimalFormat } from '../../script/java/decimal-format.ts';
import type { Segment } from '../../segment/segment.ts';
import { readSetting } from '../../settings/settings.ts';
import { numberSpeller } from '../fields/shown-values.ts';
import { append } from '../fields/source-values.ts';
import { parseWantedFields, type WantedField } from '../fields/wanted-fields.ts';
import { fieldIn } from '../plan/value-plans.ts';
import { checkHasDocValues } from '../sort/sort-field.ts';
import type { HitPartType } from './hit-part.ts';

/** A repeatable step. */
type Reader = (segment: Segment, doc: number) => JsonOutput[];

/** Values from the columns. A field without one is left out, and one that is wanted twice has its values twice. */
export const docValueFieldsPart: HitPartType<readonly WantedField[]> = {
  read(members, params) {
    const wanted = [...(members.list('docvalue_fields') ?? []), ...(params.list('docvalue_fields') ?? [])];
    return wanted.length > 0 ? parseWantedFields(wanted, false) : undefined;
  },

  bind(wanted, { index, job }) {
    const limit = readSetting(index.schema.settings, 'index.max_docvalue_fields_search');
    const named = wanted.flatMap(({ pattern, format }) =>
      (pattern.includes('*') ? index.schema.namesMatching(pattern) : [pattern]).map((name) => ({ name, format })),
    );
    if (named.length > limit) {
      throw illegalArgument(
        `Trying to retrieve too many docvalue_fields. Must be less than or equal to: [${limit}] but was ` +
          `[${named.length}]. This limit can be set by changing the [index.max_docvalue_fields_search] index level setting.`,
      );
    }
    const readers = named.flatMap(({ name, format }) => {
      const field = fieldIn(index, name);
      return field ? { name, read: readerOf(field, format) } : [];
    });
    return function* ({ segment, doc, fields }) {
      const values = yield* job.once(() => readers.map(({ read }) => read(segment, doc)));
      for (const [i, { name }] of readers.entries()) append(fields, name, values[i]);
    };
  },
};

function readerOf(field: Field, format: string | undefined): Reader {
  if (format !== undefined && (field.family !== 'number' || field.type === 'boolean'))
    throw illegalArgument(`Field [${field.name}] of type [${field.type}] does not support custom formats`);
  if (field.family === 'geo' && field.hasDocValues)
    return (segment, doc) => readPoints(segment, field, doc).map(spellPoint);
  checkHasDocValues(field);
  if (field.family === 'keyword') return (segment, doc) => readKeywords(segment, field, doc);
  const spell = spellerOf(field, format);
  return (segment, doc) => cellsOf(segment.column(field.name), doc).map((cell) => spell(...cell));
}

function spellerOf(field: NumberField, format: string | undefined): (value: number, residual: number) => JsonOutput {
  if (format === undefined || field.isDate) return field.width === 'float' ? jsonDouble : numberSpeller(field, format);
  const write = compileDecimalFormat(format);
  return (value, residual) => write(valueOfCell(field, value, residual));
}
