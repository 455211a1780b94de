import { LONG_MAX, LONG_MIN } from '../../common/long.ts';

export type DecimalMark = 'point' | 'comma';

const pattern = (mark: string, group: string): RegExp =>
  new RegExp(
    `^([-−]?)(0|[1-9]\\d*|[1-9]\\d{0,2}([${group}'’ \\xa0\\u202f])\\d{3}(?:\\3\\d{3})*)?(?:[${mark}](\\d+))?(e[+-]?\\d{1,3}|E[+-]\\d{1,3})?$`,
  );
const PATTERNS = { point: pattern('.', ','), comma: pattern(',', '.') };
const ADDRESS = /^\d{1,3}(\.\d{1,3}){3}$/;

/** The number in JSON, with all its digits. Undefined for a code: one with a leading zero or plus, or too long for a `long`. */
export function readNumber(cell: string, mark: DecimalMark): string | undefined {
  const [, sign, grouped, group, fraction, exponent = ''] = PATTERNS[mark].exec(cell) ?? [];
  if ((grouped ?? fraction) === undefined || (group === '.' && ADDRESS.test(cell))) return undefined;
  const whole = `${sign && '-'}${(group ? grouped.replaceAll(group, '') : grouped) ?? '0'}`;
  if (fraction === undefined && exponent === '') return whole.length < 19 || isLong(BigInt(whole)) ? whole : undefined;
  const text = `${whole}${fraction === undefined ? '' : `.${fraction}`}${exponent}`;
  return Number.isFinite(Number(text)) ? text : undefined;
}

function isLong(value: bigint): boolean {
  return value >= LONG_MIN && value <= LONG_MAX;
}
