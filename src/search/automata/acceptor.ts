import { compareBytes } from '../../common/bytes.ts';
import { codePointAt, widthOf, writeCodePoint } from '../../index/analysis/utf8.ts';
import type { TermCursor, TermDictionary } from '../../segment/term-dictionary.ts';

export const NO_CHAR = -1;

/** Reads a term one code point at a time. It remembers where it stood after each `depth` of them. */
export interface Acceptor {
  /** Reads the code point at `depth`. False if no accepted term goes on so. */
  step(depth: number, char: number): boolean;
  /** The least code point from `from` on that `step` would take at `depth`, or `NO_CHAR`. */
  nextChar(depth: number, from: number): number;
  accepts(depth: number): boolean;
}

export function acceptsText(acceptor: Acceptor, text: string): boolean {
  let depth = 0;
  for (const char of text) if (!acceptor.step(depth++, char.codePointAt(0) as number)) return false;
  return acceptor.accepts(depth);
}

const TERMS_PER_STEP = 256;

/** Goes through the terms of a dictionary that an acceptor takes, and seeks past runs of terms that it cannot take. */
export class AcceptedTerms {
  readonly cursor: TermCursor;
  isDone = false;
  /** No term between the cursor and `[0, targetLength)` of this is accepted. */
  private target = Buffer.alloc(64);
  private targetLength = 0;
  private mustSeek = false;

  constructor(
    dictionary: TermDictionary,
    private readonly acceptor: Acceptor,
  ) {
    this.cursor = dictionary.cursor();
  }

  /** A short, repeatable step. Says whether it has brought the cursor to an accepted term. */
  advance(): boolean {
    for (let i = 0; i < TERMS_PER_STEP && !this.isDone; i++) if (this.move() && this.readTerm()) return true;
    return false;
  }

  /** The very next term is often far enough, and is much cheaper than a seek. */
  private move(): boolean {
    const { cursor, target, targetLength } = this;
    if (this.mustSeek) cursor.seekExact(target, 0, targetLength);
    else if (!cursor.next()) return !(this.isDone = true);
    const isShort = compareBytes(cursor.term, 0, cursor.termLength, target, 0, targetLength) < 0;
    this.isDone = isShort && this.mustSeek;
    this.mustSeek = isShort;
    return !isShort;
  }

  private readTerm(): boolean {
    const { term, termLength } = this.cursor;
    this.targetLength = 0;
    let depth = 0;
    for (let at = 0; at < termLength; at += widthOf(term[at]), depth++) {
      if (this.acceptor.step(depth, codePointAt(term, at))) continue;
      this.aimPast(depth, at);
      return false;
    }
    return this.acceptor.accepts(depth);
  }

  /** Backs up from a refused character to the last one that a greater character can replace. */
  private aimPast(depth: number, at: number): void {
    const { term } = this.cursor;
    for (; depth >= 0; depth--) {
      const char = this.acceptor.nextChar(depth, codePointAt(term, at) + 1);
      if (char !== NO_CHAR) {
        if (this.target.length < at + 4) this.target = Buffer.alloc(2 * (at + 4));
        for (let i = 0; i < at; i++) this.target[i] = term[i];
        this.targetLength = writeCodePoint(char, this.target, at);
        return;
      }
      do at--;
      while (at > 0 && (term[at] & 0xc0) === 0x80);
    }
    this.isDone = true;
  }
}
