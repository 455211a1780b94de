import { illegalArgument } from '../../common/errors.ts';
import type { Job, Task } from '../../runtime/job.ts';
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
    const best = new Set(scored.toSorted(byScore).slice(0, fragmentCount || 1));
    for (const fragment of isByScore ? best : scored) if (best.has(fragment)) fragments.push(fragment);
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
    let reach = words[i].end;
    let mark: Span | undefined;
    do {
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
  for (const { clause, words: own } of matches) {
    const extent = ranks ? words.slice(ranks.get(own[0]), (ranks.get(own[own.length - 1]) as number) + 1) : own;
    for (const word of extent) if (own.some(({ term }) => term === word.term)) weights.set(word, clause.weight);
  }
  return weights;
}

/** Says whether a word starts a fragment after `count` of them. The `span` fragmenter does not cut into a phrase. */
function fragmenterOf(
  text: string,
  matches: readonly Match[],
  { fragmentCount, fragmenter, fragmentSize }: HighlightOptions,
): (word: Word, count: number) => boolean {
  if (fragmentCount === 0) return () => false;
  if (fragmenter === 'simple') return ({ end }, count) => end >= fragmentSize * count;
  const phraseEnds = new Map<number, number>();
  for (const { kind, words } of matches)
    if (kind === 'phrase') phraseEnds.set(words[0].position, words[words.length - 1].position);
  let phraseEnd = -1;
  return ({ position, end }, count) => {
    if (position <= phraseEnd) return false;
    phraseEnd = phraseEnds.get(position) ?? -1;
    return end >= fragmentSize * count && text.length - end >= fragmentSize >> 1;
  };
}
