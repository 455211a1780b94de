import { illegalArgument } from '../../../common/errors.ts';
import { escapeCharacters } from '../tokenizers/character-runs.ts';
import { readSet } from './character-sets.ts';

/** Tries to match at `at`, and then whatever comes next from each place where it could end. */
type Part = ((at: number, next: (end: number) => boolean) => boolean) & {
  /** Set if it can match in only one way. Gives where that ends, or -1. */
  readonly endFrom?: (at: number) => number;
};

const STEPS_PER_CHARACTER = 200;
const LEAST_STEPS = 1_000_000;
/** How far a look-behind follows a repetition. */
const MAX_LOOK_BEHIND = 100;
const GROUP_START = /\((\?(?:<?[=!]|>|<(\w+)>|([a-zA-Z]*)(?:-([a-zA-Z]+))?[:)]))?/y;
const QUANTIFIER = /(?:([*+?])|\{(\d+)(,(\d*))?\})([?+]?)/y;
const ANCHOR = /[$^]|\\[AZzbB]/y;

/**
 * Java's regular expressions with the parts that no automaton has, such as look-around. The steps that it may take
 * grow in line with the text, and are counted rather than timed so that replaying a log gives the same terms.
 */
export class Backtracker {
  groupCount = 0;
  readonly names = new Map<string, number>();
  private readonly root: Part;
  private at = 0;
  /** No stretch of the pattern matches more units than this grows by while it is read. */
  private width = 0;
  private text = '';
  private bounds: number[] = [];
  private steps = 0;

  /** `flags` are the letters of Java's inline flags. */
  constructor(
    private readonly source: string,
    private flags: string,
  ) {
    this.root = this.alternatives();
    if (this.at < source.length) throw new Error("Unmatched closing ')'");
  }

  /** The start and end of each group of each match. */
  *matches(text: string): Iterable<readonly number[]> {
    let steps = LEAST_STEPS + STEPS_PER_CHARACTER * text.length;
    for (let from = 0; from <= text.length;) {
      const bounds = Array<number>(2 * this.groupCount + 2).fill(-1);
      [this.text, this.bounds, this.steps] = [text, bounds, steps];
      const isFound = this.matchesAt(from);
      steps = this.steps;
      if (isFound) yield bounds;
      from = bounds[1] > from ? bounds[1] : from + ((text.codePointAt(from) ?? 0) > 0xffff ? 2 : 1);
    }
  }

  private matchesAt(start: number): boolean {
    try {
      return this.root(start, (end) => this.bounds.splice(0, 2, start, end).length > 0);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw illegalArgument(`The pattern [${this.source}] takes too many steps on this text`);
    }
  }

  private step(): void {
    if (--this.steps < 0) throw new RangeError('out of steps');
  }

  private take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.at;
    const match = token.exec(this.source);
    if (match) this.at = token.lastIndex;
    return match;
  }

  private alternatives(): Part {
    const choices = [this.sequence()];
    while (this.take(/\|/y)) choices.push(this.sequence());
    return (at, next) => choices.some((choice) => choice(at, next));
  }

  private sequence(): Part {
    const parts: Part[] = [];
    for (;;) {
      if (this.flags.includes('x')) this.take(/(?:\s|#.*)*/y);
      if (this.at === this.source.length || '|)'.includes(this.source[this.at])) break;
      parts.push(this.repeated(this.atom()));
    }
    const from = (i: number, at: number, next: (end: number) => boolean): boolean => {
      this.step();
      return i === parts.length ? next(at) : parts[i](at, (end) => from(i + 1, end, next));
    };
    return (at, next) => from(0, at, next);
  }

  private repeated(part: Part): Part {
    if (this.flags.includes('x')) this.take(/\s*/y);
    const [whole, sign, least, comma, most, mode] = this.take(QUANTIFIER) ?? [];
    if (!whole) return part;
    const min = sign ? Number(sign === '+') : Number(least);
    const max = sign === '?' ? 1 : sign || most === '' ? Infinity : Number(comma ? most : least);
    this.width += Math.min(MAX_LOOK_BEHIND, 2 * max);
    const from = (count: number, at: number, next: (end: number) => boolean): boolean => {
      this.step();
      const again = (): boolean =>
        count < max && part(at, (end) => (end > at || count < min) && from(count + 1, end, next));
      if (count < min) return again();
      return mode === '?' ? next(at) || again() : again() || next(at);
    };
    const all: Part = part.endFrom && mode !== '?' ? this.run(part.endFrom, min, max) : (at, next) => from(0, at, next);
    return mode === '+' ? atomic(all) : all;
  }

  /** A greedy repetition that needs no stack, however long it is. */
  private run(endFrom: (at: number) => number, min: number, max: number): Part {
    return (at, next) => {
      const ends = [at];
      for (let end; ends.length <= max && (end = endFrom(at)) >= 0 && (end > at || ends.length <= min); at = end) {
        this.step();
        ends.push(end);
      }
      return ends.slice(min).reverse().some(next);
    };
  }

  private atom(): Part {
    const group = this.take(GROUP_START);
    if (group) return this.group(group);
    const [reference, digit, name] = this.take(/\\([1-9])|\\k<(\w+)>/y) ?? [];
    if (reference) {
      const number = this.names.get(name) ?? Number(digit);
      if (Number.isNaN(number)) throw new Error(`named capturing group <${name}> does not exist`);
      return (at, next) => {
        const [start, end] = this.bounds.slice(2 * number);
        this.steps -= end - start || 0;
        return start >= 0 && this.text.startsWith(this.text.slice(start, end), at) && next(at + end - start);
      };
    }
    if (this.take(QUANTIFIER)) throw new Error('Dangling meta character');
    const pattern = new RegExp(this.fixedWidth(), this.flags.includes('i') ? 'viy' : 'vy');
    const endFrom = (at: number): number => {
      pattern.lastIndex = at;
      return pattern.test(this.text) ? pattern.lastIndex : -1;
    };
    const part: Part = (at, next) => (at = endFrom(at)) >= 0 && next(at);
    this.width += 2;
    return Object.assign(part, { endFrom });
  }

  /** What is left has no choices to make, and so is safe with JavaScript's own engine. */
  private fixedWidth(): string {
    const [anchor] = this.take(ANCHOR) ?? [];
    const [word] = readSet('\\w', 0, this.flags.includes('U'));
    if (anchor === '\\b') return `(?<=${word})(?!${word})|(?<!${word})(?=${word})`;
    if (anchor === '\\B') return `(?<=${word})(?=${word})|(?<!${word})(?!${word})`;
    if (this.flags.includes('m') && anchor?.length === 1) return anchor === '^' ? '(?<!.)' : '(?!.)';
    if (anchor) return anchor === '^' || anchor === '\\A' ? '^' : anchor === '\\z' ? '$' : '(?=\\n?$)';
    if (this.take(/\./y)) return this.flags.includes('s') ? '\\p{Any}' : '.';
    const quoted = this.take(/\\Q(.*?)(?:\\E|$)/sy);
    this.width += quoted?.[1].length ?? 0;
    if (quoted) return escapeCharacters(quoted[1]);
    const [set, end] = readSet(this.source, this.at, this.flags.includes('U'));
    this.at = end;
    return set;
  }

  private group([, kind, name, on = '', off = '']: RegExpExecArray): Part {
    const outerFlags = this.flags;
    this.flags = [...(outerFlags + on)].filter((flag) => !off.includes(flag)).join('');
    if (kind?.endsWith(')')) return (at, next) => next(at);
    const number = !kind || name ? ++this.groupCount : 0;
    if (name) this.names.set(name, number);
    const widthBefore = this.width;
    const inner = this.alternatives();
    const reach = this.width - widthBefore;
    if (!this.take(/\)/y)) throw new Error('Unclosed group');
    this.flags = outerFlags;
    if (number > 0) return this.captured(inner, 2 * number);
    if (kind === '?>') return atomic(inner);
    if (kind.endsWith(':')) return inner;
    const isSeen = (at: number): boolean => {
      if (kind[1] !== '<') return inner(at, () => true);
      for (let start = at; start >= Math.max(0, at - reach); start--)
        if (inner(start, (end) => end === at)) return true;
      return false;
    };
    return (at, next) => isSeen(at) === kind.endsWith('=') && next(at);
  }

  private captured(inner: Part, slot: number): Part {
    return (at, next) =>
      inner(at, (end) => {
        const before = this.bounds.splice(slot, 2, at, end);
        if (next(end)) return true;
        this.bounds.splice(slot, 2, ...before);
        return false;
      });
  }
}

/** Keeps to the first way in which a part matches. */
function atomic(part: Part): Part {
  return (at, next) => {
    let first = at;
    return part(at, (end) => (first = end) >= 0) && next(first);
  };
}
