import { illegalArgument, unsupported } from '../../../common/errors.ts';
import { LONG_MAX, LONG_MIN, type Long } from '../../../common/long.ts';
import type { KeywordField, NumberField, ValueContext } from '../../../index/mapping/field.ts';
import { cellOf } from '../../../index/mapping/fields/doc-values.ts';
import type { JsonScalar } from '../../../json/value.ts';
import type { Members } from '../../../request/members.ts';
import { toBoolean, toDouble } from '../../../request/scalars.ts';
import type { Task } from '../../../runtime/job.ts';
import type { TimeZone } from '../../../time/time-zone.ts';
import { fieldIn } from '../../plan/value-plans.ts';
import type { Scope } from '../aggregator.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { ValueReader } from './value-reader.ts';

/** The options that say where an aggregation gets its values. */
export interface SourceOptions {
  readonly field: string;
  readonly missing: JsonScalar | undefined;
  readonly format: string | undefined;
}

/** Reads them after the type's own options, and refuses any member that is left. */
export function finishWithSource(members: Members, notSupported: readonly string[] = []): SourceOptions {
  const [field, missing, format] = [members.string('field'), members.scalar('missing'), members.string('format')];
  members.finish(['script', 'value_type', ...notSupported]);
  if (field === undefined) throw illegalArgument('Required one of fields [field, script], but none were specified.');
  return { field, missing, format };
}

/** The field as each index that has it maps it. */
export function mappedFields(name: string, { contexts, type }: Scope): (KeywordField | NumberField)[] {
  return contexts.flatMap(({ index }) => {
    const field = fieldIn(index, name);
    if (!field) return [];
    if (field.family === 'text') {
      throw illegalArgument(
        `Text fields cannot be aggregated on, since they have no per-document values. Use a keyword field instead of [${name}]`,
      );
    }
    if (field.family !== 'keyword' && field.family !== 'number') throw unsuitableField(field, type);
    if (field.hasDocValues) return [field];
    throw illegalArgument(
      `Can't load fielddata on [${name}] because fielddata is unsupported on fields of type [${field.type}]. Use doc values instead.`,
    );
  });
}

function unsuitableField(field: { name: string; type: string }, aggregationType: string): Error {
  return illegalArgument(
    `Field [${field.name}] of type [${field.type}] is not supported for aggregation [${aggregationType}]`,
  );
}

/** A field that is read as numbers. Where indices map it differently, the first decides how values are spelt. */
export class NumberSource {
  readonly missing: number | undefined;
  /** Whether some value may have a fraction. */
  readonly isFloating: boolean;
  /** Whether values are whole numbers whose residuals count. */
  readonly isExact: boolean;
  readonly isBoolean: boolean;
  readonly isUnsigned: boolean;
  /** How values read as text, if they stand for dates or booleans. */
  readonly format: ((value: number) => string) | undefined;
  private readonly name: string;
  private readonly field: NumberField | undefined;
  private readonly context: ValueContext;

  /** A field that no index maps is taken to have `defaultType`. */
  constructor({ field: name, missing, format }: SourceOptions, scope: Scope, defaultType = 'double', zone?: TimeZone) {
    const fields = mappedFields(name, scope).map((field) => {
      if (field.family === 'number') return field;
      throw unsuitableField(field, scope.type);
    });
    const [first] = scope.contexts;
    const field = fields.at(0) ?? (first?.index.schema.unmappedField(name, defaultType) as NumberField | undefined);
    if (format !== undefined && !field?.isDate && (fields.length > 0 || missing !== undefined))
      throw unsupported(`[format] on field [${name}], which is not a date,`);
    this.name = name;
    this.field = field;
    this.context = { now: first?.now ?? 0, format, zone };
    this.isBoolean = field?.type === 'boolean';
    const formatter = field?.formatter?.(this.context);
    this.format =
      formatter && this.isBoolean ? formatter : formatter && ((value) => formatter(Number(castToLong(value))));
    this.missing = missing === undefined ? undefined : this.parse(missing);
    this.isFloating =
      fields.some(({ width }) => width === 'float' || width === 'double') || !Number.isInteger(this.missing ?? 0);
    this.isExact = !this.isFloating && !fields.some(({ hasNanos }) => hasNanos);
    this.isUnsigned = field?.width === 'unsigned';
  }

  /** The number that a request's value stands for. */
  parse(value: JsonScalar): number {
    if (this.field?.isDate) return cellOf(this.field, this.field.valueOf(value, this.context))[0];
    const number = this.isBoolean ? Number(toBoolean(value)) : toDouble(value);
    if (Number.isFinite(number)) return number;
    throw illegalArgument(`Aggregations on [${this.name}] support only finite values, but got [${value}]`);
  }

  /** `asLongs` holds `missing` to the range of a long. */
  reader(scope: SegmentScope, asLongs = false): Task<ValueReader> {
    const { name, missing } = this;
    const isCast = asLongs && missing !== undefined && !this.isUnsigned;
    return scope.job.once(() => scope.reader(name, isCast ? castToLong(missing) : missing));
  }
}

/** Java's conversion, which cuts off fractions and stops at the ends of the range. */
export function castToLong(value: number): Long {
  if (Math.abs(value) >= 2 ** 63) return value > 0 ? LONG_MAX : LONG_MIN;
  const whole = Math.trunc(value) || 0;
  return Number.isSafeInteger(whole) ? whole : BigInt(whole);
}
