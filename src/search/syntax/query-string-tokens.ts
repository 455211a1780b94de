import { illegalArgument } from '../../common/errors.ts';

export type TokenKind =
  | 'and'
  | 'or'
  | 'not'
  | '+'
  | '-'
  | '('
  | ')'
  | ':'
  | '*'
  | 'boost'
  | 'tilde'
  | 'quoted'
  | 'term'
  | 'sign'
  | 'prefix'
  | 'wildcard'
  | 'regexp'
  | 'range'
  | 'end';

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
}

const SPACE = String.raw` \t\n\r\u3000`;
const START = String.raw`(?:[^${SPACE}+\-!():^[\]"{}~*?\\/]|\\.)`;
const INNER = `(?:${START}|[+-])`;
const BOUND = String.raw`"(?:\\.|[^"\\])+"(?=[ \]}])|[^ \]}]+`;
const sticky = (source: string): RegExp => new RegExp(source, 'sy');

/** Its groups are the opening bracket, the two bounds and the closing bracket. */
export const RANGE = new RegExp(String.raw`^([[{]) *(${BOUND}) +TO +(${BOUND}) *([\]}])`, 's');

const SPACES = sticky(`[${SPACE}]*`);

/** The longest match wins, and then the first. */
const RULES: readonly (readonly [TokenKind, RegExp])[] = [
  ['and', /AND|&&/y],
  ['or', /OR|\|\|/y],
  ['not', /NOT|!/y],
  ['+', /\+/y],
  ['-', /-/y],
  ['sign', sticky(`[+!-][${SPACE}]`)],
  ['(', /\(/y],
  [')', /\)/y],
  [':', /:/y],
  ['*', /\*/y],
  ['boost', /\^\d+(?:\.\d+)?/y],
  ['quoted', /"(?:[^"\\]|\\.)*"/sy],
  ['term', sticky(`${START}${INNER}*`)],
  ['tilde', sticky(`~${INNER}*`)],
  ['prefix', sticky(`${START}${INNER}*\\*`)],
  ['wildcard', sticky(`(?:${START}|[*?])(?:${INNER}|[*?])*`)],
  ['regexp', /\/(?:\\\/|[^/])*\//y],
  ['range', sticky(RANGE.source.slice(1))],
];

export function syntaxError(problem: string): Error {
  return illegalArgument(`Failed to parse query: ${problem}`);
}

/** Splits Lucene's query syntax into at most `limit` tokens. */
export function tokenize(text: string, limit: number): Token[] {
  const endOf = (rule: RegExp, at: number): number => {
    rule.lastIndex = at;
    return rule.test(text) ? rule.lastIndex : at;
  };
  const tokens: Token[] = [];
  for (let at = endOf(SPACES, 0); at < text.length;) {
    let longest: { kind: TokenKind; end: number } = { kind: 'end', end: at };
    for (const [kind, rule] of RULES) {
      const end = endOf(rule, at);
      if (end > longest.end) longest = { kind, end };
    }
    if (longest.end === at) throw syntaxError(`[${text[at]}] at column ${at + 1} is out of place or not closed`);
    if (tokens.push({ kind: longest.kind, text: text.slice(at, longest.end) }) > limit)
      throw syntaxError(`it has more than [${limit}] parts`);
    at = endOf(SPACES, longest.end);
  }
  return tokens;
}

export function unescape(text: string): string {
  return text.replace(/\\(u[0-9a-fA-F]{4}|.?)/gs, (_, escaped: string) => {
    if (escaped === '' || escaped === 'u') throw syntaxError('an escape sequence is cut short');
    return escaped.length === 1 ? escaped : String.fromCharCode(parseInt(escaped.slice(1), 16));
  });
}
