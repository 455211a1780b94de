import { illegalArgument } from '../../common/errors.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { javaTrim } from '../../script/java/text.ts';
import { Boundaries } from './boundaries.ts';
import { byOffsets, markUp, type Highlighter, type Layer, type Span, type Target } from './highlighter.ts';
import { findMatches } from './matches.ts';
import { PassageCutter, VALUE_SEPARATOR } from './passages.ts';
import { wordsOf, type Word } from './words.ts';

const { fround } = Math;

/** A word that matches. Those of one term, or of one pattern, are scored together. */
interface Occurrence extends Span {
  readonly key: string | object;
  /** How often its key occurs in the whole text. */
  readonly frequency: number;
}

interface Passage extends Span {
  readonly occurrences: Occurrence[];
  score: number;
}

/** Takes a text for a corpus and its sentences for documents, and keeps those that BM25 ranks best. */
export const unifiedHighlighter: Highlighter = function* (values, target, job) {
  const { options } = target;
  if (options.boundaryScanner === 'chars' && options.fragmentCount > 0)
    throw illegalArgument('Invalid boundary scanner type: chars');
  const text = values.join(VALUE_SEPARATOR);
  let occurrences: Occurrence[] = [];
  for (const layer of new Map([target, ...target.matched].map((each) => [each.field, each])).values())
    occurrences = occurrences.concat(yield* occurrencesIn(layer, values, job, options.maxOffset));
  const passages = yield* bestPassages(text, occurrences.sort(byOffsets), target, job);
  if (passages.length === 0 && options.noMatchSize > 0) passages.push(...opening(values, options.noMatchSize));
  return passages
    .sort((a, b) => (options.isByScore ? b.score - a.score : 0) || a.start - b.start)
    .map((passage) => trim(markUp(text, passage, marksOf(passage), options, job)))
    .filter((fragment) => /\S/.test(fragment));
};

function* occurrencesIn(layer: Layer, values: readonly string[], job: Job, maxOffset?: number): Task<Occurrence[]> {
  const { field, clauses } = layer;
  if (clauses.count === 0) return [];
  const byKey = new Map<string | object, Set<Word>>();
  for (const { kind, clause, words } of yield* findMatches(
    yield* wordsOf(field, values, job, maxOffset),
    clauses,
    job,
  )) {
    for (const word of words) {
      const key = kind === 'pattern' ? clause : word.term;
      byKey.set(key, (byKey.get(key) ?? new Set<Word>()).add(word));
    }
  }
  return [...byKey].flatMap(([key, words]) =>
    Array.from(words, ({ start, end }) => ({ start, end, key, frequency: words.size })),
  );
}

function* bestPassages(text: string, occurrences: readonly Occurrence[], target: Target, job: Job): Task<Passage[]> {
  const cutter = new PassageCutter(text, target);
  const passages: Passage[] = [];
  for (const occurrence of occurrences) {
    if (occurrence.start >= text.length) break;
    if (occurrence.start >= (passages.at(-1)?.end ?? 0)) {
      passages.push({ ...cutter.around(occurrence.start), occurrences: [], score: 0 });
      if (passages.length % 64 === 0 && job.sliceIsOver()) yield;
    }
    passages[passages.length - 1].occurrences.push(occurrence);
  }
  for (const passage of passages) passage.score = scoreOf(passage, text.length);
  return passages
    .sort((a, b) => b.score - a.score || b.start - a.start)
    .slice(0, target.options.fragmentCount || Infinity);
}

const K1 = fround(1.2);
const B = 0.75;
/** The length of an average sentence. */
const PIVOT = 87;

/** In 32 bits, as in Lucene, so that ties fall the same way. Early passages get a little more. */
function scoreOf({ start, end, occurrences }: Passage, textLength: number): number {
  const counts = new Map<string | object, { inPassage: number; inText: number }>();
  for (const { key, frequency } of occurrences) {
    const count = counts.get(key) ?? { inPassage: 0, inText: frequency };
    count.inPassage++;
    counts.set(key, count);
  }
  const sentences = fround(1 + fround(textLength / PIVOT));
  const norm = fround(K1 * fround(1 - B + fround(B * fround((end - start) / PIVOT))));
  let score = 0;
  for (const { inPassage, inText } of counts.values()) {
    const weight = fround(fround(K1 + 1) * fround(Math.log(1 + (sentences + 0.5) / (inText + 0.5))));
    score += fround(fround(inPassage / fround(inPassage + norm)) * weight);
  }
  return fround(score * fround(1 + fround(1 / fround(Math.log(PIVOT + start)))));
}

/** The start of the first value that is not empty, up to the end of the word at `size`. */
function opening(values: readonly string[], size: number): Passage[] {
  const start = values.findIndex((value) => value !== '');
  if (start < 0) return [];
  return [{ start, end: start + new Boundaries(values[start], 'word').after(size), occurrences: [], score: 0 }];
}

function marksOf({ occurrences, end: limit }: Passage): Span[] {
  const marks: { start: number; end: number }[] = [];
  for (const { start, end } of occurrences) {
    const last = marks.at(-1);
    if (last && start < last.end) last.end = Math.min(Math.max(last.end, end), limit);
    else marks.push({ start, end: Math.min(end, limit) });
  }
  return marks;
}

/** The end of a paragraph is dropped too. */
function trim(fragment: string): string {
  return javaTrim(fragment.endsWith('\u2029') ? fragment.slice(0, -1) : fragment);
}
