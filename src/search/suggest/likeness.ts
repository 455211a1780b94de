import { codePointsOf } from '../automata/expression.ts';

const { fround } = Math;

/** How alike two words are, from 0 to 1. They are `edits` apart if a swap of neighbours counts as one. */
export type Likeness = (word: string, other: string, edits: number) => number;

const byEdits: Likeness = (word, other, edits) =>
  fround(1 - fround(edits / Math.min(codePointsOf(word).length, codePointsOf(other).length)));

export const LIKENESS = {
  internal: byEdits,
  damerau_levenshtein: byEdits,
  levenshtein(word: string, other: string): number {
    const edits = editCost(word.length, other.length, (i, j) => (word[i] === other[j] ? 0 : 1));
    return fround(1 - fround(edits / Math.max(word.length, other.length)));
  },
  jaro_winkler: jaroWinkler,
  ngram: byBigrams,
} satisfies Record<string, Likeness>;

/** The cheapest way to turn one sequence into another, where adding or dropping an element costs 1. */
function editCost(length: number, otherLength: number, replacing: (i: number, j: number) => number): number {
  let row = Array.from({ length: length + 1 }, (_, i) => i);
  for (let j = 0; j < otherLength; j++) {
    const next = [j + 1];
    for (let i = 0; i < length; i++) next.push(Math.min(next[i] + 1, row[i + 1] + 1, row[i] + replacing(i, j)));
    row = next;
  }
  return row[length];
}

/** Kondrak's measure: the edits between the words' pairs of letters, of which half may be the same. */
function byBigrams(word: string, other: string): number {
  const longest = Math.max(word.length, other.length);
  if (word.length < 2 || other.length < 2) return word[0] === other[0] ? fround(1 / longest) : 0;
  const cost = editCost(word.length, other.length, (i, j) => {
    const differs = Number(word[i] !== other[j]);
    return i + j === 0 ? differs : (differs + Number(word[i - 1] !== other[j - 1])) / 2;
  });
  return fround(1 - fround(cost / longest));
}

function jaroWinkler(word: string, other: string): number {
  const [long, short] = word.length > other.length ? [word, other] : [other, word];
  const reach = Math.max(0, (long.length >> 1) - 1);
  const taken: number[] = [];
  for (let i = 0; i < short.length; i++) {
    let at = long.indexOf(short[i], Math.max(0, i - reach));
    while (taken.includes(at)) at = long.indexOf(short[i], at + 1);
    if (at >= 0 && at <= i + reach) taken.push(at);
  }
  if (taken.length === 0) return 0;
  const swaps = taken.toSorted((a, b) => a - b).filter((at, i) => long[at] !== long[taken[i]]).length >> 1;
  const { length: shared } = taken;
  const shares = fround(fround(shared / word.length) + fround(shared / other.length));
  const jaro = fround(fround(shares + fround((shared - swaps) / shared)) / 3);
  if (jaro < fround(0.7)) return jaro;
  let prefix = 0;
  while (prefix < short.length && word[prefix] === other[prefix]) prefix++;
  return fround(jaro + fround(fround(fround(Math.min(0.1, 1 / long.length)) * prefix) * fround(1 - jaro)));
}
