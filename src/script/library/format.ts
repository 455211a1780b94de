import { thrown } from '../runtime/exceptions.ts';
import { Char } from '../runtime/objects.ts';
import { paid, show, spend, spendOnText } from '../runtime/run.ts';
import { classNameOf, Double, Float, type Value } from '../values.ts';
import { BigNumber } from './big-numbers.ts';

const SPECIFIER = /%(?:(\d+)\$)?([-#+ 0,(]{0,7})([1-9]\d*)?(?:\.(\d+))?(.?)/gs;

/** Java's `String.format`, in the root locale. */
export function format(template: string, args: readonly Value[]): string {
  let next = 0;
  const expand = (
    specifier: string,
    position?: string,
    flags = '',
    width = '0',
    precision?: string,
    letter = '',
  ): string => {
    spend(32);
    if (letter === '%' || letter === 'n') return letter === '%' ? '%' : '\n';
    const value = args[position === undefined ? next++ : Number(position) - 1];
    if (value === undefined) throw thrown('IllegalFormatException', `Format specifier '${specifier}'`);
    spendOnText(Number(width));
    let text = convert(letter.toLowerCase(), value, precision === undefined ? undefined : Number(precision));
    if (value !== null && 'dfexo'.includes(letter.toLowerCase())) text = withFlags(text, flags, Number(width));
    if (letter !== letter.toLowerCase()) text = text.toUpperCase();
    return paid(flags.includes('-') ? text.padEnd(Number(width)) : text.padStart(Number(width)));
  };
  return paid(template).replace(SPECIFIER, expand);
}

function convert(letter: string, value: Value, precision: number | undefined): string {
  if (letter === 'b') return String(value !== null && value !== false);
  if (letter === 's' || value === null) return show(value).slice(0, precision);
  if (letter === 'c' && (value instanceof Char || typeof value === 'number'))
    return value instanceof Char ? value.toString() : String.fromCodePoint(value);
  const isInteger = typeof value === 'number' || typeof value === 'bigint';
  if (letter === 'd' && (isInteger || classNameOf(value) === 'java.math.BigInteger')) return show(value);
  if ((letter === 'x' || letter === 'o') && isInteger)
    return BigInt.asUintN(typeof value === 'number' ? 32 : 64, BigInt(value)).toString(letter === 'x' ? 16 : 8);
  const isFloating = value instanceof Double || value instanceof Float;
  if ((letter === 'f' || letter === 'e') && (isFloating || value instanceof BigNumber)) {
    if (isFloating && !Number.isFinite(value.value)) return String(value);
    const exact = isFloating ? BigNumber.parse(String(value.value)) : value;
    const sign = exact.units < 0n ? '-' : '';
    const size = exact.with(sign ? -exact.units : exact.units);
    return sign + (letter === 'f' ? fixed(size, precision ?? 6) : scientific(size, precision ?? 6));
  }
  if ('cdxofe'.includes(letter)) throw thrown('IllegalFormatException', `${letter} != ${classNameOf(value)}`);
  throw thrown('IllegalFormatException', `the conversion [${letter}] is unknown, or not supported by Ballast`);
}

/** Java rounds the shortest decimal form, so 1.005 becomes 1.01. */
function fixed(n: BigNumber, decimals: number): string {
  return n.with(n.unitsAt(decimals, 'HALF_UP'), decimals).toPlainString();
}

function scientific(n: BigNumber, decimals: number): string {
  let exponent = n.units === 0n ? 0 : String(n.units).length - 1 - n.scale;
  const mantissa = (): string => fixed(n.with(n.units, n.scale + exponent), decimals);
  if (mantissa().startsWith('10')) exponent++;
  return `${mantissa()}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

function withThousands(number: string): string {
  return number.replace(/\d+/, (whole) => BigInt(whole).toLocaleString('en-US'));
}

function withFlags(number: string, flags: string, width: number): string {
  const isNegative = number.startsWith('-');
  let digits = isNegative ? number.slice(1) : number;
  if (flags.includes(',')) digits = withThousands(digits);
  const [open, close] = flags.includes('(') ? '()' : ['-', ''];
  const [before, after] = isNegative ? [open, close] : [/[+ ]/.exec(flags)?.[0] ?? '', ''];
  return before + (digits + after).padStart(flags.includes('0') ? width - before.length : 0, '0');
}
