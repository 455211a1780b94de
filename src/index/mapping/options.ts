import { ApiError, unsupported } from '../../common/errors.ts';
import { isJsonObject, isJsonScalar, type Json, type JsonObject, type JsonScalar } from '../../json/value.ts';
import { toBoolean, toDouble, toInteger } from '../../request/scalars.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Field } from './field.ts';

/** One parameter of a field's mapping. */
export interface Option<Value extends Json | undefined> {
  /** A value that equals this is left out of the stored mapping. */
  readonly default: Value;
  /** Whether the default is kept after all, if the user wrote it. */
  readonly isKept?: boolean;
  /** Whether the default is kept even if the user did not write it. */
  readonly isAlwaysKept?: boolean;
  /** Whether a mapping update may change it. */
  readonly updatable: boolean;
  /** The one value that an update may give it, though it is not updatable. */
  readonly mayBecome?: Json;
  /** Whether it may be left out at first, and be filled in later by a document or a dictionary. */
  readonly isLearnt?: boolean;
  parse(json: Json, name: string): Value;
}

export type Options = Readonly<Record<string, Option<Json | undefined>>>;
export type OptionValues<Table extends Options> = { readonly [Name in keyof Table]: Table[Name]['default'] };

export interface FieldType<Table extends Options = Options> {
  readonly options: Table;
  /** Parameters that OpenSearch has for this type and Ballast does not. */
  readonly notSupported?: readonly string[];
  /** Whether it also refuses the parameters that OpenSearch drops from types that have no use for them. */
  readonly isStrict?: boolean;
  /** Rewrites the options that were given as OpenSearch shows them. */
  tidy?(options: Record<string, Json>): void;
  create(name: string, options: OptionValues<Table>, settings: Settings): Field;
}

/** Infers the option values' types from the table. */
export function defineFieldType<Table extends Options>(type: FieldType<Table>): FieldType<Table> {
  return type;
}

export function mappingError(reason: string, cause?: ApiError): ApiError {
  return new ApiError('mapper_parsing_exception', reason, { cause });
}

export function flag<Default extends boolean | undefined>(defaultValue: Default): Option<boolean | Default> {
  return { default: defaultValue, updatable: false, parse: (json, name) => toBoolean(scalarOf(json, name)) };
}

export function integer<Default extends number | undefined>(
  defaultValue: Default,
  min: number,
  max = 2 ** 31 - 1,
): Option<number | Default> {
  return {
    default: defaultValue,
    updatable: false,
    parse(json, name) {
      const value = toInteger(scalarOf(json, name));
      if (value < min || value > max) throw mappingError(`[${name}] must be from ${min} to ${max}, got [${value}]`);
      return value;
    },
  };
}

export function text<Default extends string | undefined>(defaultValue: Default): Option<string | Default> {
  return { default: defaultValue, updatable: false, parse: (json, name) => String(scalarOf(json, name)) };
}

export function oneOf<Word extends string>(defaultValue: Word, words: readonly Word[]): Option<Word> {
  return {
    default: defaultValue,
    updatable: false,
    parse(json, name) {
      if (words.includes(json as Word)) return json as Word;
      throw mappingError(
        `Unknown value [${scalarOf(json, name)}] for field [${name}] - accepted values are [${words.join(', ')}]`,
      );
    },
  };
}

/** An option of which Ballast lacks some of OpenSearch's values. */
export function except<Value extends Json | undefined>(
  option: Option<Value>,
  lacking: readonly Value[],
): Option<Value> {
  return {
    ...option,
    parse(json, name) {
      const value = option.parse(json, name);
      if (lacking.includes(value)) throw unsupported(`[${name}: ${scalarOf(json, name)}]`);
      return value;
    },
  };
}

/** What is indexed in place of null. */
const NULL_VALUE: Option<JsonScalar | undefined> = {
  default: undefined,
  updatable: false,
  parse: (json, name) => (json === null ? undefined : scalarOf(json, name)),
};

export function kept<Value extends Json | undefined>(option: Option<Value>): Option<Value> {
  return { ...option, isKept: true };
}

export function alwaysKept<Value extends Json | undefined>(option: Option<Value>): Option<Value> {
  return { ...option, isAlwaysKept: true };
}

export function learnt<Value extends Json | undefined>(option: Option<Value>): Option<Value> {
  return { ...option, isLearnt: true };
}

export function updatable<Value extends Json | undefined>(option: Option<Value>): Option<Value> {
  return { ...option, updatable: true };
}

/** Its members are read when the field is created. */
export const OBJECT: Option<JsonObject | undefined> = {
  default: undefined,
  updatable: false,
  parse(json, name) {
    if (isJsonObject(json)) return json;
    throw mappingError(`[${name}] must be an object`);
  },
};

const META: Option<JsonObject | undefined> = {
  default: undefined,
  updatable: true,
  parse(json) {
    if (isJsonObject(json) && Object.values(json).every((value) => typeof value === 'string')) return json;
    throw mappingError('[meta] must be an object whose values are strings');
  },
};

const COPY_TO: Option<string[] | undefined> = {
  default: undefined,
  updatable: true,
  parse(json, name) {
    const targets = (Array.isArray(json) ? json : [json]).map((target) => String(scalarOf(target, name)));
    return targets.length > 0 ? targets : undefined;
  },
};

/** An option that only tunes how another server stores a field. */
const TUNING: Option<JsonScalar | undefined> = { default: undefined, updatable: true, parse: scalarOf };

export const BOOST: Option<number> = {
  default: 1,
  updatable: true,
  parse(json, name) {
    const boost = toDouble(scalarOf(json, name));
    if (boost >= 0 && Number.isFinite(Math.fround(boost))) return boost;
    throw mappingError(`[${name}] must not be negative, got [${boost}]`);
  },
};

/** The index's settings have the defaults of these two. */
export const IGNORE_MALFORMED = updatable(flag(undefined));
export const COERCE = updatable(flag(undefined));

export const COMMON_OPTIONS = {
  index: flag(true),
  store: flag(false),
  meta: META,
  copy_to: COPY_TO,
  synthetic_source_keep: TUNING,
};
export const COLUMN_OPTIONS = {
  ...COMMON_OPTIONS,
  doc_values: flag(true),
  null_value: NULL_VALUE,
  skip_list: TUNING,
  time_series_dimension: TUNING,
  time_series_metric: TUNING,
};
export const NUMBER_OPTIONS = { ...COLUMN_OPTIONS, coerce: COERCE, ignore_malformed: IGNORE_MALFORMED };

export function scalarOf(json: Json, name: string): JsonScalar {
  if (isJsonScalar(json)) return json;
  throw mappingError(json === null ? `[${name}] must not have a [null] value` : `[${name}] must be a single value`);
}
