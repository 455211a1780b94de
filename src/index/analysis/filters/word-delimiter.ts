import type { Component } from '../component.ts';
import { multiplying, type Token, type TokenFilter } from '../token.ts';
import { wordTest } from './word-lists.ts';
import { wordSplitter, type WordPart } from './word-parts.ts';

/** A part of a token, or several joined, which leads from one position within the token to another. */
interface Piece {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  readonly from: number;
  readonly to: number;
}

/** With `isGraph`, joined parts span those that they join. Otherwise they are only stacked on the first. */
export function wordDelimiterFilter(component: Component, isGraph: boolean): TokenFilter {
  const split = wordSplitter(component);
  const piecesOf = pieceMaker(component);
  const isProtected = wordTest(component.list('protected_words') ?? [], component.boolean('protected_words_case'));
  const keepsOriginal = component.boolean('preserve_original');
  const sparesKeywords = isGraph && component.boolean('ignore_keywords');
  const adjustsOffsets = !isGraph || component.boolean('adjust_offsets', true);

  return multiplying(function* (tokens) {
    let pending = 0;
    let lastStart = 0;
    let isFirst = true;
    for (const token of tokens) {
      const { text } = token;
      const parts = split(text);
      const isWhole = parts.length === 0 ? keepsOriginal : parts[0].end - parts[0].start === text.length;
      let made: Token[] = [token];
      pending += token.increment;
      if (!isWhole && !isProtected(text) && !(sparesKeywords && token.isKeyword)) {
        // Only the graph leaves a gap for a token that is all delimiters.
        if (parts.length === 0 && !isGraph && !isFirst && token.increment === 1) pending--;
        const pieces = piecesOf(text, parts);
        const to = pieces.reduce((last, piece) => Math.max(last, piece.to), 1);
        if (keepsOriginal) pieces.unshift({ text, start: 0, end: text.length, from: 0, to });
        const hasOwnOffsets = adjustsOffsets && token.end - token.start === text.length;
        made = pieces.map((piece, i) => {
          const offsets = hasOwnOffsets ? [token.start + piece.start, token.start + piece.end] : [token.start, token.end];
          const [start, end] = offsets.map((offset) => Math.max(offset, lastStart));
          if (isGraph) lastStart = start;
          const increment = piece.from - (pieces[i - 1]?.from ?? 0);
          return { ...token, text: piece.text, start, end, increment, span: isGraph ? piece.to - piece.from : token.span };
        });
        if (!isGraph) stackOnParts(made, pieces, Number(keepsOriginal));
      }
      if (made.length === 0) continue;
      made[0].increment = pending;
      [pending, isFirst] = [0, false];
      yield* made;
    }
  });
}

/** In the older filter, a part comes before the joined parts that start with it. */
function stackOnParts(tokens: Token[], pieces: readonly Piece[], first: number): void {
  const order = [...tokens.keys()].slice(first).sort((a, b) => pieces[a].start - pieces[b].start || pieces[a].end - pieces[b].end);
  for (const [i, token] of order.map((at) => tokens[at]).entries()) {
    tokens[first + i] = { ...token, increment: i === 0 ? 0 : pieces[order[i]].from - pieces[order[i - 1]].from };
  }
}

/** The pieces are in order of their starts, the longest first. */
function pieceMaker(component: Component): (text: string, parts: readonly WordPart[]) => Piece[] {
  const choice = (letters: boolean, digits: boolean) => (part: WordPart) => (letters && part.hasLetters) || (digits && part.hasDigits);
  const isKept = choice(component.boolean('generate_word_parts', true), component.boolean('generate_number_parts', true));
  const isJoined = choice(component.boolean('catenate_words'), component.boolean('catenate_numbers'));
  const joinsAll = component.boolean('catenate_all');

  return (text, parts) => {
    const pieces: Piece[] = [];
    let position = 0;
    const add = (some: readonly WordPart[], from: number): void => {
      const joined = some.map(({ start, end }) => text.slice(start, end)).join('');
      position = Math.max(position, from + 1);
      pieces.push({ text: joined, start: some[0].start, end: some[some.length - 1].end, from, to: position });
    };
    if (parts.length === 1) {
      add(parts, 0);
      return pieces;
    }
    let run: WordPart[] = [];
    let runPosition = 0;
    let lastRunLength = 0;
    const endRun = (): void => {
      if (run.length > 1 || !isKept(run[0])) add(run, runPosition);
      [lastRunLength, run] = [run.length, []];
    };
    for (const part of parts) {
      if (run.length > 0 && !choice(part.hasLetters, part.hasDigits)(run[0])) endRun();
      if (isJoined(part) && run.push(part) === 1) runPosition = position;
      if (isKept(part)) add([part], position);
    }
    if (run.length > 0) endRun();
    if (joinsAll && parts.length > lastRunLength) add(parts, 0);
    return pieces.sort((a, b) => a.start - b.start || b.end - a.end);
  };
}
