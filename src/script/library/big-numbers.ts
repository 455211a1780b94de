import { thrown } from '../runtime/exceptions.ts';
import type { Constant } from '../runtime/objects.ts';
import { compareNumbers } from '../runtime/ordering.ts';
import { NUMERIC_CASTS } from '../runtime/primitives.ts';
import { show, spend } from '../runtime/run.ts';
import { Double, JavaObject, type Value } from '../values.ts';
import { enumClass, methodsOf, statics, tableOf, type ClassDefinition, type MethodTable } from './java-class.ts';
import { floorMod } from './math.ts';
import { NUMBER_TYPES } from './numbers.ts';

declare module './java-class.ts' {
  interface NativeTypes {
    BigDecimal: BigNumber;
    BigInteger: BigNumber;
    RoundingMode: Constant;
  }
}

const MAX_DIGITS = 2000;

/** Whether a quotient that was cut is to be moved away from zero. `half` compares what was cut off with one half. */
const ROUNDINGS: Readonly<Record<string, (isNegative: boolean, half: number, isOdd: boolean) => boolean>> = {
  UP: () => true,
  DOWN: () => false,
  CEILING: (isNegative) => !isNegative,
  FLOOR: (isNegative) => isNegative,
  HALF_UP: (_, half) => half >= 0,
  HALF_DOWN: (_, half) => half > 0,
  HALF_EVEN: (_, half, isOdd) => half > 0 || (half === 0 && isOdd),
  UNNECESSARY() {
    throw thrown('ArithmeticException', 'Rounding necessary');
  },
};

/** A `BigDecimal` or a `BigInteger`: `units` times ten to the power of minus `scale`. */
export class BigNumber extends JavaObject {
  private readonly digits: string;

  constructor(
    readonly units: bigint,
    readonly scale = 0,
    readonly className = 'java.math.BigDecimal',
  ) {
    super();
    this.digits = String(abs(units));
    spend(16 + 2 * checkSize(Math.max(this.digits.length, Math.abs(scale))));
  }

  static parse(text: string): BigNumber {
    const [, whole, fraction = '', exponent = 0] =
      /^([+-]?\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text.slice(0, MAX_DIGITS + 1)) ?? [];
    checkSize(text.length);
    if (!/\d/.test(`${whole}${fraction}`)) throw thrown('NumberFormatException', `For input string: "${text}"`);
    return new BigNumber(BigInt(whole + fraction), fraction.length - Number(exponent));
  }

  with(units: bigint, scale = this.scale): BigNumber {
    return new BigNumber(units, scale, this.className);
  }

  unitsAt(scale: number, rounding = 'DOWN'): bigint {
    if (scale >= this.scale) return this.units * tenTo(scale - this.scale);
    return divide(this.units, tenTo(this.scale - scale), rounding);
  }

  toPlainString(): string {
    const { scale } = this;
    if (scale <= 0) return String(this.unitsAt(0));
    const digits = this.digits.padStart(scale + 1, '0');
    return `${this.units < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  }

  toString(): string {
    const { digits } = this;
    const exponent = digits.length - 1 - this.scale;
    if (this.scale >= 0 && exponent >= -6) return this.toPlainString();
    const mantissa = digits.length > 1 ? `${digits[0]}.${digits.slice(1)}` : digits;
    return `${this.units < 0n ? '-' : ''}${mantissa}E${exponent > 0 ? '+' : ''}${exponent}`;
  }

  override identity(): Value {
    return this.toString();
  }

  override asJson(): Value {
    return this.scale === 0 ? this.units : new Double(Number(this.toString()));
  }

  override compareTo(other: BigNumber): number {
    const scale = Math.max(this.scale, other.scale);
    return compareNumbers(this.unitsAt(scale), other.unitsAt(scale));
  }
}

export const bigInteger = (value: bigint): BigNumber => new BigNumber(value, 0, 'java.math.BigInteger');
const abs = (n: bigint): bigint => (n < 0n ? -n : n);
const tenTo = (exponent: number): bigint => 10n ** BigInt(checkSize(exponent));

function checkSize(digits: number): number {
  if (digits <= MAX_DIGITS) return digits;
  throw thrown('ArithmeticException', `a number may have at most ${MAX_DIGITS} digits`);
}

function divide(a: bigint, b: bigint, rounding: string): bigint {
  if (b === 0n) throw thrown('ArithmeticException', '/ by zero');
  const [quotient, isNegative] = [a / b, a < 0n !== b < 0n];
  const half = compareNumbers(2n * abs(a % b), abs(b));
  if (a % b === 0n || !ROUNDINGS[rounding](isNegative, half, quotient % 2n !== 0n)) return quotient;
  return quotient + (isNegative ? -1n : 1n);
}

function quotientOf(a: BigNumber, b: BigNumber, scale: number, rounding: string): BigNumber {
  const shift = scale + b.scale - a.scale;
  return a.with(divide(a.units * tenTo(Math.max(shift, 0)), b.units * tenTo(Math.max(-shift, 0)), rounding), scale);
}

function withoutZeros({ units, scale }: BigNumber, leastScale = -Infinity): BigNumber {
  if (units === 0n) return new BigNumber(0n, Math.max(0, leastScale));
  const zeros = Math.min(String(units).length - String(units).replace(/(?<=[1-9])0+$/, '').length, scale - leastScale);
  return new BigNumber(units / tenTo(zeros), scale - zeros);
}

function arithmetic(type: string): MethodTable {
  const aligned = (operation: (a: bigint, b: bigint) => bigint) => (a: BigNumber, b: BigNumber) => {
    const scale = Math.max(a.scale, b.scale);
    return a.with(operation(a.unitsAt(scale), b.unitsAt(scale)), scale);
  };
  const operations: Record<string, (a: BigNumber, b: BigNumber) => BigNumber> = {
    add: aligned((a, b) => a + b),
    subtract: aligned((a, b) => a - b),
    remainder: aligned((a, b) => a - b * divide(a, b, 'DOWN')),
    multiply: (a, b) => a.with(a.units * b.units, a.scale + b.scale),
    max: (a, b) => (a.compareTo(b) >= 0 ? a : b),
    min: (a, b) => (a.compareTo(b) <= 0 ? a : b),
  };
  const conversions = NUMBER_TYPES.map((to) => [
    `${to} ${to}Value()`,
    (self: BigNumber) =>
      NUMERIC_CASTS[to](to === 'float' || to === 'double' ? Number(String(self)) : BigInt.asIntN(64, self.unitsAt(0))),
  ]);
  return {
    ...tableOf(operations, (name, operation) => ({ [`def ${name}(${type})`]: operation })),
    ...(Object.fromEntries(conversions) as MethodTable),
    ...methodsOf<BigNumber>()({
      'def abs()': (self) => self.with(abs(self.units)),
      'def negate()': (self) => self.with(-self.units),
      'int signum()': ({ units }) => compareNumbers(units, 0n),
      'def pow(int)'(self, exponent) {
        checkSize(exponent * (String(self.units).length - 1 || 0.3));
        return self.with(self.units ** BigInt(exponent), self.scale * exponent);
      },
    }),
  };
}

export function bigNumberClasses(): ClassDefinition[] {
  const constantsBy = (make: (n: bigint) => BigNumber): Record<string, Value> => ({
    ZERO: make(0n),
    ONE: make(1n),
    TEN: make(10n),
  });
  const parents = ['Number', 'Comparable'];
  return [
    enumClass('java.math.RoundingMode', Object.keys(ROUNDINGS)),
    {
      name: 'java.math.BigDecimal',
      parents,
      constants: constantsBy((n) => new BigNumber(n)),
      statics: statics({
        'def new(String)': (text) => BigNumber.parse(text),
        'def valueOf(double)': (n) => BigNumber.parse(show(new Double(n))),
      }),
      methods: {
        ...arithmetic('BigDecimal'),
        ...methodsOf<BigNumber>()({
          'def divide(BigDecimal)': (a, b) =>
            withoutZeros(
              quotientOf(a, b, a.scale - b.scale + 4 * String(b.units).length, 'UNNECESSARY'),
              a.scale - b.scale,
            ),
          'def divide(BigDecimal,RoundingMode)': (a, b, { name }) => quotientOf(a, b, a.scale, name),
          'def divide(BigDecimal,int,RoundingMode)': (a, b, scale, { name }) => quotientOf(a, b, scale, name),
          'def setScale(int)': (self, scale) => self.with(self.unitsAt(scale, 'UNNECESSARY'), scale),
          'def setScale(int,RoundingMode)': (self, scale, { name }) => self.with(self.unitsAt(scale, name), scale),
          'def stripTrailingZeros()': (self) => withoutZeros(self),
          'int scale()': ({ scale }) => scale,
          'int precision()': ({ units }) => String(abs(units)).length,
          'def toBigInteger()': (self) => bigInteger(self.unitsAt(0)),
          'String toPlainString()': (self) => self.toPlainString(),
        }),
      },
    },
    {
      name: 'java.math.BigInteger',
      parents,
      constants: constantsBy(bigInteger),
      statics: statics({
        'def new(String)': (text) => bigInteger(BigNumber.parse(text).unitsAt(0, 'UNNECESSARY')),
        'def valueOf(long)': bigInteger,
      }),
      methods: {
        ...arithmetic('BigInteger'),
        ...methodsOf<BigNumber>()({
          'def divide(BigInteger)': (a, b) => quotientOf(a, b, 0, 'DOWN'),
          'def mod(BigInteger)': (a, b) => a.with(floorMod(a.units, b.units)),
          'String toString(int)': ({ units }, radix) => units.toString(radix >= 2 && radix <= 36 ? radix : 10),
        }),
      },
    },
  ];
}
