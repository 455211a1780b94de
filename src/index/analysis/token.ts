import { illegalArgument } from '../../common/errors.ts';

/** A term on its way through an analyzer. A filter may change the tokens that it is given. */
export interface Token {
  text: string;
  /** How many positions it stands after the token before it: 0 stacks it on that one, and 2 leaves a gap. */
  increment: number;
  /** How many positions it spans, as `ny` spans two beside `new york`. */
  span: number;
  /** Where it stood in the text before any character filter, in UTF-16 units. */
  start: number;
  end: number;
  type: string;
  /** Whether stemmers leave it alone. */
  isKeyword: boolean;
}

/** What the steps of an analyzer share while they work on one text. */
export interface Pass {
  /** The positions after the last token, such as those of stop words. Known once the tokens have been read. */
  trailing: number;
  /** The offset at which the text ends. */
  readonly end: number;
}

export interface FilteredText {
  readonly text: string;
  /** Where an offset in `text` was before the filter. */
  readonly correct: (offset: number) => number;
}

export interface CharFilter {
  readonly apply: (text: string) => FilteredText;
  /** Whether it also applies to a pattern or a keyword. */
  readonly normalizes: boolean;
}

export type Tokenizer = (text: string) => Iterable<Token>;

export interface TokenFilter {
  readonly apply: (tokens: Iterable<Token>, pass: Pass) => Iterable<Token>;
  /** What it makes of a pattern or a keyword. Only filters that work character by character have this. */
  readonly normalize?: (text: string) => string;
  /** What stands in for it when the rules of a later synonym filter are analyzed. Null if nothing can. */
  readonly inSynonyms?: TokenFilter | null;
  /** Whether the spans of its tokens make no graph that a query could follow. */
  readonly breaksGraph?: boolean;
  /** Whether it reads or sets `isKeyword`. */
  readonly knowsKeywords?: boolean;
}

export function tokenOf(text: string, start: number, end: number, type = 'word', increment = 1): Token {
  return { text, increment, span: 1, start, end, type, isKeyword: false };
}

export const NO_FILTER: TokenFilter = { apply: (tokens) => tokens };

/** Changes the text of each token. */
export function rewriting(rewrite: (text: string) => string): TokenFilter {
  return {
    *apply(tokens) {
      for (const token of tokens) {
        token.text = rewrite(token.text);
        yield token;
      }
    },
  };
}

export function normalizing(normalize: (text: string) => string): TokenFilter {
  return { ...rewriting(normalize), normalize };
}

/** Drops the other tokens. They leave gaps, so that a phrase does not match across them. */
export function keeping(isKept: (token: Token) => boolean): TokenFilter {
  return {
    *apply(tokens, pass) {
      let skipped = 0;
      for (const token of tokens) {
        if (isKept(token)) {
          token.increment += skipped;
          skipped = 0;
          yield token;
        } else {
          skipped += token.increment;
        }
      }
      pass.trailing += skipped;
    },
  };
}

/** A token counts as this many characters besides its own. */
const TOKEN_COST = 16;
const MAX_CHARACTERS = 64_000_000;

/** Stands after each step that multiplies tokens, since a few of those in a row make billions out of one word. */
export function* bounded(tokens: Iterable<Token>): Iterable<Token> {
  let size = 0;
  for (const token of tokens) {
    checkSize((size += TOKEN_COST + token.text.length));
    yield token;
  }
}

export function checkSize(characters: number): void {
  if (characters > MAX_CHARACTERS)
    throw illegalArgument(`A step of an analyzer may make at most [${MAX_CHARACTERS}] characters of one text`);
}

/** A filter that may give many tokens for one, which the rules of a synonym filter therefore cannot pass through. */
export function multiplying(apply: TokenFilter['apply']): TokenFilter {
  return { apply: (tokens, pass) => bounded(apply(tokens, pass)), inSynonyms: null };
}

/** The tokens of each position that has any. */
export function* placesOf<Each extends Token>(tokens: Iterable<Each>): Iterable<Each[]> {
  let place: Each[] = [];
  for (const token of tokens) {
    if (token.increment > 0 && place.length > 0) {
      yield place;
      place = [];
    }
    place.push(token);
  }
  if (place.length > 0) yield place;
}
