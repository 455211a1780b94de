import { MAX_SYNTAX_DEPTH, MAX_SYNTAX_PARTS, type Leaf, type LeafBound } from './leaf.ts';
import { RANGE, syntaxError, tokenize, unescape, type Token, type TokenKind } from './query-string-tokens.ts';

export interface Clause {
  /** The word that joins it to the clause before. */
  readonly conjunction?: TokenKind;
  readonly modifier?: TokenKind;
  readonly field?: string;
  readonly boost: number;
  readonly body: Leaf | Clause[];
  /** Set for several plain words in a row, which are analyzed together. */
  readonly isRun?: boolean;
}

const END: Token = { kind: 'end', text: '<EOF>' };
/** These claim the word before them, which therefore is not part of a run. */
const CLAIMING: readonly TokenKind[] = [':', '*', 'tilde', 'boost', 'and', 'or'];

/** Reads Lucene's classic query syntax. */
export function parseQueryString(text: string): Clause[] {
  const parser = new Parser(tokenize(text, MAX_SYNTAX_PARTS));
  return parser.clauses('end', 1);
}

class Parser {
  private at = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  clauses(closing: TokenKind, depth: number): Clause[] {
    if (depth > MAX_SYNTAX_DEPTH) throw syntaxError(`it is nested more than [${MAX_SYNTAX_DEPTH}] deep`);
    const clauses: Clause[] = [];
    do clauses.push(this.run() ?? this.clause(clauses.length === 0, depth));
    while (!this.take(closing));
    return clauses;
  }

  private run(): Clause | undefined {
    const isFree = (ahead: number): boolean =>
      this.peek(ahead).kind === 'term' && !CLAIMING.includes(this.peek(ahead + 1).kind);
    if (!isFree(0) || !isFree(1)) return undefined;
    const words: string[] = [];
    while (isFree(0)) words.push(this.tokens[this.at++].text);
    return { boost: 1, body: { kind: 'words', text: unescape(words.join(' ')) }, isRun: true };
  }

  private clause(isFirst: boolean, depth: number): Clause {
    const conjunction = isFirst ? undefined : this.take('and', 'or')?.kind;
    const modifier = this.take('+', '-', 'not')?.kind;
    const name = this.peek(1).kind === ':' ? this.take('term', '*') : undefined;
    if (name) this.at++;
    const token = this.tokens[this.at++] ?? END;
    const group = token.kind === '(' ? this.clauses(')', depth + 1) : undefined;
    const takeTilde = (): Token | undefined => (group || token.kind === 'range' ? undefined : this.take('tilde'));
    const early = takeTilde();
    const boost = Number(this.take('boost')?.text.slice(1) ?? 1);
    if (Math.fround(boost) === Infinity) throw syntaxError('a boost is too large');
    const body = group ?? leafOf(token, (early ?? takeTilde())?.text.slice(1));
    return { conjunction, modifier, field: name && unescape(name.text), boost, body };
  }

  private peek(ahead: number): Token {
    return this.tokens[this.at + ahead] ?? END;
  }

  private take(...kinds: TokenKind[]): Token | undefined {
    const token = this.peek(0);
    if (!kinds.includes(token.kind)) return undefined;
    this.at++;
    return token;
  }
}

/** `distance` is what follows a tilde. */
function leafOf({ kind, text }: Token, distance: string | undefined): Leaf {
  switch (kind) {
    case 'term':
    case 'sign': {
      const word = kind === 'sign' ? text[0] : unescape(text);
      if (distance === undefined) return { kind: 'words', text: word };
      if (!(Number(distance) >= 0)) throw syntaxError(`[${distance}] is not a number of edits`);
      return { kind: 'fuzzy', text: word, edits: distance === '' ? undefined : Number(distance) };
    }
    case 'quoted': {
      const slop = distance && Number(distance) >= 0 ? Math.trunc(Number(distance)) : undefined;
      return { kind: 'phrase', text: unescape(text.slice(1, -1)), slop };
    }
    case '*':
    case 'wildcard':
      return { kind: 'wildcard', text };
    case 'prefix':
      return { kind, text: unescape(text.slice(0, -1)) };
    case 'regexp':
      return { kind, text: text.slice(1, -1) };
    case 'range': {
      const [, opening, lower, upper, closing] = RANGE.exec(text) as RegExpExecArray;
      return { kind, lower: boundOf(lower, opening === '['), upper: boundOf(upper, closing === ']') };
    }
    default:
      throw syntaxError(`[${text}] is out of place`);
  }
}

function boundOf(text: string, inclusive: boolean): LeafBound | undefined {
  return text === '*' ? undefined : { value: unescape(text.replace(/^"(.+)"$/s, '$1')), inclusive };
}
