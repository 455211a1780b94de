import { compareText } from '../../../common/bytes.ts';
import { illegalArgument } from '../../../common/errors.ts';
import type { Component } from '../component.ts';
import { keeping, multiplying, NO_FILTER, tokenOf, type TokenFilter } from '../token.ts';

/** Drops each token that came before, in the whole text or only at its position. It leaves no gap. */
export function unique(isPerPosition: boolean): TokenFilter {
  return {
    *apply(tokens) {
      const seen = new Set<string>();
      for (const token of tokens) {
        if (isPerPosition && token.increment > 0) seen.clear();
        if (seen.size < seen.add(token.text).size) yield token;
      }
    },
  };
}

export function lengthFilter(component: Component): TokenFilter {
  const [min, max] = [component.integer('min', 0), component.integer('max', 2 ** 31 - 1)];
  if (min < 0) throw illegalArgument('minimum length must be greater than or equal to zero');
  if (min > max) throw illegalArgument('maximum length must not be greater than minimum length');
  return keeping(({ text }) => text.length >= min && text.length <= max);
}

export function limitFilter(component: Component): TokenFilter {
  const limit = component.integer('max_token_count', 1);
  if (limit < 1) throw illegalArgument('maxTokenCount must be greater than zero');
  return {
    *apply(tokens) {
      let count = 0;
      for (const token of tokens) {
        yield token;
        if (++count === limit) return;
      }
    },
  };
}

/** Makes one token of all the different ones, in order. */
export function fingerprintFilter(component: Component): TokenFilter {
  const separator = component.string('separator') ?? ' ';
  const maxSize = component.integer('max_output_size', 255);
  if (separator.length !== 1)
    throw illegalArgument(`Setting [separator] must be a single, non-null character. [${separator}] was provided.`);
  return {
    inSynonyms: null,
    *apply(tokens, pass) {
      const words = new Set<string>();
      let size = -1;
      for (const { text } of tokens) if (size <= maxSize && words.size < words.add(text).size) size += text.length + 1;
      pass.trailing = 0;
      if (size >= 0 && size <= maxSize)
        yield tokenOf([...words].sort(compareText).join(separator), 0, pass.end, 'fingerprint');
    },
  };
}

/** Gives each token twice, so that a stemmer leaves one of them as it is. */
export const KEYWORD_REPEAT: TokenFilter = {
  inSynonyms: NO_FILTER,
  knowsKeywords: true,
  apply: multiplying(function* (tokens) {
    for (const token of tokens)
      yield* [
        { ...token, isKeyword: true },
        { ...token, isKeyword: false, increment: 0 },
      ];
  }).apply,
};
