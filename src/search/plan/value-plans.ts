import { illegalArgument, type ApiError } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import type { Field, KeywordField, NumberField, TextField } from '../../index/mapping/field.ts';
import { plainKeyword } from '../../index/mapping/fields/keyword.ts';
import { INDEX_FIELD } from '../../index/mapping/schema.ts';
import type { JsonScalar } from '../../json/value.ts';
import type { Task } from '../../runtime/job.ts';
import { readSetting } from '../../settings/settings.ts';
import { matchColumn } from '../match/column-matcher.ts';
import { Overlap, ValueRanges, type ValueRange } from '../match/value-ranges.ts';
import type { SearchableIndex } from '../searchable-index.ts';
import { allDocs, noDocs, planOf, type Plan, type PlanContext } from './plan.ts';
import { relationPlan, type KeyRange } from './range-field-plans.ts';
import { termPlan } from './term-plans.ts';
import { termRangesPlan, termSetPlan, type TermRange } from './term-set-plans.ts';

/** About what a value takes on the heap once it is a term or a range. */
const BYTES_PER_VALUE = 128;

export type ValueField = TextField | KeywordField | NumberField;

export function isValueField(field: Field): field is ValueField {
  return field.family === 'text' || field.family === 'keyword' || field.family === 'number';
}

/** As `Schema.field`, but `_index` is a field too. */
export function fieldIn(index: SearchableIndex, name: string): Field | undefined {
  return name === INDEX_FIELD ? { ...plainKeyword(name, name), constant: index.name } : index.schema.field(name);
}

/** The field of that name, if it is mapped. Throws if it cannot be searched. */
export function searchedField({ index }: PlanContext, name: string): Field | undefined {
  const field = fieldIn(index, name);
  if (!field || field.searchable) return field;
  if (field.type === 'binary') throw illegalArgument('Binary fields do not support searching');
  throw illegalArgument(`Cannot search on field [${name}] since it is not indexed.`);
}

/** The field of that name, if it is mapped. Throws if it is one that `queryName` cannot search. */
export function valueField(context: PlanContext, name: string, queryName: string): ValueField | undefined {
  const field = searchedField(context, name);
  if (!field || isValueField(field)) return field;
  throw wrongFieldType(field, queryName);
}

export function wrongFieldType({ name, type }: Field, queryName: string): ApiError {
  return illegalArgument(`Field [${name}] of type [${type}] does not support [${queryName}] queries`);
}

/** Documents that have one exact value. Text is not analyzed. */
export function* valuePlan(context: PlanContext, name: string, value: JsonScalar, weight: number): Task<Plan> {
  const field = searchedField(context, name);
  const boosted = Math.fround(weight * (field?.boost ?? 1));
  const termField = field?.family === 'number' ? field.scoredAs : field;
  const hasPlainTerms = termField?.family === 'keyword' && termField.constant === undefined && !termField.spanOf;
  if (hasPlainTerms || termField?.family === 'text')
    return yield* termPlan(context, termField, termOf(termField, value), boosted);
  return valueSetPlan(context, name, [value], boosted);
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
  const field = searchedField(context, name);
  if (!field || values.length === 0) return noDocs(context);
  if (field.family === 'number') {
    const ranges = values.map((value): ValueRange => [
      field.nearest?.(value) ?? field.bound('gte', value, context),
      field.nearest?.(value) ?? field.bound('lte', value, context),
    ]);
    return columnPlan(context, field, ranges, score);
  }
  if (field.family === 'range') {
    const ranges = values.map((value): KeyRange => [
      field.keyOf('gte', value, context),
      field.keyOf('lte', value, context),
    ]);
    return relationPlan(context, field, 'intersects', ranges, score);
  }
  if (!isValueField(field)) throw wrongFieldType(field, 'term');
  if (field.family === 'keyword') {
    if (field.constant !== undefined) {
      const constants = spellingsOf(context, name, field.constant);
      return allOrNone(
        context,
        values.some((value) => constants.some((each) => matchesGlob(String(value), each))),
        score,
      );
    }
    if (field.spanOf)
      return termRangesPlan(
        context,
        field.name,
        values.map((value) => spanOf(field, value)),
        score,
      );
  }
  return termSetPlan(
    context,
    field.name,
    values.map((value) => termOf(field, value)),
    score,
  );
}

/** What a query may call the one value of a field. An index answers to its aliases too. */
export function spellingsOf({ surroundings }: PlanContext, name: string, constant: string): string[] {
  return name === INDEX_FIELD ? [constant, ...surroundings.otherNamesOf(constant)] : [constant];
}

export function allOrNone(context: PlanContext, matches: boolean, score: number): Plan {
  return matches ? allDocs(context, score) : noDocs(context);
}

function spanOf(field: KeywordField, value: JsonScalar): TermRange {
  const [first, last = first] = field.spanOf?.(value) ?? [field.termOf(value)];
  return [
    { term: first, inclusive: true },
    { term: last, inclusive: true },
  ];
}

/** Documents with a value of a number field in some ranges. The manifest rules segments out before they are opened. */
export function columnPlan(
  context: PlanContext,
  field: NumberField,
  ranges: readonly ValueRange[],
  score: number,
): Plan {
  const set = new ValueRanges(ranges, field.hasNanos);
  const plan = planOf(context.job, (segment) => {
    const extremes = segment.entry.ranges.find(([name]) => name === field.name);
    if (!extremes || set.overlap(extremes[1], extremes[2], false) === Overlap.None) return undefined;
    const column = segment.column(field.name);
    return column && matchColumn(segment, column, set, score, context.job);
  });
  context.observer?.leaf(plan, { kind: 'numbers', field: field.name, ranges, weight: score });
  return plan;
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
