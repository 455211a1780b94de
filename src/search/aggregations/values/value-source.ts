import { illegalArgument, unsupported } from '../../../common/errors.ts';
import { toLong, type Long } from '../../../common/long.ts';
import type { KeywordField, NumberField, ValueContext } from '../../../index/mapping/field.ts';
import { cellOf } from '../../../index/mapping/fields/doc-values.ts';
import type { JsonScalar } from '../../../json/value.ts';
import type { Members } from '../../../request/members.ts';
import { toBoolean, toDouble } from '../../../request/scalars.ts';
import type { Task } from '../../../runtime/job.ts';
import { compileDecimalFormat } from '../../../script/java/decimal-format.ts';
import { parseScript, type ScriptSpec } from '../../../script/script-spec.ts';
import { Double, type Value } from '../../../script/values.ts';
import type { TimeZone } from '../../../time/time-zone.ts';
import { fieldIn } from '../../plan/value-plans.ts';
import type { Scope } from '../aggregator.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { castToLong } from './long-cast.ts';
import { AS_DOUBLES, AS_INSTANTS, AS_LONGS } from './scripted-numbers.ts';
import { ScriptedReader, SourceScript } from './scripted-reader.ts';
import type { ValueReader } from './value-reader.ts';

export { castToLong };

/** The `field` of a source that is a script alone. No mapping can have it. */
export const NO_FIELD = '';

/** The type of field that each `value_type` stands for. */
const VALUE_TYPES = new Map([
  ...['long', 'integer', 'short', 'byte', 'number', 'numeric'].map((name) => [name, 'long'] as const),
  ...['double', 'unsigned_long', 'date', 'boolean', 'ip'].map((name) => [name, name] as const),
  ['float', 'double'],
  ['string', 'keyword'],
]);

/** The options that say where an aggregation gets its values. */
export interface SourceOptions {
  readonly field: string;
  readonly missing: JsonScalar | undefined;
  readonly format: string | undefined;
  readonly script?: ScriptSpec;
  /** A type of field. */
  readonly valueType?: string;
}

/** Reads them after the type's own options, and refuses any member that is left, and those that are `notSupported`. */
export function finishWithSource(members: Members, notSupported: readonly string[] = []): SourceOptions {
  const refused = members.remaining().find((name) => notSupported.includes(name));
  if (refused !== undefined) throw unsupported(`[${refused}] in [${members.owner}]`);
  const [field, missing, format] = [members.string('field'), members.scalar('missing'), members.string('format')];
  const [json, typeName] = [members.any('script'), members.string('value_type') ?? members.string('valueType')];
  const script = json === undefined ? undefined : members.within('script', () => parseScript(json));
  const valueType = members.within('value_type', () => {
    if (typeName === undefined || VALUE_TYPES.has(typeName)) return typeName && VALUE_TYPES.get(typeName);
    throw illegalArgument(`Unknown value type [${typeName}]`);
  });
  members.finish();
  if (field === undefined && !script)
    throw illegalArgument('Required one of fields [field, script], but none were specified.');
  return { field: field ?? NO_FIELD, missing, format, script, valueType };
}

export function isTypeOfTerms(valueType: string | undefined): boolean {
  return valueType === 'keyword' || valueType === 'ip';
}

/** The field as each index that has it maps it. */
export function mappedFields(name: string, { contexts, type }: Scope): (KeywordField | NumberField)[] {
  return contexts.flatMap(({ index }) => {
    const field = fieldIn(index, name);
    if (!field) return [];
    if (field.family === 'text' && !field.fielddata) {
      throw illegalArgument(
        'Text fields are not optimised for operations that require per-document field data like aggregations and ' +
          'sorting, so these operations are disabled by default. Please use a keyword field instead. Alternatively, ' +
          `set fielddata=true on [${name}] in order to load field data by uninverting the inverted index.`,
      );
    }
    if (field.family !== 'keyword' && field.family !== 'number') throw unsuitableField(field, type);
    if (field.hasDocValues) return [field];
    throw illegalArgument(
      `Can't load fielddata on [${name}] because fielddata is unsupported on fields of type [${field.type}]. Use doc values instead.`,
    );
  });
}

export function unsuitableField(field: { name: string; type: string }, aggregationType: string): Error {
  return illegalArgument(
    `Field [${field.name}] of type [${field.type}] is not supported for aggregation [${aggregationType}]`,
  );
}

export function noCustomFormats({ name, type }: { name: string; type: string }): Error {
  return illegalArgument(`Field [${name}] of type [${type}] does not support custom formats`);
}

export function hasFractions({ width }: NumberField): boolean {
  return width === 'float' || width === 'double';
}

/** A field or a script that is read as numbers. Where indices map it differently, the first decides how values are spelt. */
export class NumberSource {
  readonly missing: number | undefined;
  /** Whether some value may have a fraction. */
  readonly isFloating: boolean;
  /** Whether values are whole numbers whose residuals count. */
  readonly isExact: boolean;
  readonly isBoolean: boolean;
  readonly isDate: boolean;
  readonly isUnsigned: boolean;
  /** False if it is a field that no index has. */
  readonly isMapped: boolean;
  /** How values read as text, if they stand for dates or booleans or the request gives a format. */
  readonly format: ((value: number, residual?: number) => string) | undefined;
  private readonly name: string;
  private readonly field: NumberField | undefined;
  private readonly context: ValueContext;
  private readonly script: SourceScript | undefined;

  /** A script, or a field that no index maps, is taken to have `defaultType` unless the request names a type. */
  constructor(
    { field: name, missing, format, script, valueType }: SourceOptions,
    scope: Scope,
    private readonly defaultType = 'double',
    zone?: TimeZone,
  ) {
    const fields = mappedFields(name, scope).map((field) => {
      if (field.family === 'number') return field;
      if (valueType === undefined || isTypeOfTerms(valueType)) throw unsuitableField(field, scope.type);
      throw illegalArgument(`Expected numeric type on field [${name}], but got [${field.type}]`);
    });
    if (isTypeOfTerms(valueType)) {
      const yielded = valueType === 'ip' ? 'ip' : 'string';
      throw illegalArgument(`Script yielding [${yielded}] is not supported for aggregation [${scope.type}]`);
    }
    const [first] = scope.contexts;
    const field =
      fields.at(0) ?? (first?.index.schema.unmappedField(name, valueType ?? defaultType) as NumberField | undefined);
    const isScriptAlone = script !== undefined && name === NO_FIELD;
    this.name = name;
    this.field = field;
    this.context = { now: first?.now ?? 0, format, zone };
    this.script = script && new SourceScript(script, scope);
    this.isMapped = fields.length > 0 || isScriptAlone;
    this.isBoolean = field?.type === 'boolean';
    this.isDate = field?.isDate ?? false;
    this.isUnsigned = field?.width === 'unsigned';
    this.missing = missing === undefined ? undefined : this.parse(missing);
    const mayHaveFractions = isScriptAlone
      ? field !== undefined && hasFractions(field)
      : fields.some((each) => script !== undefined || hasFractions(each));
    this.isFloating = mayHaveFractions || !Number.isInteger(this.missing ?? 0);
    this.isExact = !this.isFloating && !fields.some(({ hasNanos }) => hasNanos);
    this.format = field && this.formatterOf(field, format);
  }

  /** The number that a request's value stands for. */
  parse(value: JsonScalar): number {
    if (this.field?.isDate) return cellOf(this.field, this.field.valueOf(value, this.context))[0];
    const number = this.isBoolean ? Number(toBoolean(value)) : toDouble(value);
    if (Number.isFinite(number)) return number;
    throw illegalArgument(`Aggregations on [${this.name}] support only finite values, but got [${value}]`);
  }

  /** `asLongs` holds `missing`, and what a script is given and gives, to longs. `fillsGaps` is whether `missing` counts. */
  reader(scope: SegmentScope, asLongs = false, fillsGaps = true): Task<ValueReader> {
    const { name } = this;
    const missing = fillsGaps ? this.missing : undefined;
    const standIn = asLongs && missing !== undefined && !this.isUnsigned ? castToLong(missing) : missing;
    return scope.job.once(() => {
      if (!this.script) return scope.reader(name, standIn);
      const input =
        name === NO_FIELD ? undefined : { reader: scope.reader(name, undefined), valueOf: asLongs ? long : double };
      const conversion = this.defaultType === 'date' ? AS_INSTANTS : asLongs ? AS_LONGS : AS_DOUBLES;
      return new ScriptedReader({ ...conversion, script: this.script.in(scope.context), input, standIn }, scope);
    });
  }

  private formatterOf(field: NumberField, format: string | undefined): NumberSource['format'] {
    if (this.isBoolean && format !== undefined) throw noCustomFormats(field);
    const own = field.formatter?.(this.context);
    if (own) return this.isBoolean ? own : (value) => own(Number(castToLong(value)));
    if (format === undefined) return undefined;
    const write = compileDecimalFormat(format);
    const exact = (value: number, residual: number): Long => (residual === 0 ? value : toLong(value, residual));
    return (value, residual = 0) => write(exact(value, residual));
  }
}

function double(value: number): Value {
  return new Double(value);
}

function long(value: number, residual: number): Value {
  return BigInt(castToLong(value)) + BigInt(Number.isSafeInteger(Math.trunc(value)) ? 0 : residual);
}
