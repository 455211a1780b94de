import { NO_CHAR, type Acceptor } from './acceptor.ts';
import { MAX_CODE_POINT } from './expression.ts';

/** Takes the terms within some edits of a word. For each depth it keeps the diagonal band of a table of distances. */
export class Levenshtein implements Acceptor {
  /** The edits to the term that was accepted last. */
  distance = 0;
  private readonly width: number;
  private readonly bands: Uint8Array;
  private readonly path: number[] = [];

  /** The first `fixed` characters may not be edited. */
  constructor(
    private readonly word: readonly number[],
    private readonly maxEdits: number,
    private readonly fixed: number,
    private readonly transpositions: boolean,
  ) {
    this.width = 2 * maxEdits + 1;
    this.bands = new Uint8Array((word.length + maxEdits + 2) * this.width);
    this.fixed = Math.min(fixed, word.length);
  }

  step(depth: number, char: number): boolean {
    const { word, maxEdits, fixed, path } = this;
    if (depth < fixed) return char === word[depth];
    path[depth] = char;
    let least = maxEdits + 1;
    for (let slot = 0, length = depth + 1 - maxEdits; slot < this.width; slot++, length++) {
      let edits = Math.min(
        this.edits(depth, length - 1) + Number(char !== word[length - 1]),
        this.edits(depth, length) + 1,
        this.edits(depth + 1, length - 1) + 1,
      );
      if (this.transpositions && char === word[length - 2] && path[depth - 1] === word[length - 1])
        edits = Math.min(edits, this.edits(depth - 1, length - 2) + 1);
      this.bands[(depth + 1) * this.width + slot] = Math.min(edits, maxEdits + 1);
      if (length <= word.length) least = Math.min(least, edits);
    }
    return least <= maxEdits;
  }

  nextChar(depth: number, from: number): number {
    const { word, maxEdits } = this;
    if (from <= MAX_CODE_POINT && this.step(depth, from)) return from;
    // With no edit to spare, only a character of the word can follow.
    let best = NO_CHAR;
    for (let i = Math.max(0, depth - maxEdits - 1); i <= depth + maxEdits && i < word.length; i++)
      if (word[i] > from && (best === NO_CHAR || word[i] < best) && this.step(depth, word[i])) best = word[i];
    return best;
  }

  accepts(depth: number): boolean {
    return (this.distance = this.edits(depth, this.word.length)) <= this.maxEdits;
  }

  /** The distance between the first `depth` characters of the term and the first `length` of the word. */
  private edits(depth: number, length: number): number {
    const { maxEdits, fixed } = this;
    if (depth < fixed || length < fixed || length > this.word.length || Math.abs(length - depth) > maxEdits)
      return maxEdits + 1;
    return depth === fixed ? length - fixed : this.bands[depth * this.width + length - depth + maxEdits];
  }
}
