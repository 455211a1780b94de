import type { Component } from '../component.ts';
import { multiplying, type Token, type TokenFilter } from '../token.ts';
import { wordTest } from './word-lists.ts';
import { pieceMaker, wordSplitter, type Piece } from './word-parts.ts';

/** Splits tokens into their parts. Parts that are joined again span those that they join. */
export function wordDelimiterGraphFilter(component: Component): TokenFilter {
  const piecesOf = delimiter(component);
  const keepsOriginal = component.boolean('preserve_original');
  const sparesKeywords = component.boolean('ignore_keywords');
  const adjustsOffsets = component.boolean('adjust_offsets', true);

  return multiplying(function* (tokens) {
    let [pending, lastStart] = [0, 0];
    for (const token of tokens) {
      pending += token.increment;
      const pieces = sparesKeywords && token.isKeyword ? undefined : piecesOf(token.text);
      if (!pieces) {
        yield { ...token, increment: pending };
        pending = 0;
        continue;
      }
      pieces.sort((a, b) => a.start - b.start || b.end - a.end);
      if (keepsOriginal) {
        const to = pieces.reduce((last, piece) => Math.max(last, piece.to), 1);
        pieces.unshift({ text: token.text, start: 0, end: token.text.length, from: 0, to, isStacked: false });
      }
      let position = 0;
      for (const piece of pieces) {
        const { start, end } = adjustsOffsets ? offsetsOf(piece, token) : token;
        lastStart = Math.max(start, lastStart);
        const increment = pending + piece.from - position;
        yield {
          ...token,
          text: piece.text,
          start: lastStart,
          end: Math.max(end, lastStart),
          increment,
          span: piece.to - piece.from,
        };
        [pending, position] = [0, piece.from];
      }
    }
  });
}

/** The older filter, which only stacks joined parts on the first of them. */
export function wordDelimiterFilter(component: Component): TokenFilter {
  const [piecesOf, split] = [delimiter(component), wordSplitter(component)];
  const keepsOriginal = component.boolean('preserve_original');

  return multiplying(function* (tokens) {
    let pending = 0;
    let isFirst = true;
    for (const token of tokens) {
      pending += token.increment;
      const pieces = piecesOf(token.text);
      // A token that is all delimiters leaves no gap.
      if (pieces?.length === 0 && split(token.text).length === 0 && !isFirst && token.increment === 1) pending--;
      if (!pieces || keepsOriginal) {
        yield { ...token, increment: pending };
        [pending, isFirst] = [0, false];
      }
      const made = (pieces ?? []).map((piece, i) => {
        const increment = piece.isStacked || (i === 0 && keepsOriginal) ? 0 : Math.max(1, pending);
        pending = 0;
        return { ...token, text: piece.text, ...offsetsOf(piece, token), increment };
      });
      for (const part of made.sort((a, b) => a.start - b.start || b.increment - a.increment)) {
        yield isFirst ? { ...part, increment: Math.max(1, part.increment) } : part;
        isFirst = false;
      }
    }
  });
}

/** Returns a function that gives a token's pieces, or undefined if it is to stay as it is. */
function delimiter(component: Component): (text: string) => Piece[] | undefined {
  const [split, piecesOf] = [wordSplitter(component), pieceMaker(component)];
  const isProtected = wordTest(component.list('protected_words') ?? [], component.boolean('protected_words_case'));
  const keepsOriginal = component.boolean('preserve_original');
  return (text) => {
    const parts = split(text);
    const isWhole = parts.length === 0 ? keepsOriginal : parts[0].end - parts[0].start === text.length;
    return isWhole || isProtected(text) ? undefined : piecesOf(text, parts);
  };
}

/** If an earlier step changed a token's length, there is no telling where its pieces stood. */
function offsetsOf(piece: Piece, { text, start, end }: Token): Pick<Token, 'start' | 'end'> {
  return end - start === text.length ? { start: start + piece.start, end: start + piece.end } : { start, end };
}
