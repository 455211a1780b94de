import { illegalArgument } from '../../common/errors.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { Boundaries } from './boundaries.ts';
import { markUp, type Highlighter, type Mark, type Span, type Target } from './highlighter.ts';
import { findMatches, type Match } from './matches.ts';
import type { HighlightOptions } from './options.ts';
import { wordsOf } from './words.ts';

/** A term or a phrase in the text. Words that follow one another share a mark. */
interface Found extends Span {
  readonly marks: readonly Mark[];
  readonly weight: number;
}

interface Fragment extends Span {
  readonly found: readonly Found[];
}

/** The part of a fragment that lies in one value, with offsets that count from the value's start. */
interface Piece extends Span {
  readonly value: string;
  readonly marks: readonly Mark[];
  readonly score: number;
}

/** Centres fragments on their matches, marks a phrase as one, and gives each clause of the query its own tags. */
export const fastVectorHighlighter: Highlighter = function* (values, target, job) {
  const { options } = target;
  const { fragmentCount, fragmentSize, fragmentOffset, noMatchSize } = options;
  const least = Math.max(1, 3 * fragmentOffset);
  if (fragmentCount > 0 && fragmentSize < least)
    throw illegalArgument(`fragCharSize(${fragmentSize}) is too small. It must be ${least} or higher.`);
  const found = yield* findAll(values, target, job);
  const fragments = fragmentCount === 0 ? [{ start: 0, end: Infinity, found }] : fragmentsOf(found, options);
  const pieces = piecesOf(fragments, values);
  if (options.isByScore && fragmentCount > 0) pieces.sort((a, b) => b.score - a.score);
  if (pieces.length === 0 && noMatchSize > 0)
    pieces.push({ value: values[0], start: 0, end: noMatchSize, marks: [], score: 0 });
  const edges = new Edges(options);
  return pieces
    .slice(0, fragmentCount || Infinity)
    .map((piece) => markUp(piece.value, edges.widen(piece), piece.marks, options, job));
};

/** In the text's order. Of those that overlap, the first and longest stands for all. */
function* findAll(values: readonly string[], target: Target, job: Job): Task<Found[]> {
  const all: Found[] = [];
  for (const { field, clauses } of target.matched.length > 0 ? target.matched : [target]) {
    if (clauses.count === 0) continue;
    const words = yield* wordsOf(field, values, job, target.options.maxOffset);
    for (const match of yield* findMatches(words, clauses, job)) all.push(foundOf(match));
  }
  const kept: Found[] = [];
  for (const each of all.sort((a, b) => a.start - b.start || b.end - a.end))
    if (each.start >= (kept.at(-1)?.end ?? 0)) kept.push(each);
  return kept.slice(0, target.options.phraseLimit);
}

function foundOf({ words, clause: { number: tag, weight } }: Match): Found {
  const marks: { start: number; end: number; tag: number }[] = [];
  for (const [i, { start, end, position }] of words.entries()) {
    const last = marks.at(-1);
    if (last && (position <= words[i - 1].position + 1 || start < last.end)) last.end = Math.max(last.end, end);
    else marks.push({ start, end, tag });
  }
  return { start: marks[0].start, end: marks[marks.length - 1].end, marks, weight };
}

function fragmentsOf(all: readonly Found[], { fragmentSize: size, fragmentOffset }: HighlightOptions): Fragment[] {
  const fragments: Fragment[] = [];
  for (let i = 0; i < all.length;) {
    const free = fragments.at(-1)?.end ?? 0;
    const found = [all[i++]];
    const [first] = found;
    if (first.start < free) continue;
    const reach = Math.max(first.start - fragmentOffset, free) + size;
    while (all[i]?.end <= reach) found.push(all[i++]);
    const length = found[found.length - 1].end - first.start;
    const start = Math.max(free, first.start - Math.max(0, (size - length) >> 1));
    fragments.push({ start, end: start + Math.max(length, size), found });
  }
  return fragments;
}

function piecesOf(fragments: readonly Fragment[], values: readonly string[]): Piece[] {
  const pieces: Piece[] = [];
  let [number, base] = [0, 0];
  for (const { start, end, found } of fragments) {
    let piece: (Piece & { marks: Mark[]; score: number }) | undefined;
    for (const { marks, weight } of found) {
      for (const [i, mark] of marks.entries()) {
        for (; mark.start > base + values[number].length; piece = undefined) base += values[number++].length + 1;
        if (!piece) {
          piece = { value: values[number], start: Math.max(0, start - base), end: end - base, marks: [], score: 0 };
          pieces.push(piece);
        }
        piece.marks.push({ ...mark, start: mark.start - base, end: mark.end - base });
        if (i === 0) piece.score += weight;
      }
    }
  }
  return pieces;
}

/** Moves the ends of pieces out to where the boundary scanner lets them stand. */
class Edges {
  private readonly byValue = new Map<string, Boundaries>();

  constructor(private readonly options: HighlightOptions) {}

  widen({ value, start, end }: Piece): Span {
    const { boundaryScanner = 'chars' } = this.options;
    end = Math.min(end, value.length);
    if (boundaryScanner === 'chars') return { start: this.scan(value, start, -1), end: this.scan(value, end, 1) };
    const boundaries = this.byValue.get(value) ?? new Boundaries(value, boundaryScanner);
    this.byValue.set(value, boundaries);
    return { start: boundaries.before(start), end: boundaries.after(end) };
  }

  private scan(value: string, from: number, step: 1 | -1): number {
    const { boundaryChars, boundaryMaxScan } = this.options;
    for (let at = from, left = boundaryMaxScan; left > 0; at += step, left--) {
      const char = value[step < 0 ? at - 1 : at] as string | undefined;
      if (char === undefined || boundaryChars.includes(char)) return at;
    }
    return from === boundaryMaxScan && step < 0 ? 0 : from;
  }
}
