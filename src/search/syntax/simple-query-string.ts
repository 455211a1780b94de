import { illegalArgument } from '../../common/errors.ts';
import { MAX_SYNTAX_DEPTH, MAX_SYNTAX_PARTS, type Leaf } from './leaf.ts';

/** The operators that can be switched on, with Lucene's numbers. */
export const SIMPLE_FLAGS = {
  ALL: -1,
  NONE: 0,
  AND: 1,
  NOT: 2,
  OR: 4,
  PREFIX: 8,
  PHRASE: 16,
  PRECEDENCE: 32,
  ESCAPE: 64,
  WHITESPACE: 128,
  FUZZY: 256,
  NEAR: 512,
  SLOP: 512,
} as const;

/** An operator, an empty pair of quotes or brackets (which cancels one), or something to search for. */
export type SimplePart = 'and' | 'or' | 'empty' | { readonly isNegated: boolean; readonly body: Leaf | SimplePart[] };

const { AND, NOT, OR, PREFIX, PHRASE, PRECEDENCE, ESCAPE, WHITESPACE, FUZZY, NEAR } = SIMPLE_FLAGS;

/** The characters that end a word, each if its flag is on. */
const SEPARATORS = new Map<string, number>([
  ['+', AND],
  ['|', OR],
  ['"', PHRASE],
  ['(', PRECEDENCE],
  [')', PRECEDENCE],
  ...Array.from(' \t\n\r', (space): [string, number] => [space, WHITESPACE]),
]);

/** Reads the syntax that forgives every mistake: a quote or bracket that is not closed is left out. */
export function parseSimpleQueryString(text: string, flags: number): SimplePart[] {
  return new Parser(text, flags).parts(text.length, 1);
}

class Parser {
  private at = 0;
  private partCount = 0;
  /** For each opening bracket, where its partner is. */
  private readonly partners = new Map<number, number>();

  constructor(
    private readonly text: string,
    private readonly flags: number,
  ) {
    const open: number[] = [];
    for (let at = 0; at < text.length; at++) {
      if (this.is(at, '\\', ESCAPE)) at++;
      else if (this.is(at, '(', PRECEDENCE)) open.push(this.counted(at));
      else if (text[at] === ')' && open.length > 0) this.partners.set(open.pop() as number, at);
    }
  }

  parts(end: number, depth: number): SimplePart[] {
    if (depth > MAX_SYNTAX_DEPTH) throw illegalArgument(`The query is nested more than [${MAX_SYNTAX_DEPTH}] deep`);
    const parts: SimplePart[] = [];
    for (let isNegated = false; this.at < end;) {
      if (this.is(this.at, '-', NOT)) {
        isNegated = !isNegated;
        this.at++;
        continue;
      }
      const body = this.separates(this.at) ? this.afterSeparator(this.text[this.at++], end, depth) : this.word(end);
      if (body) parts.push(this.counted(typeof body === 'string' ? body : { isNegated, body }));
      isNegated = false;
    }
    return parts;
  }

  private afterSeparator(
    char: string,
    end: number,
    depth: number,
  ): Leaf | SimplePart[] | 'and' | 'or' | 'empty' | undefined {
    if (char === '+') return 'and';
    if (char === '|') return 'or';
    if (char === '"') return this.phrase(end);
    const closing = this.partners.get(this.at - 1);
    if (closing === undefined) return undefined;
    const group = closing === this.at ? 'empty' : this.parts(closing, depth + 1);
    this.at = closing + 1;
    return group;
  }

  private phrase(end: number): Leaf | 'empty' | undefined {
    let text = '';
    let at = this.at;
    for (; at < end && this.text[at] !== '"'; at++) text += this.text[this.is(at, '\\', ESCAPE) ? ++at : at];
    if (at >= end) return undefined;
    this.at = at + 1;
    if (!this.is(this.at, '~', NEAR)) return text === '' ? 'empty' : { kind: 'phrase', text, slop: 0 };
    const slop = this.at + 1 < end ? this.distance(end) : 0;
    // Lucene drops the character after a slop, even if it is an operator.
    this.at++;
    return { kind: 'phrase', text, slop };
  }

  private word(end: number): Leaf | undefined {
    let text = '';
    let isPrefix = false;
    for (; this.at < end && !this.separates(this.at); this.at++) {
      if (text !== '' && this.is(this.at, '~', FUZZY)) {
        const edits = this.distance(end);
        return edits === 0 ? { kind: 'words', text } : { kind: 'fuzzy', text, edits };
      }
      isPrefix = text !== '' && this.is(this.at, '*', PREFIX);
      if (this.is(this.at, '\\', ESCAPE)) this.at++;
      if (this.at < end) text += this.text[this.at];
    }
    if (text === '') return undefined;
    return isPrefix ? { kind: 'prefix', text: text.slice(0, -1) } : { kind: 'words', text };
  }

  /** Reads a tilde and what follows it. */
  private distance(end: number): number {
    const start = ++this.at;
    while (this.at < end && !this.separates(this.at)) this.at++;
    const digits = this.text.slice(start, this.at);
    return digits === '' ? 2 : /^\+?\d{1,9}$/.test(digits) ? Number(digits) : 0;
  }

  private is(at: number, char: string, flag: number): boolean {
    return this.text[at] === char && (this.flags & flag) !== 0;
  }

  private separates(at: number): boolean {
    return (this.flags & (SEPARATORS.get(this.text[at]) ?? 0)) !== 0;
  }

  private counted<Part>(part: Part): Part {
    if (++this.partCount > MAX_SYNTAX_PARTS)
      throw illegalArgument(`The query has more than [${MAX_SYNTAX_PARTS}] parts`);
    return part;
  }
}
