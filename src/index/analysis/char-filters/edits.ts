import { lowerBound } from '../../../codec/lists.ts';
import { checkSize, type FilteredText } from '../token.ts';

/** Puts a text in place of `[start, end)`. */
export type Edit = readonly [start: number, end: number, replacement: string];

/** Applies edits that are in order. What a replacement adds in length counts as standing on its last character. */
export function edited(text: string, edits: Iterable<Edit>): FilteredText {
  let result = '';
  let from = 0;
  /** From each of `offsets` in the result on, the text stood `shifts` further. */
  const offsets = [0];
  const shifts = [0];
  for (const [start, end, replacement] of edits) {
    result += text.slice(from, start) + replacement;
    checkSize(result.length - end);
    from = end;
    const growth = replacement.length - (end - start);
    for (let extra = growth; extra > 0; extra--) {
      offsets.push(result.length - extra);
      shifts.push(end - result.length + extra - 1);
    }
    if (growth >= 0) continue;
    offsets.push(result.length);
    shifts.push(end - result.length);
  }
  const sorted = Int32Array.from(offsets);
  return {
    text: result + text.slice(from),
    correct: (offset) => Math.max(0, offset + shifts[lowerBound(sorted, 0, sorted.length, offset + 1) - 1]),
  };
}
