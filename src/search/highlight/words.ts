import { passOver } from '../../index/analysis/analyzer.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { WordField } from '../fields/word-fields.ts';

/** A term, and where it stands in a text, in UTF-16 units. */
export interface Word {
  readonly term: string;
  readonly position: number;
  readonly start: number;
  readonly end: number;
}

const WORDS_PER_STEP = 512;

/**
 * The words that a field indexes for some values, up to `maxOffset` in each.
 * Their offsets count as if one character stood between two values.
 */
export function* wordsOf(field: WordField, values: readonly string[], job: Job, maxOffset = Infinity): Task<Word[]> {
  const words: Word[] = [];
  let [position, base] = [-1, 0];
  for (const value of values) {
    if (field.family === 'keyword') {
      words.push({ term: String(field.termOf(value)), position: ++position, start: base, end: base + value.length });
    } else {
      const pass = passOver(value);
      for (const { text, increment, start, end } of field.analyzer.stream(value, pass)) {
        if (start > maxOffset) break;
        words.push({ term: text, position: (position += increment), start: base + start, end: base + end });
        if (words.length % WORDS_PER_STEP === 0 && job.sliceIsOver()) yield;
      }
      position += pass.trailing + field.positionGap;
    }
    base += value.length + 1;
  }
  return words;
}
