import type { Job, Task } from '../../runtime/job.ts';
import type { Clause, Clauses, PhraseClause } from './clauses.ts';
import type { Word } from './words.ts';

/** One occurrence of a clause: a word, or the words of a phrase in the text's order. */
export interface Match {
  readonly kind: 'term' | 'pattern' | 'phrase';
  readonly clause: Clause;
  readonly words: readonly Word[];
}

const BYTES_PER_MATCH = 120;
const BYTES_PER_MATCHED_WORD = 16;
const TRIES_PER_STEP = 64;

/** Finds what some clauses match among words, in no particular order. */
export function* findMatches(words: readonly Word[], { terms, patterns, phrases }: Clauses, job: Job): Task<Match[]> {
  const matches: Match[] = [];
  const byTerm = new Map<string, Word[]>();
  for (const word of words) {
    const clause = terms.get(word.term);
    if (clause) matches.push({ kind: 'term', clause, words: [word] });
    if (patterns.length + phrases.length === 0) continue;
    const same = byTerm.get(word.term);
    if (same) same.push(word);
    else byTerm.set(word.term, [word]);
  }
  for (const clause of patterns) {
    for (const [term, same] of byTerm) {
      if (!clause.takes(term)) continue;
      job.charge(same.length * BYTES_PER_MATCH);
      for (const word of same) matches.push({ kind: 'pattern', clause, words: [word] });
    }
    if (job.sliceIsOver()) yield;
  }
  for (const clause of phrases) {
    const places = clause.places.map((place) => candidatesFor(place, words, byTerm));
    let tries = 0;
    for (const found of places.every(({ length }) => length > 0) ? phrasesAmong(places, clause) : []) {
      if (found) job.charge(BYTES_PER_MATCH + found.length * BYTES_PER_MATCHED_WORD);
      if (found) matches.push({ kind: 'phrase', clause, words: found });
      if (++tries % TRIES_PER_STEP === 0 && job.sliceIsOver()) yield;
    }
    if (job.sliceIsOver()) yield;
  }
  return matches;
}

function candidatesFor(
  place: PhraseClause['places'][number],
  words: readonly Word[],
  byTerm: ReadonlyMap<string, readonly Word[]>,
): readonly Word[] {
  if (typeof place === 'string') return words.filter(({ term }) => term.startsWith(place));
  return place.length === 1 ? (byTerm.get(place[0]) ?? []) : words.filter(({ term }) => place.includes(term));
}

/** Tries each alignment as Lucene's spans do, and gives undefined for one that fails. */
function phrasesAmong(
  places: readonly (readonly Word[])[],
  { slop, gaps }: PhraseClause,
): Iterable<Word[] | undefined> {
  return slop === 0 ? inOrder(places, gaps) : inAnyOrder(places, slop + gaps);
}

function* inOrder(places: readonly (readonly Word[])[], slack: number): Iterable<Word[] | undefined> {
  const next = places.map(() => 0);
  for (const first of places[0]) {
    const found = [first];
    for (let i = 1; i < places.length; i++) {
      while (places[i][next[i]]?.position <= found[i - 1].position) next[i]++;
      if (next[i] === places[i].length) return;
      found.push(places[i][next[i]]);
    }
    yield found[found.length - 1].position - first.position < places.length + slack ? found : undefined;
  }
}

function* inAnyOrder(places: readonly (readonly Word[])[], slack: number): Iterable<Word[] | undefined> {
  const next = places.map(() => 0);
  for (;;) {
    const found = places.map((place, i) => place[next[i]]);
    const hindmost = found.reduce((best, { position }, i) => (position < found[best].position ? i : best), 0);
    found.sort((a, b) => a.position - b.position);
    yield found[found.length - 1].position - found[0].position < places.length + slack ? found : undefined;
    if (++next[hindmost] === places[hindmost].length) return;
  }
}
