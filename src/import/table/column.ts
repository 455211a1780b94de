import { ClientError } from '../../client/endpoint.ts';
import { WORDS } from '../../client/target-index.ts';
import { quote } from '../../json/stringify.ts';
import type { JsonObject } from '../../json/value.ts';
import type { ReadOptions } from '../data-set.ts';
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

const NO_VALUE = /^(n\/?a|#(n\/a|div\/0!|value!|ref!|num!)|null|nan|none|\\N|-{1,2}|[–—])$/i;
const BOOLEAN = /^(true|false)$/i;
const DIGITS = /^\+?\d+$/;
const NUMBER_TYPES = /^(long|integer|short|byte|double|float|half_float|scaled_float|unsigned_long)$/;
const INTEGER_TYPES = /^(long|integer|short|byte|unsigned_long)$/;
const WITH_UNIT = /^(\p{Sc} ?[\d.,]+|[\d.,]+ ?(\p{Sc}|%|\p{L}{1,3}))$/u;
/** Spreadsheets count days from 1900, and these are the years from about 1980 to 2060. */
const DAY_NUMBER = /^[345]\d{4}$/;
/** So many cells that are neither numbers nor dates show that a column is words, if they are most of it. */
const ENOUGH_WORDS = 100;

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
  private readonly allAre = { withUnit: true, dayNumbers: true };
  /** A cell whose fraction an integer would lose, by each mark. */
  private readonly fractions: Partial<Record<DecimalMark, string>> = {};

  constructor(readonly name: string) {}

  see(given: string, line: number): void {
    const cell = narrowed(given);
    if (cell === '') return;
    this.isEmpty = false;
    if (NO_VALUE.test(cell)) return;
    this.count++;
    if (BOOLEAN.test(cell)) this.booleans++;
    if (DIGITS.test(cell)) this.digits++;
    this.allAre.withUnit &&= WITH_UNIT.test(cell);
    this.allAre.dayNumbers &&= DAY_NUMBER.test(cell);
    if (this.count > ENOUGH_WORDS && this.numbers.count + this.dates.count === 0) return;
    if (/\.\d*[1-9]/.test(cell)) this.fractions.point ??= cell;
    if (/,\d*[1-9]/.test(cell)) this.fractions.comma ??= cell;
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
      if (
        INTEGER_TYPES.test(type ?? '') &&
        this.fractions[mark] !== undefined &&
        this.numbers.read(this.fractions[mark], mark)
      )
        throw new ClientError(
          `the column "${this.name}" has "${this.fractions[mark]}", which the type ${type} would cut to a whole number`,
        );
      // Telephone numbers are written in threes too.
      if (type !== undefined || !this.hasSpaces || this.hasFractions[mark])
        return {
          ...typed(type ?? (this.hasFractions[mark] ? 'double' : 'long'), (cell) => readNumber(cell, mark)),
          note: this.noteOnNumbers(),
        };
    }
    if (type?.startsWith('date') || isAll(dates.count)) {
      const order =
        dates.choose(habits.dates) ?? this.refuse(dates, 'the day or the month first', '--dates dmy or --dates mdy');
      return typed(type ?? 'date', (cell) => readDate(cell, order)?.replace(/^.*$/, quote));
    }
    const mapping =
      type === undefined ? (isAll(this.digits) ? { type: 'keyword' } : WORDS) : type === 'text' ? WORDS : { type };
    return { mapping, note: type === undefined && mapping === WORDS ? this.noteOnText() : undefined, convert: quote };
  }

  private noteOnNumbers(): string | undefined {
    const mayBeDates =
      this.count > 0 && this.allAre.dayNumbers && /date|day|time|created|added|updated/i.test(this.name);
    return mayBeDates
      ? `"${this.name}" is read as numbers. If they are a spreadsheet's days, format them as dates there`
      : undefined;
  }

  private noteOnText(): string | undefined {
    const { name, count, numbers, dates } = this;
    if (count > 0 && this.allAre.withUnit) return `"${name}" is text, since its numbers have units or currency signs`;
    const nearly = [numbers, dates].find((evidence) => evidence.stranger !== undefined && evidence.count > count / 2);
    const type = nearly === dates ? 'date' : 'double';
    return nearly && `"${name}" is text, since ${nearly.stranger}. With --type "${name}=${type}" such rows are refused`;
  }

  private refuse({ ambiguous }: { ambiguous: string | undefined }, readings: string, flags: string): never {
    throw new ClientError(`the column "${this.name}" is ambiguous: "${ambiguous}" may have ${readings}. Say ${flags}`);
  }
}

function typed(type: string, read: (cell: string) => string | undefined): Reading {
  return {
    mapping: { type },
    convert: (cell) => read(narrowed(cell)) ?? (NO_VALUE.test(cell) ? undefined : quote(cell)),
  };
}

/** East Asian keyboards have digits and marks of full width. */
function narrowed(cell: string): string {
  return /[０-９]/.test(cell) ? cell.normalize('NFKC') : cell;
}

/** What all columns that show a way agree on. */
function agreed<Way>(ways: readonly (Way | undefined)[]): Way | undefined {
  const shown = new Set(ways.filter((way) => way !== undefined));
  return shown.size === 1 ? [...shown][0] : undefined;
}

/** The user's word goes first, then what other columns show, then what goes with the delimiter or the spelling. */
export function habitsOf(columns: readonly Column[], { decimal, dates }: ReadOptions, delimiter?: string): Habits {
  const usualMark = (example: string): DecimalMark | undefined => {
    if (delimiter === ';') return example.includes(',') ? 'comma' : undefined;
    return delimiter === ',' || example.includes('.') ? 'point' : undefined;
  };
  return {
    decimal: (example) => decimal ?? agreed(columns.map((column) => column.numbers.shown)) ?? usualMark(example),
    dates: (example) =>
      dates ?? agreed(columns.map((column) => column.dates.shown)) ?? (/^\d+\./.test(example) ? 'dmy' : undefined),
  };
}
