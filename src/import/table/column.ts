import { ClientError } from '../../client/endpoint.ts';
import { WORDS } from '../../client/target-index.ts';
import { quote } from '../../json/stringify.ts';
import type { JsonObject } from '../../json/value.ts';
import { readDate, type DateOrder } from './dates.ts';
import { readNumber, type DecimalMark } from './numbers.ts';

/** How a column is mapped, and how its cells become JSON. Undefined leaves a cell out. */
export interface Reading {
  readonly mapping: JsonObject;
  readonly note?: string;
  readonly convert: (cell: string) => string | undefined;
}

/** What decides where a column's own cells can be read in two ways. Undefined if nothing does. */
export interface Habits {
  readonly decimal: (example: string) => DecimalMark | undefined;
  readonly dates: (example: string) => DateOrder | undefined;
}

const NO_VALUE = /^(n\/?a|#n\/a|null|nan|none|\\N|-{1,2}|[–—])$/i;
const BOOLEAN = /^(true|false)$/i;
const DIGITS = /^\+?\d+$/;
const NUMBER_TYPES = /^(long|integer|short|byte|double|float|half_float|scaled_float|unsigned_long)$/;
/** A column that is text for fewer cells than this share deserves a word. */
const FEW = 0.1;

/** Which of two conventions the cells of a column can be read by. */
class Evidence<Way extends string> {
  /** How many cells can be read in some way. */
  count = 0;
  possible: readonly Way[];
  /** A cell that the two read differently. */
  ambiguous: string | undefined;
  /** The first cell that cannot be read. */
  stranger: string | undefined;

  constructor(
    private readonly ways: readonly [Way, Way],
    readonly read: (cell: string, way: Way) => string | undefined,
  ) {
    this.possible = ways;
  }

  /** The one way that fits, if the cells have shown it. */
  get shown(): Way | undefined {
    return this.stranger === undefined && this.possible.length === 1 ? this.possible[0] : undefined;
  }

  see(cell: string, line: number): void {
    const values = this.ways.map((way) => this.read(cell, way));
    const fitting = values.includes(undefined)
      ? this.possible.filter((way) => values[this.ways.indexOf(way)] !== undefined)
      : this.possible;
    if (fitting.length === 0) this.stranger ??= `line ${line} has "${cell.slice(0, 40)}"`;
    else [this.possible, this.count] = [fitting, this.count + 1];
    if (fitting.length === 2 && values[0] !== values[1]) this.ambiguous ??= cell;
  }

  choose(habit: (example: string) => Way | undefined): Way | undefined {
    return this.possible.length === 2 && this.ambiguous !== undefined ? habit(this.ambiguous) : this.possible[0];
  }
}

/** Looks at all the cells of a column, and finds the narrowest type that loses none of them. */
export class Column {
  readonly numbers = new Evidence<DecimalMark>(['point', 'comma'], readNumber);
  readonly dates = new Evidence<DateOrder>(['dmy', 'mdy'], readDate);
  isEmpty = true;
  private count = 0;
  private booleans = 0;
  private digits = 0;
  private readonly hasFractions = { point: false, comma: false };
  private hasSpaces = false;

  constructor(readonly name: string) {}

  see(cell: string, line: number): void {
    if (cell === '') return;
    this.isEmpty = false;
    if (NO_VALUE.test(cell)) return;
    this.count++;
    if (BOOLEAN.test(cell)) this.booleans++;
    if (DIGITS.test(cell)) this.digits++;
    this.numbers.see(cell, line);
    this.dates.see(cell, line);
    this.hasFractions.point ||= /[.eE]/.test(cell);
    this.hasFractions.comma ||= /[,eE]/.test(cell);
    this.hasSpaces ||= cell.includes(' ');
  }

  /** With a `type`, a cell that does not fit goes as text, for the server to refuse. */
  reading(habits: Habits, type: string | undefined): Reading {
    const { count, numbers, dates } = this;
    const isAll = (matching: number): boolean => type === undefined && count > 0 && matching === count;
    if (type === 'boolean' || isAll(this.booleans))
      return typed(type ?? 'boolean', (cell) => (BOOLEAN.test(cell) ? cell.toLowerCase() : undefined));
    if (NUMBER_TYPES.test(type ?? '') || isAll(numbers.count)) {
      const mark =
        numbers.choose(habits.decimal) ??
        this.refuse(numbers, 'a thousands separator or a decimal mark', '--decimal point or --decimal comma');
      // Telephone numbers are written in threes too.
      if (type !== undefined || !this.hasSpaces || this.hasFractions[mark])
        return typed(type ?? (this.hasFractions[mark] ? 'double' : 'long'), (cell) => readNumber(cell, mark));
    }
    if (type?.startsWith('date') || isAll(dates.count)) {
      const order =
        dates.choose(habits.dates) ?? this.refuse(dates, 'the day or the month first', '--dates dmy or --dates mdy');
      return typed(type ?? 'date', (cell) => readDate(cell, order)?.replace(/^.*$/, quote));
    }
    const mapping =
      type === undefined ? (isAll(this.digits) ? { type: 'keyword' } : WORDS) : type === 'text' ? WORDS : { type };
    const nearly = [numbers, dates].find(
      (evidence) => evidence.stranger !== undefined && evidence.count >= (1 - FEW) * count,
    );
    const note =
      nearly && mapping === WORDS && type === undefined
        ? `"${this.name}" is text, since ${nearly.stranger}. With --type "${this.name}=${nearly === dates ? 'date' : 'double'}" such rows are refused`
        : undefined;
    return { mapping, note, convert: quote };
  }

  private refuse({ ambiguous }: { ambiguous: string | undefined }, readings: string, flags: string): never {
    throw new ClientError(`the column "${this.name}" is ambiguous: "${ambiguous}" may have ${readings}. Say ${flags}`);
  }
}

function typed(type: string, read: (cell: string) => string | undefined): Reading {
  return { mapping: { type }, convert: (cell) => read(cell) ?? (NO_VALUE.test(cell) ? undefined : quote(cell)) };
}
