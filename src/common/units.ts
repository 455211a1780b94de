import { ApiError, illegalArgument } from './errors.ts';

/** Each is 1024 times the one before. */
const SIZE_UNITS = ['b', 'kb', 'mb', 'gb', 'tb', 'pb'];

const MILLISECONDS_BY_UNIT: Readonly<Record<string, number>> = {
  nanos: 1e-6,
  micros: 1e-3,
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};

/** Reads a size such as `512mb` or, as Elasticsearch 7 does, `1.5g`. Only `0` and `-1` need no unit. */
export function parseBytes(text: string, settingName: string): number {
  const normal = text.trim().toLowerCase();
  if (normal === '0' || normal === '-1') return Number(normal);
  const problem = `failed to parse setting [${settingName}] with value [${text}] as a size in bytes`;
  const unit = /[kmgtp]b?$|b$/.exec(normal)?.[0];
  if (unit === undefined) throw new ApiError('parse_exception', `${problem}: unit is missing or unrecognized`);

  const digits = normal.slice(0, -unit.length).trim();
  if (!/^[+-]?\d+(\.\d+)?$/.test(digits)) {
    throw new ApiError('parse_exception', `failed to parse [${text}]`, { cause: notANumber(digits) });
  }
  const bytes = Math.trunc(Number(digits) * 1024 ** SIZE_UNITS.findIndex((name) => name[0] === unit[0]));
  if (bytes >= -1 && bytes < 2 ** 63) return bytes;
  const bound = bytes < 0 ? 'less than -1' : 'greater than 9223372036854775807';
  const cause = illegalArgument(`Values ${bound} bytes are not supported: ${text}`);
  throw new ApiError('parse_exception', problem, { cause });
}

/** Reads a duration such as `30s`, in milliseconds. Only `0` and `-1` need no unit. */
export function parseDuration(text: string, settingName: string): number {
  const normal = text.trim().toLowerCase();
  if (/^(0+|-0*1)$/.test(normal)) return Number(normal);
  const problem = `failed to parse setting [${settingName}] with value [${text}] as a time value`;
  const unit = /(nanos|micros|ms|[smhd])$/.exec(normal)?.[0];
  // A capital M could be meant as months.
  if (unit === undefined || text.trim().endsWith('M')) {
    throw illegalArgument(`${problem}: unit is missing or unrecognized`);
  }

  const digits = normal.slice(0, -unit.length).trim();
  if (!/^[+-]?\d{1,19}$/.test(digits)) {
    const hint = /^[+-]?\d*\.\d+$/.test(digits) ? ', fractional time values are not supported' : '';
    throw new ApiError('illegal_argument_exception', `failed to parse [${text}]${hint}`, { cause: notANumber(digits) });
  }
  if (Number(digits) < -1) throw illegalArgument(`${problem}: negative durations are not supported`);
  return Number(digits) * MILLISECONDS_BY_UNIT[unit];
}

/** Writes a size in its largest unit, cut to one decimal: `1.5kb`. */
export function formatBytes(bytes: number): string {
  let power = 0;
  while (power < SIZE_UNITS.length - 1 && bytes >= 1024 ** (power + 1)) power++;
  return `${Math.trunc((bytes / 1024 ** power) * 10) / 10}${SIZE_UNITS[power]}`;
}

export function notANumber(text: string): ApiError {
  return new ApiError('number_format_exception', `For input string: "${text}"`);
}
