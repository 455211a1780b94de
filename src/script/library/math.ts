import { thrown } from '../runtime/exceptions.ts';
import { toLong } from '../runtime/primitives.ts';
import { Double } from '../values.ts';
import { statics, type ClassDefinition, type MethodTable } from './java-class.ts';

/** Those that JavaScript has under the same names. As in Painless, even `abs`, `min` and `max` are of doubles. */
const OF_ONE = [
  'abs',
  'acos',
  'asin',
  'atan',
  'cbrt',
  'ceil',
  'cos',
  'cosh',
  'exp',
  'expm1',
  'floor',
  'log',
  'log10',
  'log1p',
  'sin',
  'sinh',
  'sqrt',
  'tan',
  'tanh',
] as const;
const OF_TWO = ['atan2', 'hypot', 'max', 'min', 'pow'] as const;

export function mathClasses(): ClassDefinition[] {
  const functions: MethodTable = {
    ...Object.fromEntries(OF_ONE.map((name) => [`double ${name}(double)`, Math[name].bind(Math)])),
    ...Object.fromEntries(OF_TWO.map((name) => [`double ${name}(double,double)`, Math[name].bind(Math)])),
    ...statics({
      'long round(double)': (n) => toLong(Math.round(n)),
      'double rint(double)': roundHalfEven,
      'double signum(double)': Math.sign,
      'double random()': Math.random,
      'double toDegrees(double)': (radians) => radians * (180 / Math.PI),
      'double toRadians(double)': (degrees) => degrees * (Math.PI / 180),
      'double copySign(double,double)': (size, sign) =>
        sign < 0 || Object.is(sign, -0) ? -Math.abs(size) : Math.abs(size),
      'double IEEEremainder(double,double)': (a, b) => a - b * roundHalfEven(a / b),
      'double scalb(double,int)': (n, exponent) => n * 2 ** exponent,
      'double nextUp(double)': nextUp,
      'double nextDown(double)': (n) => -nextUp(-n),
      'double ulp(double)': (n) => nextUp(Math.abs(n)) - Math.abs(n),
      'long floorDiv(long,long)': (a, b) => BigInt.asIntN(64, (a - floorMod(a, b)) / b),
      'long floorMod(long,long)': floorMod,
    }),
  };
  const constants = { E: new Double(Math.E), PI: new Double(Math.PI) };
  return ['Math', 'StrictMath'].map((name) => ({ name: `java.lang.${name}`, statics: functions, constants }));
}

function roundHalfEven(n: number): number {
  const rounded = Math.round(n);
  return rounded - n === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

function nextUp(n: number): number {
  if (n === 0) return Number.MIN_VALUE;
  const value = Float64Array.of(n);
  if (n < Infinity) new BigInt64Array(value.buffer)[0] += n > 0 ? 1n : -1n;
  return value[0];
}

export function floorMod(a: bigint, b: bigint): bigint {
  if (b === 0n) throw thrown('ArithmeticException', '/ by zero');
  return ((a % b) + b) % b;
}
