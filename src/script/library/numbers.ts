import { javaDouble, javaFloat } from '../../json/java-number.ts';
import { parseJavaDouble, parseJavaInteger } from '../java/text.ts';
import { compareNumbers, hashOf } from '../runtime/ordering.ts';
import { box, castToNumber, NUMERIC_CASTS, unbox, type NumericType, type Unboxed } from '../runtime/primitives.ts';
import { paid, spend } from '../runtime/run.ts';
import type { Double, Value } from '../values.ts';
import { capitalized, methodsOf, statics, type ClassDefinition, type MethodTable } from './java-class.ts';

export const NUMBER_TYPES = ['byte', 'short', 'int', 'long', 'float', 'double'] as const;

export function numberClasses(): ClassDefinition[] {
  const conversions = NUMBER_TYPES.map((type) => [
    `${type} ${type}Value()`,
    (self: Value) => NUMERIC_CASTS[type](unbox(self)),
  ]);
  return [
    { name: 'java.lang.Number', methods: Object.fromEntries(conversions) as MethodTable },
    integerClass('Byte', 'byte', 8),
    integerClass('Short', 'short', 16),
    integerClass('Integer', 'int', 32),
    integerClass('Long', 'long', 64),
    floatingClass('Float', 'float', javaFloat, { MIN_VALUE: 2 ** -149, MAX_VALUE: 3.4028234663852886e38 }),
    floatingClass('Double', 'double', javaDouble, { MIN_VALUE: Number.MIN_VALUE, MAX_VALUE: Number.MAX_VALUE }),
  ];
}

/** The static methods that every boxed number has. */
function commonStatics(type: NumericType, parse: (text: string) => Unboxed): MethodTable {
  const pair = `(${type},${type})`;
  return {
    [`${type} parse${capitalized(type)}(String)`]: parse,
    'def valueOf(def)': (value: Value) =>
      box(type, typeof value === 'string' ? parse(value) : castToNumber(value, type, false)),
    [`int compare${pair}`]: compareNumbers,
    [`int hashCode(${type})`]: (n: Unboxed) => hashOf(box(type, n)),
    [`${type} max${pair}`]: (a: Unboxed, b: Unboxed) => (a >= b || Number.isNaN(a) ? a : b),
    [`${type} min${pair}`]: (a: Unboxed, b: Unboxed) => (a <= b || Number.isNaN(a) ? a : b),
    [`${type} sum${pair}`]: (a: number, b: number) => (type === 'int' ? (a + b) | 0 : NUMERIC_CASTS[type](a + b)),
  };
}

function integerClass(name: string, type: NumericType, bits: number): ClassDefinition {
  const narrow = (n: bigint): Unboxed => (type === 'long' ? BigInt.asIntN(64, n) : Number(n));
  const parse = (text: string, radix = 10): Unboxed => {
    spend(4 * Math.min(text.length, 1000));
    return narrow(parseJavaInteger(text, bits, radix));
  };
  const unsigned = (n: Unboxed, radix: number): string => BigInt.asUintN(bits, BigInt(n)).toString(radix);
  const limit = 2n ** BigInt(bits - 1);
  return {
    name: `java.lang.${name}`,
    parents: ['Number', 'Comparable'],
    constants: { MIN_VALUE: narrow(-limit), MAX_VALUE: narrow(limit - 1n), SIZE: bits, BYTES: bits / 8 },
    statics: {
      ...commonStatics(type, parse),
      ...(type === 'long' && statics({ 'long sum(long,long)': (a, b) => BigInt.asIntN(64, a + b) })),
      [`${type} parse${capitalized(type)}(String,int)`]: parse,
      'def valueOf(String,int)': parse,
      'def decode(String)': (text: string) => {
        const [, sign = '', prefix = '', digits = ''] = /^([+-]?)(0x|#|0(?=.)|)(.*)$/is.exec(text) ?? [];
        return parse(sign + digits, prefix === '' ? 10 : prefix === '0' ? 8 : 16);
      },
      [`String toString(${type})`]: String,
      [`String toString(${type},int)`]: (n: Unboxed, radix: number) =>
        n.toString(radix >= 2 && radix <= 36 ? radix : 10),
      [`String toBinaryString(${type})`]: (n: Unboxed) => unsigned(n, 2),
      [`String toOctalString(${type})`]: (n: Unboxed) => unsigned(n, 8),
      [`String toHexString(${type})`]: (n: Unboxed) => unsigned(n, 16),
      [`String toUnsignedString(${type})`]: (n: Unboxed) => unsigned(n, 10),
      [`long toUnsignedLong(${type})`]: (n: Unboxed) => BigInt.asIntN(64, BigInt(unsigned(n, 10))),
      [`int signum(${type})`]: (n: Unboxed) => Math.sign(Number(n)),
      [`int bitCount(${type})`]: (n: Unboxed) => unsigned(n, 2).replaceAll('0', '').length,
      [`int numberOfLeadingZeros(${type})`]: (n: Unboxed) => bits - unsigned(n, 2).replace(/^0/, '').length,
      [`int numberOfTrailingZeros(${type})`]: (n: Unboxed) =>
        bits - 1 - unsigned(n, 2).padStart(bits, '0').lastIndexOf('1'),
    },
  };
}

function floatingClass(
  name: string,
  type: 'float' | 'double',
  write: (n: number) => string,
  limits: Readonly<Record<string, number>>,
): ClassDefinition {
  const constants = { ...limits, NaN, POSITIVE_INFINITY: Infinity, NEGATIVE_INFINITY: -Infinity };
  const isInfinite = (n: number): boolean => Math.abs(n) === Infinity;
  return {
    name: `java.lang.${name}`,
    parents: ['Number', 'Comparable'],
    constants: Object.fromEntries(Object.entries(constants).map(([key, value]) => [key, box(type, value)])),
    methods: methodsOf<Double>()({
      'boolean isNaN()': ({ value }) => Number.isNaN(value),
      'boolean isInfinite()': ({ value }) => isInfinite(value),
    }),
    statics: {
      ...commonStatics(type, (text) => NUMERIC_CASTS[type](parseJavaDouble(paid(text)))),
      [`String toString(${type})`]: write,
      ...statics({
        'boolean isNaN(double)': Number.isNaN,
        'boolean isFinite(double)': Number.isFinite,
        'boolean isInfinite(double)': isInfinite,
        'long doubleToLongBits(double)': (n) => new BigInt64Array(Float64Array.of(n).buffer)[0],
        'double longBitsToDouble(long)': (bits) => new Float64Array(BigInt64Array.of(bits).buffer)[0],
        'int floatToIntBits(float)': (n) => new Int32Array(Float32Array.of(n).buffer)[0],
        'float intBitsToFloat(int)': (bits) => new Float32Array(Int32Array.of(bits).buffer)[0],
      }),
    },
  };
}
