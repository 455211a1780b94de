import type { Component } from '../component.ts';
import { tokenOf, type Token, type TokenFilter } from '../token.ts';

const TYPE_BY_SCRIPT = { han: '<IDEOGRAPHIC>', hiragana: '<HIRAGANA>', katakana: '<KATAKANA>', hangul: '<HANGUL>' };

export function cjkBigramFilter(component: Component): TokenFilter {
  return cjkBigrams(component.list('ignored_scripts'), component.boolean('output_unigrams'));
}

/** Makes a token of each two neighbouring characters of the scripts that have no spaces. */
export function cjkBigrams(ignoredScripts: readonly string[] = [], keepsSingles = false): TokenFilter {
  const types = Object.entries(TYPE_BY_SCRIPT).flatMap(([script, type]) =>
    ignoredScripts.includes(script) ? [] : type,
  );
  return {
    breaksGraph: keepsSingles,
    inSynonyms: keepsSingles ? null : undefined,
    *apply(tokens) {
      /** The character that the next may pair with, and whether it is in a pair already. */
      let last: Token | undefined;
      let isPaired = false;
      for (const token of tokens) {
        const isCjk = types.includes(token.type);
        if (last && !(isCjk && token.start === last.end)) {
          if (keepsSingles || !isPaired) yield last;
          last = undefined;
        }
        if (!isCjk) yield token;
        for (const next of isCjk ? charactersOf(token) : []) {
          const pair = last && tokenOf(last.text + next.text, last.start, next.end, '<DOUBLE>');
          if (pair) yield* keepsSingles ? [last as Token, { ...pair, increment: 0, span: 2 }] : [pair];
          [last, isPaired] = [next, pair !== undefined];
        }
      }
      if (last && (keepsSingles || !isPaired)) yield last;
    },
  };
}

function charactersOf({ text, start, end }: Token): Token[] {
  const hasOwnOffsets = end - start === text.length;
  let at = start;
  return Array.from(text, (character) =>
    hasOwnOffsets
      ? tokenOf(character, at, (at += character.length), '<SINGLE>')
      : tokenOf(character, start, end, '<SINGLE>'),
  );
}
