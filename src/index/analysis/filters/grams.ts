import type { Component } from '../component.ts';
import { gramsOf, readGramSizes, type GramSizes } from '../grams.ts';
import { multiplying, type TokenFilter } from '../token.ts';

export const reverse = (text: string): string => Array.from(text).reverse().join('');

export function gramFilter(component: Component, isEdge: boolean): TokenFilter {
  const sizes = isEdge && component.isBare ? { min: 1, max: 1, isEdge } : readGramSizes(component, isEdge);
  return stackingGrams(sizes, component.boolean('preserve_original'), isEdge && component.string('side') === 'back');
}

/** Puts a token's grams in its place. They all keep its offsets. */
export function stackingGrams(sizes: GramSizes, keepsOriginal = false, isFromEnd = false): TokenFilter {
  const turn = isFromEnd ? reverse : (text: string): string => text;
  return multiplying(function* (tokens, pass) {
    let increment = 0;
    for (const token of tokens) {
      increment += token.increment;
      const text = turn(token.text);
      let hasWhole = false;
      for (const [start, end] of gramsOf(text, sizes)) {
        hasWhole ||= end - start === text.length;
        yield { ...token, text: turn(text.slice(start, end)), increment };
        increment = 0;
      }
      if (hasWhole || !keepsOriginal) continue;
      yield { ...token, increment };
      increment = 0;
    }
    pass.trailing += increment;
  });
}
