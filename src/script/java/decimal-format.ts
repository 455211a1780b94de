import { illegalArgument, unsupported } from '../../common/errors.ts';
import type { Long } from '../../common/long.ts';

const MAX_PATTERN_LENGTH = 100;
/** Text, the places before the point and after it, and text again. */
const PATTERN = /^([^#0,.]*)([#,]*[0,]*)(?:\.(0*)(#*))?([^#0,.]*)$/;

/** Takes the patterns of Java's `DecimalFormat` that have no exponent, quotes or second half, such as `#,##0.0#`. */
export function compileDecimalFormat(pattern: string): (value: Long) => string {
  if (pattern.length > MAX_PATTERN_LENGTH || /[;'¤‰]|[#0]E/.test(pattern))
    throw unsupported(`the number format [${pattern}]`);
  const parts = PATTERN.exec(pattern);
  if (!parts || parts[2].endsWith(',')) throw illegalArgument(`Malformed pattern "${pattern}"`);
  const [, prefix, whole, required = '', optional = '', suffix] = parts;
  const groupSize = whole.includes(',') ? whole.length - whole.lastIndexOf(',') - 1 : 0;
  const places = required.length + optional.length;
  // Java reads `#.##` as `0.##`.
  const leastDigits = whole.replace(/[#,]/g, '').length || Number(whole !== '' && required === '');

  return (given) => {
    if (Number.isNaN(given)) return 'NaN';
    const value = (prefix + suffix).includes('%') ? percentOf(given) : given;
    if (Math.abs(Number(value)) === Infinity) return `${value < 0 ? '-' : ''}${prefix}∞${suffix}`;
    const digits = String(roundedUnits(value < 0 ? -value : value, places)).padStart(places, '0');
    const point = digits.length - places;
    const fraction = digits.slice(point).replace(/0+$/, '').padEnd(required.length, '0');
    let before = digits
      .slice(0, point)
      .replace(/^0/, '')
      .padStart(fraction ? leastDigits : Math.max(1, leastDigits), '0');
    for (let at = before.length - groupSize; groupSize > 0 && at > 0; at -= groupSize)
      before = `${before.slice(0, at)},${before.slice(at)}`;
    return `${value < 0 || Object.is(value, -0) ? '-' : ''}${prefix}${before}${fraction && '.'}${fraction}${suffix}`;
  };
}

function percentOf(value: Long): Long {
  return typeof value === 'bigint' ? value * 100n : value * 100;
}

/** The nearest count of units in the last of some decimal places. A tie goes to the even one. */
function roundedUnits(value: Long, places: number): bigint {
  if (typeof value === 'bigint' || Number.isInteger(value)) return BigInt(value) * 10n ** BigInt(places);
  const shortest = String(value);
  const fits = !shortest.includes('e') && shortest.length - shortest.indexOf('.') - 1 <= places;
  const [whole, fraction] = (fits ? shortest : value.toFixed(MAX_PATTERN_LENGTH)).split('.');
  const units = BigInt(whole + fraction.slice(0, places).padEnd(places, '0'));
  const rest = fraction.slice(places).replace(/0+$/, '');
  return rest > '5' || (rest === '5' && units % 2n === 1n) ? units + 1n : units;
}
