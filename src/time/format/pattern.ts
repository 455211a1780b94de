import { illegalArgument, unsupported } from '../../common/errors.ts';
import { Choice, Digits, Fraction, Literal, Names, Sequence, TwoDigitYear, type Element } from './elements.ts';
import { Field } from './fields.ts';
import { GMT_OFFSET, Offset, ZoneId, ZoneName } from './zone-elements.ts';

const MAX_DIGITS = 19;
const MAX_NESTING = 64;
const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');
const QUARTERS = ['Q1', 'Q2', 'Q3', 'Q4'];

/** Gives the element for a letter that stands `count` times, or undefined if it may not stand so often. */
type Letter = (count: number) => Element | undefined;

const year =
  (field: Field): Letter =>
  (count) => {
    if (count === 2) return new TwoDigitYear(field);
    return count <= MAX_DIGITS ? new Digits(field, count, MAX_DIGITS, count < 4 ? 'minus' : 'overflow') : undefined;
  };

const number =
  (field: Field): Letter =>
  (count) =>
    count <= 2 ? new Digits(field, count, count === 1 ? MAX_DIGITS : 2) : undefined;

const named =
  (field: Field, names: readonly string[]): Letter =>
  (count) => {
    const cutTo = (length: number): Names =>
      new Names(
        field,
        names.map((name) => name.slice(0, length)),
        1,
      );
    if (count === 4) return new Choice([cutTo(Infinity), cutTo(3)]);
    return count <= 5 ? cutTo(count === 5 ? 1 : 3) : undefined;
  };

const numberOrNamed =
  (field: Field, names: readonly string[]): Letter =>
  (count) =>
    (count <= 2 ? number(field) : named(field, names))(count);

function offset(count: number, zeroText: string): Element | undefined {
  if (count > 5) return undefined;
  return new Offset(count === 3 || count === 5 ? ':' : '', Math.min(count, 2), count < 4 ? 2 : 3, zeroText);
}

/** The letters of Java's `DateTimeFormatter`, with English names and ISO weeks. */
const LETTERS: Readonly<Record<string, Letter | undefined>> = {
  G: (count) =>
    count <= 5
      ? new Choice([new Names(Field.Era, ['BCE', 'CE'], 0), new Names(Field.Era, ['BC', 'AD'], 0)])
      : undefined,
  u: year(Field.Year),
  y: year(Field.YearOfEra),
  Y: year(Field.WeekYear),
  Q: (count) => (count === 5 ? number(Field.Quarter)(1) : numberOrNamed(Field.Quarter, QUARTERS)(count)),
  M: numberOrNamed(Field.Month, MONTHS),
  L: numberOrNamed(Field.Month, MONTHS),
  w: (count) => (count <= 2 ? new Digits(Field.Week, count, 2) : undefined),
  D: (count) => (count <= 3 ? new Digits(Field.DayOfYear, count, count === 1 ? MAX_DIGITS : 3) : undefined),
  d: number(Field.Day),
  E: named(Field.Weekday, WEEKDAYS),
  e: (count) => (count <= 2 ? new Digits(Field.Weekday, count) : named(Field.Weekday, WEEKDAYS)(count)),
  a: (count) => (count === 1 ? new Names(Field.HalfDay, ['AM', 'PM'], 0) : undefined),
  H: number(Field.Hour),
  k: number(Field.ClockHour),
  K: number(Field.HourOfHalfDay),
  h: number(Field.ClockHourOfHalfDay),
  m: number(Field.Minute),
  s: number(Field.Second),
  S: (count) => (count <= 9 ? new Fraction(count, count) : undefined),
  X: (count) => offset(count, 'Z'),
  x: (count) => offset(count, count === 1 ? '+00' : count % 2 === 0 ? '+0000' : '+00:00'),
  Z: (count) => (count < 4 ? offset(2, '+0000') : count === 4 ? GMT_OFFSET : offset(count, 'Z')),
  V: (count) => {
    if (count !== 2) throw illegalArgument('Pattern letter count must be 2: V');
    return new ZoneId();
  },
  z: (count) => (count <= 4 ? new ZoneName() : undefined),
};

const UNSUPPORTED_LETTERS = 'ABFNOWcgnpqv';

/** A run of one letter, quoted text, a `{name}` or any other character. */
const TOKEN = /([A-Za-z])\1*|'((?:[^']|'')*)'|\{[^}]*\}|./gsu;

/** `extensions` are the elements that `{name}` stands for. Users' patterns have none, as Java reserves the braces. */
export function compilePattern(pattern: string, extensions?: ReadonlyMap<string, Element>): Element {
  const open: Element[][] = [[]];
  const closeSection = (): void => {
    const section = new Sequence(reserveDigits(open.pop() ?? []), true);
    open[open.length - 1].push(section);
  };
  for (const [token, letter, quoted] of pattern.matchAll(TOKEN)) {
    if (token === '[') {
      if (open.push([]) > MAX_NESTING) throw illegalArgument(`Optional sections nest deeper than ${MAX_NESTING}`);
    } else if (token === ']') {
      if (open.length === 1) throw illegalArgument('Pattern invalid as it contains ] without previous [');
      closeSection();
    } else if (token === "'") {
      throw illegalArgument(`Pattern ends with an incomplete string literal: ${pattern}`);
    } else {
      open[open.length - 1].push(extensions?.get(token) ?? elementOf(token, letter, quoted));
    }
  }
  while (open.length > 1) closeSection();
  return new Sequence(reserveDigits(open[0]), false);
}

function elementOf(token: string, letter: string | undefined, quoted: string | undefined): Element {
  if (quoted !== undefined) return new Literal(quoted === '' ? "'" : quoted.replaceAll("''", "'"));
  if ('{}#'.includes(token[0])) throw illegalArgument(`Pattern includes reserved character: '${token[0]}'`);
  if (letter === undefined) return new Literal(token);
  if (UNSUPPORTED_LETTERS.includes(letter)) throw unsupported(`Pattern letter [${letter}]`);
  const create = LETTERS[letter];
  if (!create) throw illegalArgument(`Unknown pattern letter: ${letter}`);
  const element = create(token.length);
  if (!element) throw illegalArgument(`Too many pattern letters: ${letter}`);
  return element;
}

/** Makes each number of variable width leave enough digits for the fixed ones that follow it directly. */
function reserveDigits(elements: Element[]): Element[] {
  let following = 0;
  for (let i = elements.length - 1; i >= 0; i--) {
    const element = elements[i];
    if (element instanceof Digits && element.fixedDigits === undefined) elements[i] = element.reserving(following);
    following = element.fixedDigits === undefined ? 0 : following + element.fixedDigits;
  }
  return elements;
}
