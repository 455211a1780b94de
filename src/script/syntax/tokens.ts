import { CompileError } from './tree.ts';

export interface Token {
  /** Keywords and operators are symbols. */
  readonly kind: 'name' | 'symbol' | 'number' | 'string' | 'regex' | 'end';
  readonly text: string;
  readonly at: number;
}

const KEYWORDS = new Set(
  'if in else while do for continue break return new try catch throw this instanceof true false null'.split(' '),
);

const BLANK = /[ \t\r\n]+|\/\/[^\r\n]*|\/\*.*?\*\//sy;
const NAME = /[A-Za-z_]\w*/y;
const NUMBER = /0[xX][\da-fA-F]+[lL]?|\d+[lL]|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?[fFdD]?/y;
const POSITION = /\d+/y;
const STRING = /"(?:[^"\\]|\\["\\])*"|'(?:[^'\\]|\\['\\])*'/y;
const REGEX = /\/(?:[^/\\\n]|\\[^\n])+\/[cilmsUux]*/y;
const SYMBOL = /===|!==|==~|=~|->|::|\?[.:]|\+\+|--|&&|\|\||(?:>>>|>>|<<|[-+*/%&|^<>=!])=?|[{}[\]().,;?:~]/y;

/** The last token is of the kind `end`. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < source.length;) {
    const blank = match(BLANK, source, at);
    if (blank === undefined) tokens.push(readToken(source, at, tokens.at(-1)));
    at += (blank ?? tokens[tokens.length - 1].text).length;
  }
  tokens.push({ kind: 'end', text: '', at: source.length });
  return tokens;
}

function readToken(source: string, at: number, previous: Token | undefined): Token {
  const isMember = previous?.text === '.' || previous?.text === '?.';
  let text;
  if ((text = match(NAME, source, at))) return { kind: KEYWORDS.has(text) && !isMember ? 'symbol' : 'name', text, at };
  if ((text = match(isMember ? POSITION : NUMBER, source, at))) return { kind: isMember ? 'name' : 'number', text, at };
  if ((text = match(STRING, source, at))) return { kind: 'string', text, at };
  if (!endsOperand(previous) && (text = match(REGEX, source, at))) return { kind: 'regex', text, at };
  if (!source.startsWith('/*', at) && (text = match(SYMBOL, source, at))) return { kind: 'symbol', text, at };
  throw unexpectedCharacter(source, at);
}

/** After an operand, a slash divides. */
function endsOperand(token: Token | undefined): boolean {
  return token !== undefined && (token.kind !== 'symbol' || [')', ']', '++', '--'].includes(token.text));
}

function match(pattern: RegExp, source: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(source)?.[0];
}

function unexpectedCharacter(source: string, at: number): CompileError {
  const quote = source[at];
  if (quote !== '"' && quote !== "'") return new CompileError(at, `unexpected character [${quote}].`);
  let end = at + 1;
  while (end < source.length && (source[end] !== '\\' || source[end + 1] === '\\' || source[end + 1] === quote))
    end += source[end] === '\\' ? 2 : 1;
  const hint = ` The only valid escape sequences in strings starting with [${quote}] are [\\\\] and [\\${quote}].`;
  return new CompileError(at, `unexpected character [${source.slice(at, end + 2)}].${end < source.length ? hint : ''}`);
}

/** Reads tokens in order. */
export class TokenCursor {
  private position = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  is(symbol: string, ahead = 0): boolean {
    const { kind, text } = this.peek(ahead);
    return kind === 'symbol' && text === symbol;
  }

  accept(symbol: string): boolean {
    const isThere = this.is(symbol);
    if (isThere) this.position++;
    return isThere;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(`'${symbol}'`);
  }

  name(): string {
    if (this.peek().kind !== 'name') throw this.unexpected('ID');
    return this.next().text;
  }

  /** Reads items with commas between them, and then `closer`. */
  listUntil<T>(closer: string, read: () => T): T[] {
    const items: T[] = [];
    if (this.accept(closer)) return items;
    do items.push(read());
    while (this.accept(','));
    this.expect(closer);
    return items;
  }

  unexpected(expected?: string): CompileError {
    const { kind, text, at } = this.peek();
    if (kind === 'end') return new CompileError(at, 'unexpected end of script.');
    if (expected === undefined) return new CompileError(at, `invalid sequence of tokens near ['${text}'].`);
    return new CompileError(at, `unexpected token ['${text}'] was expecting one of [${expected}].`);
  }
}
