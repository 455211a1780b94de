/*
 * A text field's length is kept in one byte, rounded as Lucene rounds it, because scores must equal the reference's:
 * short lengths are exact, and longer ones keep four significant bits. The byte is 0 if the field is absent.
 */
const EXACT_LENGTHS = 24;

export const NO_NORM = 0;

/** The length that each norm stands for. */
export const LENGTH_BY_NORM = Int32Array.from({ length: 256 }, (_, norm) => {
  const code = norm - 1 - EXACT_LENGTHS;
  if (code < 8) return Math.max(0, norm - 1);
  return EXACT_LENGTHS + ((8 | (code & 7)) << ((code >> 3) - 1));
});

export function normOf(length: number): number {
  const excess = length - EXACT_LENGTHS;
  if (excess < 8) return length + 1;
  const shift = 28 - Math.clz32(excess);
  return Math.min(255, 1 + EXACT_LENGTHS + (((shift + 1) << 3) | ((excess >> shift) & 7)));
}
