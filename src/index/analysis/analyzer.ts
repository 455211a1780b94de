import { tokenOf, type CharFilter, type Pass, type Token, type TokenFilter, type Tokenizer } from './token.ts';
import type { Tokens } from './tokens.ts';

export interface PlacedToken extends Token {
  readonly position: number;
}

export interface Steps {
  readonly charFilters?: readonly CharFilter[];
  readonly tokenizer: Tokenizer;
  readonly filters?: readonly TokenFilter[];
  /** The distance in positions between the values of a field that names none itself. */
  readonly gap?: number;
  /** Gives the same terms straight from UTF-8. */
  readonly shortcut?: (text: Buffer, start: number, end: number, tokens: Tokens) => void;
}

/** Character filters, a tokenizer, and the filters through which its tokens pass in turn. */
export class Analyzer {
  constructor(readonly steps: Steps) {}

  followedBy(...filters: TokenFilter[]): Analyzer {
    return new Analyzer({ ...this.steps, filters: [...(this.steps.filters ?? []), ...filters], shortcut: undefined });
  }

  /** Replaces the contents of `tokens` with the terms of `text[start, end)`, which is valid UTF-8. */
  analyze(text: Buffer, start: number, end: number, tokens: Tokens): void {
    tokens.clear();
    if (this.steps.shortcut) return this.steps.shortcut(text, start, end, tokens);
    const decoded = text.toString('utf8', start, end);
    const pass = passOver(decoded);
    for (const token of this.stream(decoded, pass)) tokens.append(token);
    tokens.nextPosition += pass.trailing;
  }

  /** The tokens of a text, which are made as they are read. */
  *tokenize(text: string, pass = passOver(text)): Iterable<PlacedToken> {
    let position = -1;
    for (const token of this.stream(text, pass)) yield { ...token, position: (position += token.increment) };
  }

  /** For text that must stay whole, such as a pattern: only the steps that work character by character. */
  normalize(text: string): string {
    for (const { apply, normalizes } of this.steps.charFilters ?? []) if (normalizes) text = apply(text).text;
    for (const { normalize } of this.steps.filters ?? []) if (normalize) text = normalize(text);
    return text;
  }

  stream(text: string, pass = passOver(text)): Iterable<Token> {
    const { charFilters = [], tokenizer, filters = [] } = this.steps;
    const corrections: ((offset: number) => number)[] = [];
    for (const charFilter of charFilters) {
      const filtered = charFilter.apply(text);
      corrections.push(filtered.correct);
      text = filtered.text;
    }
    let tokens = corrections.reduceRight(corrected, tokenizer(text));
    for (const filter of filters) tokens = filter.apply(tokens, pass);
    return tokens;
  }
}

export function passOver(text: string): Pass {
  return { trailing: 0, end: text.length };
}

/** The whole value is one token, even when it is empty. */
export const keywordTokenizer: Tokenizer = (text) => [tokenOf(text, 0, text.length)];

function* corrected(tokens: Iterable<Token>, correct: (offset: number) => number): Iterable<Token> {
  for (const token of tokens) {
    token.start = correct(token.start);
    token.end = correct(token.end);
    yield token;
  }
}
