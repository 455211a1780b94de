import { illegalArgument } from '../../common/errors.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { Clause } from './clauses.ts';
import { markUp, type Highlighter, type Span, type Target } from './highlighter.ts';
import { findMatches, type Match } from './matches.ts';
import type { HighlightOptions } from './options.ts';
import { wordsOf, type Word } from './words.ts';

interface Fragment {
  readonly text: string;
  readonly start: number;
  end: number;
  readonly marks: Span[];
  /** Each of its terms counts once. */
  readonly weights: Map<string, number>;
}

/** N-grams overlap from the start of a text to its end. */
const MOST_WORDS_IN_A_MARK = 50;

/** Cuts each value into pieces of about one size, and keeps those with the most different terms. */
export const plainHighlighter: Highlighter = function* (values, target, job) {
  const { options, name, field } = target;
  const { fragmentCount, fragmenter, isByScore, noMatchSize } = options;
  if (fragmentCount > 0 && fragmenter !== 'span' && fragmenter !== 'simple')
    throw illegalArgument(`unknown fragmenter option [${fragmenter}] for the field [${name}]`);
  const byScore = (a: Fragment, b: Fragment): number => scoreOf(b) - scoreOf(a);
  const fragments: Fragment[] = [];
  for (const value of target.clauses.count > 0 ? values : []) {
    const scored = (yield* fragmentsOf(value, target, job)).filter(({ weights }) => weights.size > 0);
    // As in OpenSearch, those of one value are by score whatever the order.
    for (const fragment of scored.sort(byScore).slice(0, fragmentCount || 1)) fragments.push(fragment);
  }
  if (isByScore) fragments.sort(byScore);
  if (fragments.length > 0)
    return fragments
      .slice(0, fragmentCount || Infinity)
      .map((each) => markUp(each.text, each, each.marks, options, job));
  if (noMatchSize === 0) return [];
  const opening = yield* wordsOf(field, values.slice(0, 1), job, noMatchSize);
  const end = opening.findLast((word) => word.end <= noMatchSize)?.end;
  return end ? [markUp(values[0], { start: 0, end }, [], options, job)] : [];
};

function scoreOf({ weights }: Fragment): number {
  let score = 0;
  for (const weight of weights.values()) score += weight;
  return score;
}

function* fragmentsOf(text: string, { field, clauses, options }: Target, job: Job): Task<Fragment[]> {
  const words = yield* wordsOf(field, [text], job, options.maxOffset);
  const matches = yield* findMatches(words, clauses, job);
  const weights = weigh(words, matches);
  const startsFragment = fragmenterOf(text, matches, options);
  const fragments: Fragment[] = [{ text, start: 0, end: text.length, marks: [], weights: new Map() }];
  for (let i = 0; i < words.length;) {
    // Words that overlap are marked together.
    const fragment = fragments[fragments.length - 1];
    const limit = i + MOST_WORDS_IN_A_MARK;
    let reach = words[i].end;
    let mark: Span | undefined;
    do {
      if (i >= limit) continue;
      const { term, start, end } = words[i];
      const weight = weights.get(words[i]);
      reach = Math.max(reach, end);
      if (weight === undefined) continue;
      fragment.weights.set(term, weight);
      mark = { start: Math.min(mark?.start ?? start, start), end: Math.max(mark?.end ?? end, end) };
    } while (words[++i]?.start < reach);
    if (mark) fragment.marks.push(mark);
    if (i === words.length || !startsFragment(words[i], fragments.length)) continue;
    fragment.end = mark?.end ?? reach;
    fragments.push({ text, start: fragment.end, end: text.length, marks: [], weights: new Map() });
  }
  return fragments;
}

/** Within a phrase's extent, each of its terms is marked wherever it stands. */
function weigh(words: readonly Word[], matches: readonly Match[]): Map<Word, number> {
  const weights = new Map<Word, number>();
  const ranks = matches.some(({ kind }) => kind === 'phrase') ? new Map(words.map((word, i) => [word, i])) : undefined;
  // The matches of one phrase ascend, so no word need be looked at twice for it.
  const weighedUpTo = new Map<Clause, number>();
  for (const { kind, clause, words: own } of matches) {
    for (const word of own) weights.set(word, clause.weight);
    if (kind !== 'phrase' || !ranks) continue;
    const terms = new Set(own.map(({ term }) => term));
    const from = Math.max(ranks.get(own[0]) as number, weighedUpTo.get(clause) ?? 0);
    const to = Math.max(from, ranks.get(own[own.length - 1]) as number);
    for (const word of words.slice(from, to)) if (terms.has(word.term)) weights.set(word, clause.weight);
    weighedUpTo.set(clause, to);
  }
  return weights;
}

/** Says whether a word starts a fragment after `count` of them. The `span` fragmenter keeps phrases together. */
function fragmenterOf(
  text: string,
  matches: readonly Match[],
  { fragmentCount, fragmenter, fragmentSize }: HighlightOptions,
): (word: Word, count: number) => boolean {
  if (fragmentCount === 0) return () => false;
  if (fragmenter === 'simple') return ({ end }, count) => end >= fragmentSize * count;
  const phrasesByStart = new Map<number, readonly Word[]>();
  for (const { kind, words } of matches)
    if (kind === 'phrase' && !phrasesByStart.has(words[0].position)) phrasesByStart.set(words[0].position, words);
  let phraseEnd = -1;
  return ({ term, position, end }, count) => {
    // Lucene is one position behind here, and so notices a phrase only at its second word.
    if (position - 1 <= phraseEnd) return false;
    const phrase = phrasesByStart.get(position - 1);
    if (phrase?.some((word) => word.term === term)) phraseEnd = phrase[phrase.length - 1].position;
    return end >= fragmentSize * count && text.length - end >= fragmentSize >> 1;
  };
}
