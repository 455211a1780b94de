import { floorMod } from '../calendar.ts';
import { digitsValue, millionths, MINUS, PLUS, skipDigits, thousandths } from './ascii.ts';
import { Field, type Reading } from './fields.ts';
import type { Moment } from './moment.ts';

export const NO_MATCH = -1;

/** A piece of a pattern. */
export interface Element {
  /** Set if the element is always this many digits. */
  readonly fixedDigits?: number;
  /** Returns the index after what it read from `at` on, or `NO_MATCH`. */
  read(reading: Reading, at: number): number;
  write(moment: Moment): string;
}

export class Sequence implements Element {
  constructor(
    private readonly elements: readonly Element[],
    private readonly isOptional: boolean,
  ) {}

  read(reading: Reading, start: number): number {
    const { found, zone } = reading;
    let at = start;
    for (let i = 0; i < this.elements.length && at !== NO_MATCH; i++) at = this.elements[i].read(reading, at);
    if (at !== NO_MATCH) return at;
    reading.found = found;
    reading.zone = zone;
    return this.isOptional ? start : NO_MATCH;
  }

  write(moment: Moment): string {
    let text = '';
    for (const element of this.elements) text += element.write(moment);
    return text;
  }
}

/** Reads the first of several spellings that fits, and writes the first of all. */
export class Choice implements Element {
  constructor(private readonly choices: readonly Element[]) {}

  read(reading: Reading, at: number): number {
    for (const choice of this.choices) {
      const end = choice.read(reading, at);
      if (end !== NO_MATCH) return end;
    }
    return NO_MATCH;
  }

  write(moment: Moment): string {
    return this.choices[0].write(moment);
  }
}

export class Literal implements Element {
  private readonly bytes: Uint8Array;

  constructor(private readonly text: string) {
    this.bytes = new TextEncoder().encode(text);
  }

  read({ bytes, end }: Reading, at: number): number {
    if (at + this.bytes.length > end) return NO_MATCH;
    for (let i = 0; i < this.bytes.length; i++) if (bytes[at + i] !== this.bytes[i]) return NO_MATCH;
    return at + this.bytes.length;
  }

  write(): string {
    return this.text;
  }
}

/** `overflow` has a minus too, and a plus exactly when there are more than the fewest digits, as in `+10000`. */
export type Sign = 'none' | 'minus' | 'overflow';

export class Digits implements Element {
  readonly fixedDigits: number | undefined;

  /** `reserved` digits are left for the elements that follow, as `yyyyMMdd` needs. */
  constructor(
    private readonly field: Field,
    private readonly fewest: number,
    private readonly most = fewest,
    private readonly sign: Sign = 'none',
    private readonly reserved = 0,
  ) {
    this.fixedDigits = fewest === most && sign === 'none' ? most : undefined;
  }

  reserving(digits: number): Digits {
    return new Digits(this.field, this.fewest, this.most, this.sign, digits);
  }

  read(reading: Reading, at: number): number {
    const { bytes } = reading;
    const isNegative = this.sign !== 'none' && bytes[at] === MINUS;
    const hasPlus = this.sign === 'overflow' && bytes[at] === PLUS;
    const start = isNegative || hasPlus ? at + 1 : at;
    const available = skipDigits(bytes, start, Math.min(reading.end, start + this.most + this.reserved)) - start;
    if (available < this.fewest) return NO_MATCH;
    const length = Math.max(this.fewest, available - this.reserved);
    const value = digitsValue(bytes, start, start + length);
    if (isNegative ? value === 0 : this.sign === 'overflow' && hasPlus !== length > this.fewest) return NO_MATCH;
    return reading.set(this.field, isNegative ? -value : value) ? start + length : NO_MATCH;
  }

  write(moment: Moment): string {
    const value = moment.get(this.field);
    const digits = String(Math.abs(value)).padStart(this.fewest, '0');
    if (value < 0) return `-${digits}`;
    return this.sign === 'overflow' && digits.length > this.fewest ? `+${digits}` : digits;
  }
}

/** Read as a year from 2000 to 2099. */
export class TwoDigitYear implements Element {
  readonly fixedDigits = 2;

  constructor(private readonly field: Field) {}

  read(reading: Reading, at: number): number {
    const end = skipDigits(reading.bytes, at, Math.min(reading.end, at + 2));
    return end === at + 2 && reading.set(this.field, 2000 + digitsValue(reading.bytes, at, end)) ? end : NO_MATCH;
  }

  write(moment: Moment): string {
    return String(floorMod(Math.abs(moment.get(this.field)), 100)).padStart(2, '0');
  }
}

/** The digits of a second that follow the decimal point. */
export class Fraction implements Element {
  readonly fixedDigits: number | undefined;

  constructor(
    private readonly fewest: number,
    private readonly most: number,
  ) {
    this.fixedDigits = fewest === most ? most : undefined;
  }

  read(reading: Reading, at: number): number {
    const end = skipDigits(reading.bytes, at, Math.min(reading.end, at + this.most));
    if (end - at > 3) reading.set(Field.Nano, millionths(reading.bytes, at + 3, end));
    return end - at >= this.fewest && reading.set(Field.Milli, thousandths(reading.bytes, at, end)) ? end : NO_MATCH;
  }

  write(moment: Moment): string {
    const nanos = moment.get(Field.Nano);
    const finer = nanos === 0 ? '' : String(nanos).padStart(6, '0').replace(/0+$/, '');
    return (String(moment.get(Field.Milli)).padStart(3, '0') + finer).padEnd(this.fewest, '0').slice(0, this.most);
  }
}

/** A field whose values, from `first` on, have names. */
export class Names implements Element {
  private readonly literals: readonly Literal[];

  constructor(
    private readonly field: Field,
    names: readonly string[],
    private readonly first: number,
  ) {
    this.literals = names.map((name) => new Literal(name));
  }

  read(reading: Reading, at: number): number {
    // One name may be the start of another.
    let [end, value] = [NO_MATCH, 0];
    for (let i = 0; i < this.literals.length; i++) {
      const nameEnd = this.literals[i].read(reading, at);
      if (nameEnd > end) [end, value] = [nameEnd, this.first + i];
    }
    return end !== NO_MATCH && reading.set(this.field, value) ? end : NO_MATCH;
  }

  write(moment: Moment): string {
    return this.literals[moment.get(this.field) - this.first].write();
  }
}
