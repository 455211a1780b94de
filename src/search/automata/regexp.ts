import { illegalArgument, type ApiError } from '../../common/errors.ts';
import {
  ANY_CHAR,
  ANY_TEXT,
  chars,
  choice,
  codePointsOf,
  literal,
  not,
  otherChars,
  repeat,
  sequence,
  type Cases,
  type CharRange,
  type Expression,
} from './expression.ts';

/** The optional operators, with Lucene's numbers. `ALL` leaves out the complement, as it does there. */
export const REGEXP_FLAGS = {
  NONE: 0,
  INTERSECTION: 0x1,
  EMPTY: 0x4,
  ANYSTRING: 0x8,
  INTERVAL: 0x20,
  ALL: 0xff,
  COMPLEMENT: 0x10000,
} as const;

const NAMED_AUTOMATON = 0x10;
/** Each may add to the depth of the stack. */
const MAX_OPERATORS = 1000;
const MAX_INT = 2 ** 31 - 1;

const span = (first: string, last = first): CharRange => [codePointsOf(first)[0], codePointsOf(last)[0]];
const DIGIT = span('0', '9');
const CLASSES = new Map<string, CharRange[]>([
  ['d', [DIGIT]],
  ['s', [span(' '), span('\t', '\n'), span('\r')]],
  ['w', [DIGIT, span('a', 'z'), span('A', 'Z'), span('_')]],
]);

/** Reads Lucene's regular expressions, which must match a whole term. */
export function parseRegexp(pattern: string, flags: number, casesOf: Cases): Expression {
  if (pattern.replace(/[^(~?*+{]/g, '').length > MAX_OPERATORS)
    throw illegalArgument(`A regular expression may have at most [${MAX_OPERATORS}] groups and repetitions`);
  return pattern === '' ? sequence([]) : new RegexpParser(Array.from(pattern), flags, casesOf).whole();
}

class RegexpParser {
  private at = 0;

  constructor(
    private readonly text: readonly string[],
    private readonly flags: number,
    private readonly casesOf: Cases,
  ) {}

  whole(): Expression {
    const expression = this.union();
    if (this.at < this.text.length) throw this.expected('end-of-string');
    return expression;
  }

  private union(): Expression {
    const parts = [this.intersection()];
    while (this.takes('|')) parts.push(this.intersection());
    return choice(parts);
  }

  private intersection(): Expression {
    const parts = [this.concatenation()];
    while (this.takes('&', REGEXP_FLAGS.INTERSECTION)) parts.push(this.concatenation());
    return parts.length === 1 ? parts[0] : not(choice(parts.map(not)));
  }

  private concatenation(): Expression {
    const ends = this.flags & REGEXP_FLAGS.INTERSECTION ? ')|&' : ')|';
    const parts = [this.repetition()];
    while (this.at < this.text.length && !this.sees(ends)) parts.push(this.repetition());
    return sequence(parts);
  }

  private repetition(): Expression {
    let part = this.atom();
    for (;;) {
      if (this.takes('?')) part = repeat(part, 0, 1);
      else if (this.takes('*')) part = repeat(part, 0);
      else if (this.takes('+')) part = repeat(part, 1);
      else if (this.takes('{')) part = this.counted(part);
      else return part;
    }
  }

  private counted(part: Expression): Expression {
    const least = this.integer();
    if (least === undefined) throw this.expected('an integer');
    const most = this.takes(',') ? (this.integer() ?? Infinity) : least;
    this.expect('}');
    if (least > most) throw illegalArgument(`invalid repetition range (out of order): ${least}..${most}`);
    return repeat(part, least, most);
  }

  private atom(): Expression {
    if (this.takes('~', REGEXP_FLAGS.COMPLEMENT)) return not(this.atom());
    if (this.takes('[')) return this.characterClass();
    if (this.takes('.')) return ANY_CHAR;
    if (this.takes('#', REGEXP_FLAGS.EMPTY)) return chars();
    if (this.takes('@', REGEXP_FLAGS.ANYSTRING)) return ANY_TEXT;
    if (this.takes('"')) return literal(this.upTo('"'), this.casesOf);
    if (this.takes('<', REGEXP_FLAGS.INTERVAL | NAMED_AUTOMATON)) return interval(this.upTo('>'));
    if (!this.takes('(')) return chars(...(this.namedClass() ?? this.casesOf(this.character())));
    if (this.takes(')')) return sequence([]);
    const group = this.union();
    this.expect(')');
    return group;
  }

  private characterClass(): Expression {
    const isNegated = this.takes('^');
    const ranges: CharRange[] = [];
    do ranges.push(...(this.namedClass() ?? this.classMember()));
    while (this.at < this.text.length && !this.sees(']'));
    this.expect(']');
    return chars(...(isNegated ? otherChars(ranges) : ranges));
  }

  private classMember(): CharRange[] {
    const first = this.character();
    if (!this.takes('-')) return this.casesOf(first);
    const range = span(first, this.character());
    if (range[0] > range[1]) throw illegalArgument(`invalid range: from (${range[0]}) cannot be > to (${range[1]})`);
    return [range];
  }

  private namedClass(): CharRange[] | undefined {
    const name = this.text[this.at + 1] ?? '';
    if (!this.sees('\\') || !/[a-z]/i.test(name)) return undefined;
    const ranges = CLASSES.get(name.toLowerCase());
    if (!ranges) throw illegalArgument(`invalid character class \\${name}`);
    this.at += 2;
    return CLASSES.has(name) ? ranges : otherChars(ranges);
  }

  private character(): string {
    this.takes('\\');
    if (this.at === this.text.length) throw this.expected('a character');
    return this.text[this.at++];
  }

  private integer(): number | undefined {
    let digits = '';
    while (this.sees('0123456789')) digits += this.text[this.at++];
    if (Number(digits) > MAX_INT) throw this.expected('a smaller integer');
    return digits === '' ? undefined : Number(digits);
  }

  private upTo(end: string): string {
    const start = this.at;
    while (this.at < this.text.length && !this.sees(end)) this.at++;
    this.expect(end);
    return this.text.slice(start, this.at - 1).join('');
  }

  private sees(anyOf: string): boolean {
    return this.at < this.text.length && anyOf.includes(this.text[this.at]);
  }

  private takes(char: string, flag?: number): boolean {
    if (!this.sees(char) || (flag !== undefined && !(this.flags & flag))) return false;
    this.at++;
    return true;
  }

  private expect(char: string): void {
    if (!this.takes(char)) throw this.expected(`'${char}'`);
  }

  private expected(what: string): ApiError {
    return illegalArgument(`expected ${what} at position ${this.at} of the regular expression`);
  }
}

/** Decimal numbers between two bounds: of their width if they have the same, and else with any leading zeros. */
function interval(text: string): Expression {
  const bounds = /^(\d{1,32})-(\d{1,32})$/.exec(text)?.slice(1);
  if (!bounds || bounds.some((bound) => Number(bound) > MAX_INT)) throw illegalArgument(`<${text}> is not an interval`);
  const [low, high] = bounds.toSorted((a, b) => Number(a) - Number(b));
  if (low.length === high.length) return digitsBetween(low, high);
  const [least, most] = [String(Number(low)), String(Number(high))];
  const widths: Expression[] = [];
  for (let width = least.length; width <= most.length; width++)
    widths.push(digitsBetween(least.padStart(width, '0'), width === most.length ? most : '9'.repeat(width)));
  return sequence([repeat(chars(span('0')), 0), choice(widths)]);
}

function digitsBetween(low: string, high: string): Expression {
  const rest = low.length - 1;
  if (/^0*$/.test(low) && /^9*$/.test(high)) return repeat(chars(DIGIT), low.length, low.length);
  const [first, last] = span(low[0], high[0]);
  const after = (digit: string, from: string, to: string): Expression =>
    sequence([chars(span(digit)), digitsBetween(from, to)]);
  if (first === last) return after(low[0], low.slice(1), high.slice(1));
  const parts = [after(low[0], low.slice(1), '9'.repeat(rest)), after(high[0], '0'.repeat(rest), high.slice(1))];
  if (last - first > 1) parts.push(sequence([chars([first + 1, last - 1]), repeat(chars(DIGIT), rest, rest)]));
  return choice(parts);
}
