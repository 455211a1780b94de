import { illegalArgument, unsupported } from '../../common/errors.ts';
import { Choice, Digits, Fraction, Literal, Names, Sequence, TwoDigitYear, type Element } from './elements.ts';
import { Field } from './fields.ts';
import { ENGLISH, type NameLength, type Vocabulary } from './vocabulary.ts';
import { GMT_OFFSET, Offset, ZoneId, ZoneName } from './zone-elements.ts';

const MAX_DIGITS = 19;
const MAX_NESTING = 64;
const QUARTERS = ['Q1', 'Q2', 'Q3', 'Q4'];

/** Gives the element for a letter that stands `count` times, or undefined if it may not stand so often. */
type Letter = (count: number, words: Vocabulary) => Element | undefined;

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

type NamesIn = (words: Vocabulary, length: NameLength) => readonly string[];

const named =
  (field: Field, namesIn: NamesIn): Letter =>
  (count, words) => {
    if (count > 5) return undefined;
    const lengths: NameLength[] = count === 4 ? ['long', 'short'] : [count === 5 ? 'narrow' : 'short'];
    const lists = lengths.map((length) => namesIn(words, length));
    // Older releases of Java write abbreviations without their dots.
    const undotted = lists[lists.length - 1].map((name) => name.replace(/\.$/, ''));
    return new Choice([...lists, undotted].map((names) => new Names(field, names, 1)));
  };

const numberOrNamed =
  (field: Field, namesIn: NamesIn): Letter =>
  (count, words) =>
    (count <= 2 ? number(field) : named(field, namesIn))(count, words);

const weekday = named(Field.Weekday, (words, length) => words.weekdays(length));

function offset(count: number, zeroText: string): Element | undefined {
  if (count > 5) return undefined;
  return new Offset(count === 3 || count === 5 ? ':' : '', Math.min(count, 2), count < 4 ? 2 : 3, zeroText);
}

/** The letters of Java's `DateTimeFormatter`, with ISO weeks. */
const LETTERS: Readonly<Record<string, Letter | undefined>> = {
  G: (count) =>
    count <= 5
      ? new Choice([new Names(Field.Era, ['BCE', 'CE'], 0), new Names(Field.Era, ['BC', 'AD'], 0)])
      : undefined,
  u: year(Field.Year),
  y: year(Field.YearOfEra),
  Y: year(Field.WeekYear),
  Q: (count, words) => numberOrNamed(Field.Quarter, () => QUARTERS)(count === 5 ? 1 : count, words),
  M: numberOrNamed(Field.Month, (words, length) => words.months(length, false)),
  L: numberOrNamed(Field.Month, (words, length) => words.months(length, true)),
  w: (count) => (count <= 2 ? new Digits(Field.Week, count, 2) : undefined),
  D: (count) => (count <= 3 ? new Digits(Field.DayOfYear, count, count === 1 ? MAX_DIGITS : 3) : undefined),
  d: number(Field.Day),
  E: weekday,
  e: (count, words) => (count <= 2 ? new Digits(Field.Weekday, count) : weekday(count, words)),
  a: (count, words) => (count === 1 ? new Names(Field.HalfDay, words.halfDays(), 0) : undefined),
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
export function compilePattern(pattern: string, extensions?: ReadonlyMap<string, Element>, words = ENGLISH): Element {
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
      open[open.length - 1].push(extensions?.get(token) ?? elementOf(token, letter, quoted, words));
    }
  }
  while (open.length > 1) closeSection();
  return new Sequence(reserveDigits(open[0]), false);
}

function elementOf(token: string, letter: string | undefined, quoted: string | undefined, words: Vocabulary): Element {
  if (quoted !== undefined) return new Literal(quoted === '' ? "'" : quoted.replaceAll("''", "'"));
  if ('{}#'.includes(token[0])) throw illegalArgument(`Pattern includes reserved character: '${token[0]}'`);
  if (letter === undefined) return new Literal(token);
  if (UNSUPPORTED_LETTERS.includes(letter)) throw unsupported(`Pattern letter [${letter}]`);
  const create = LETTERS[letter];
  if (!create) throw illegalArgument(`Unknown pattern letter: ${letter}`);
  const element = create(token.length, words);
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
