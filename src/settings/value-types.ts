import { ApiError, illegalArgument } from '../common/errors.ts';
import { formatBytes, notANumber, parseBytes, parseDuration } from '../common/units.ts';

/** The type and range of a setting's value. */
export interface ValueType<T> {
  /** What is allowed, for the docs. */
  readonly summary: string;
  /** Throws an `ApiError` if `text` is not allowed. */
  parse(text: string, name: string): T;
  /** Only the types that take a JSON array have this. */
  parseList?(items: readonly string[], name: string): T;
}

const MAX_INT = 2 ** 31 - 1;

export const boolean: ValueType<boolean> = {
  summary: '`true`, `false`',
  parse(text) {
    if (text === 'true' || text === 'false') return text === 'true';
    throw illegalArgument(`Failed to parse value [${text}] as only [true] or [false] are allowed.`);
  },
};

export const text: ValueType<string> = {
  summary: 'text',
  parse(value, name) {
    if (value.trim() === '') throw illegalArgument(`setting [${name}] must not be empty`);
    return value;
  },
};

export const list: ValueType<readonly string[]> = {
  summary: 'list, or text with commas',
  parse: (value) => value.split(',').flatMap((item) => item.trim() || []),
  parseList: (items) => items,
};

export interface CreationRule {
  readonly pattern: string;
  readonly allows: boolean;
}

export const creationRules: ValueType<readonly CreationRule[] | boolean> = {
  summary: '`true`, `false`, or patterns such as `+logs-*,-*`',
  parse(value, name) {
    // Whoever writes `no` does not mean an index of that name.
    if (/^(true|false|yes|no|on|off)$/i.test(value)) return boolean.parse(value, name);
    return value.split(',').map((item) => creationRuleOf(item.trim(), name));
  },
  parseList: (items, name) => items.map((item) => creationRuleOf(item, name)),
};

function creationRuleOf(item: string, name: string): CreationRule {
  const pattern = item.replace(/^[+-]/, '');
  if (pattern !== '') return { pattern, allows: !item.startsWith('-') };
  throw illegalArgument(
    `Can't parse [${item}] for setting [${name}] must be either [true, false, or a comma separated list of index patterns]`,
  );
}

export function matching(pattern: RegExp, summary: string): ValueType<string> {
  return {
    summary,
    parse(value, name) {
      if (pattern.test(value)) return value;
      throw illegalArgument(`setting [${name}] must be ${summary}, but was: ${value}`);
    },
  };
}

export const httpUrls: ValueType<readonly string[]> = {
  summary: 'URLs',
  // A comma in a password is not followed by a scheme.
  parse: (value, name) => checkUrls(value.split(/\s*,\s*(?=https?:\/\/)/i), name),
  parseList: checkUrls,
};

function checkUrls(urls: readonly string[], name: string): readonly string[] {
  if (urls.length > 0 && urls.every((url) => /^https?:\/\/[^?#]+$/i.test(url) && URL.canParse(url))) return urls;
  // The value may hold a password, so it is not repeated.
  throw illegalArgument(
    `setting [${name}] must be a URL of the form http[s]://[user:password@]host[:port][/path], or several`,
  );
}

export const replicaRange: ValueType<{ readonly min: number; readonly max: number } | false> = {
  summary: '`false`, or a range such as `0-1` or `0-all`',
  parse(value, name) {
    if (value === 'false') return false;
    const range = /^(\d+)-(\d+|all)$/.exec(value);
    if (!range)
      throw illegalArgument(`failed to parse [${name}] from value: [${value}] at index ${value.indexOf('-')}`);
    const min = Number(range[1]);
    const max = range[2] === 'all' ? MAX_INT : Number(range[2]);
    if (min > max) throw illegalArgument(`[${name}] minReplicas must be =< maxReplicas but wasn't ${min} > ${max}`);
    return { min, max };
  },
};

export function integer(min: number, max = MAX_INT): ValueType<number> {
  return {
    summary: max === MAX_INT ? `integer, at least ${min}` : `integer, ${min} to ${max}`,
    parse(value, name) {
      const problem = `Failed to parse value [${value}] for setting [${name}]`;
      if (!/^[+-]?\d+$/.test(value)) {
        throw new ApiError('illegal_argument_exception', problem, { cause: notANumber(value) });
      }
      if (Number(value) < min) throw illegalArgument(`${problem} must be >= ${min}`);
      if (Number(value) > max) throw illegalArgument(`${problem} must be <= ${max}`);
      return Number(value);
    },
  };
}

/** In milliseconds. */
export function duration(min: number, max = Infinity): ValueType<number> {
  return {
    summary: min === -1 ? 'duration, or `-1`' : min > 0 ? `duration, at least ${min}ms` : 'duration',
    parse(value, name) {
      const millis = parseDuration(value, name);
      if (millis < min) throw outOfRange(value, name, `>= [${min}${min > 0 ? 'ms' : ''}]`);
      if (millis > max) throw outOfRange(value, name, `<= [${max}ms]`);
      return millis;
    },
  };
}

/** In bytes. */
export function size(min: number, max = Infinity): ValueType<number> {
  return {
    summary:
      max === Infinity ? `size, at least ${formatBytes(min)}` : `size, ${formatBytes(min)} to ${formatBytes(max)}`,
    parse(value, name) {
      const bytes = parseSize(value, name);
      if (bytes < min) throw outOfRange(value, name, `>= [${formatBytes(min)}]`);
      if (bytes > max) throw outOfRange(value, name, `<= [${formatBytes(max)}]`);
      return bytes;
    },
  };
}

/** Gives the bytes, given those that a percentage is of. */
export const sizeOrShare: ValueType<(whole: number) => number> = {
  summary: 'size, or percentage of the page cache',
  parse(value, name) {
    if (!value.endsWith('%')) {
      const bytes = size(0).parse(value, name);
      return () => bytes;
    }
    const share = percentage().parse(value, name);
    return (whole) => whole * share;
  },
};

/** As a share of 1. */
export function percentage(min = 0, max = 100): ValueType<number> {
  return {
    summary: `${min}% to ${max}%`,
    parse(value, name) {
      const percent = /^\d+(\.\d+)?%$/.test(value) ? parseFloat(value) : NaN;
      if (percent >= min && percent <= max) return percent / 100;
      throw outOfRange(value, name, `from [${min}%] to [${max}%]`);
    },
  };
}

export function decimal(min: number): ValueType<number> {
  return {
    summary: `number, at least ${min}`,
    parse(value, name) {
      if (/^\d{1,15}(\.\d+)?$/.test(value) && Number(value) >= min) return Number(value);
      throw outOfRange(value, name, `a number >= [${min}]`);
    },
  };
}

/** A duration that may be written as a bare number of milliseconds. */
export function milliseconds(max: number): ValueType<number> {
  return {
    summary: `milliseconds, 0 to ${max}`,
    parse: (value, name) => duration(0, max).parse(/^\d+$/.test(value) ? `${value}ms` : value, name),
  };
}

export function oneOf<const T extends string>(...choices: T[]): ValueType<T> {
  return {
    summary: choices.map((choice) => `\`${choice}\``).join(', '),
    parse(value, name) {
      const chosen = choices.find((choice) => choice === value.toLowerCase());
      if (chosen !== undefined) return chosen;
      throw illegalArgument(`unknown value for [${name}] must be one of [${choices.join(', ')}] but was: ${value}`);
    },
  };
}

/** In a setting, OpenSearch reports a malformed size as an illegal argument. */
function parseSize(value: string, name: string): number {
  try {
    return parseBytes(value, name);
  } catch (error) {
    const cause = ApiError.from(error);
    throw new ApiError('illegal_argument_exception', cause.message, { cause });
  }
}

function outOfRange(value: string, name: string, bound: string): ApiError {
  return illegalArgument(`failed to parse value [${value}] for setting [${name}], must be ${bound}`);
}
