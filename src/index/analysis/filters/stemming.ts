import { illegalArgument, unsupported } from '../../../common/errors.ts';
import { lookUp } from '../component.ts';
import { LACKING } from '../lacking.ts';
import { STEMMERS } from '../languages/stemmers.ts';
import type { TokenFilter } from '../token.ts';

/** Stemming is slow, and a few thousand words make up most of any text. */
const MAX_REMEMBERED = 20_000;
/** No longer token is a word, and some stemmers take quadratic time. */
const MAX_WORD_LENGTH = 1000;

const filters = new Map<string, TokenFilter>();

/** Changes each token that is not marked as a keyword. */
export function sparingKeywords(change: (text: string) => string): TokenFilter {
  return {
    knowsKeywords: true,
    *apply(tokens) {
      for (const token of tokens) {
        if (!token.isKeyword) token.text = change(token.text);
        yield token;
      }
    },
  };
}

export function stemming(language: string): TokenFilter {
  // OpenSearch also knows `light_french` as `lightFrench`, and `french` as `French`.
  const name = language.replace(/(?<=[a-z])[A-Z]/g, '_$&').toLowerCase();
  const stem = lookUp(STEMMERS, name);
  if (!stem)
    throw LACKING.stemmer.includes(name)
      ? unsupported(`the stemmer [${language}]`)
      : illegalArgument(`Invalid stemmer class specified: ${language}`);
  const filter = filters.get(name) ?? sparingKeywords(remembering(stem));
  filters.set(name, filter);
  return filter;
}

function remembering(stem: (word: string) => string): (word: string) => string {
  const stems = new Map<string, string>();
  return (word) => {
    let found = word.length > MAX_WORD_LENGTH ? word : stems.get(word);
    if (found !== undefined) return found;
    if (stems.size === MAX_REMEMBERED) stems.clear();
    // A slice of a text would keep the whole of it in memory.
    const copy = Buffer.from(word).toString();
    stems.set(copy, (found = stem(copy)));
    return found;
  };
}
