import { illegalArgument, type ApiError } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import type { Field, KeywordField, NumberField, TextField } from '../../index/mapping/field.ts';
import { INDEX_FIELD } from '../../index/mapping/schema.ts';
import type { JsonScalar } from '../../json/value.ts';
import type { Task } from '../../runtime/job.ts';
import { readSetting } from '../../settings/settings.ts';
import { matchColumn } from '../match/column-matcher.ts';
import { Overlap, ValueRanges, type ValueRange } from '../match/value-ranges.ts';
import { allDocs, noDocs, planOf, type Plan, type PlanContext } from './plan.ts';
import { termPlan } from './term-plans.ts';
import { termSetPlan } from './term-set-plans.ts';

/** About what a value takes on the heap once it is a term or a range. */
const BYTES_PER_VALUE = 128;

export type ValueField = TextField | KeywordField | NumberField;

export function isValueField(field: Field): field is ValueField {
  return field.family === 'text' || field.family === 'keyword' || field.family === 'number';
}

/** The field of that name, if it is mapped. Throws if it is one that `queryName` cannot search. */
export function valueField({ index }: PlanContext, name: string, queryName: string): ValueField | undefined {
  const field = index.schema.field(name);
  if (field && !isValueField(field)) throw wrongFieldType(field, queryName);
  if (field && !field.searchable) throw illegalArgument(`Cannot search on field [${name}] since it is not indexed.`);
  return field;
}

export function wrongFieldType({ name, type }: Field, queryName: string): ApiError {
  return illegalArgument(`Field [${name}] of type [${type}] does not support [${queryName}] queries`);
}

/** Documents that have one exact value. Text is not analyzed. */
export function* valuePlan(context: PlanContext, name: string, value: JsonScalar, weight: number): Task<Plan> {
  const field = valueField(context, name, 'term');
  const termField = field?.family === 'number' ? field.scoredAs : field;
  if (termField) return yield* termPlan(context, termField, termOf(termField, value), weight);
  return valueSetPlan(context, name, [value], weight);
}

/** Documents that have any of some exact values, all with one score. */
export function valueSetPlan(context: PlanContext, name: string, values: readonly JsonScalar[], score: number): Plan {
  const limit = readSetting(context.index.schema.settings, 'index.max_terms_count');
  if (values.length > limit) {
    throw illegalArgument(
      `The number of terms [${values.length}] used in the Terms Query request has exceeded the allowed maximum of ` +
        `[${limit}]. This maximum can be set by changing the [index.max_terms_count] index level setting.`,
    );
  }
  context.job.charge(values.length * BYTES_PER_VALUE);
  if (name === INDEX_FIELD) {
    return values.some((value) => matchesGlob(String(value), context.index.name))
      ? allDocs(context, score)
      : noDocs(context);
  }
  const field = valueField(context, name, 'terms');
  if (!field) return noDocs(context);
  if (field.family !== 'number')
    return termSetPlan(
      context,
      name,
      values.map((value) => termOf(field, value)),
      score,
    );
  const ranges = values.map((value): ValueRange => [
    field.nearest?.(value) ?? field.bound('gte', value, context),
    field.nearest?.(value) ?? field.bound('lte', value, context),
  ]);
  return columnPlan(context, name, ranges, score);
}

/** Documents with a value of a number field in some ranges. The manifest rules segments out before they are opened. */
export function columnPlan({ job }: PlanContext, field: string, ranges: readonly ValueRange[], score: number): Plan {
  const set = new ValueRanges(ranges);
  return planOf(job, (segment) => {
    const extremes = segment.entry.ranges.find(([name]) => name === field);
    if (!extremes || set.overlap(extremes[1], extremes[2], false) === Overlap.None) return undefined;
    const column = segment.column(field);
    return column && matchColumn(segment, column, set, score, job);
  });
}

export function termOf(field: TextField | KeywordField, value: JsonScalar): Uint8Array {
  return field.family === 'keyword' ? field.termOf(value) : Buffer.from(String(value));
}

/** The field of that name, if it is mapped. Throws unless its numbers can be read by document. */
export function numberColumnField({ index }: PlanContext, name: string): NumberField | undefined {
  const field = index.schema.field(name);
  if (!field || (field.family === 'number' && field.hasDocValues)) return field;
  throw illegalArgument(`Field [${name}] of type [${field.type}] has no numeric doc values`);
}
