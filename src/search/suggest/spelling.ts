import { compareText } from '../../common/bytes.ts';
import { illegalArgument } from '../../common/errors.ts';
import type { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import { codePointsOf } from '../automata/expression.ts';
import { Levenshtein } from '../automata/levenshtein.ts';
import { acceptedIn } from '../plan/expansion-plans.ts';
import type { PlanContext } from '../plan/plan.ts';
import { findTerm } from '../plan/term-plans.ts';
import { LIKENESS } from './likeness.ts';
import { readNonNegative, readPositive } from './suggester.ts';

/** Which words are corrected, and to what. A frequency under 1 is a share of the documents. */
export interface SpellingOptions {
  readonly mode: 'missing' | 'popular' | 'always';
  readonly accuracy: number;
  readonly sort: 'score' | 'frequency';
  readonly likeness: keyof typeof LIKENESS;
  readonly maxEdits: number;
  readonly maxInspections: number;
  readonly maxWordFrequency: number;
  readonly minCorrectionFrequency: number;
  readonly prefixLength: number;
  readonly minWordLength: number;
}

export interface Correction {
  readonly text: string;
  readonly score: number;
  docFreq: number;
}

interface Neighbour extends Correction {
  readonly edits: number;
  /** The score by edits alone. */
  readonly closeness: number;
}

const BYTES_PER_NEIGHBOUR = 150;
/** A longer word is not corrected: comparing two takes the square of their length. */
const MAX_WORD_LENGTH = 255;

export function readSpellingOptions(members: Members): SpellingOptions {
  const maxEdits = members.integer('max_edits') ?? 2;
  if (maxEdits < 1 || maxEdits > 2) throw illegalArgument('maxEdits must be between 1 and 2');
  const accuracy = readNonNegative(members, 'accuracy') ?? 0.5;
  if (accuracy > 1) throw illegalArgument('accuracy must be between 0 and 1');
  const frequency = (name: string): number | undefined => {
    const value = readNonNegative(members, name);
    if (value === undefined || value < 1 || Number.isInteger(value)) return value;
    throw illegalArgument(`if ${name} is greater than 1, it must not be a fraction`);
  };
  return {
    mode: members.choice('suggest_mode', ['missing', 'popular', 'always']) ?? 'missing',
    accuracy: Math.fround(accuracy),
    sort: members.choice('sort', ['score', 'frequency']) ?? 'score',
    likeness: members.choice('string_distance', Object.keys(LIKENESS) as (keyof typeof LIKENESS)[]) ?? 'internal',
    maxEdits,
    maxInspections: Math.trunc(readNonNegative(members, 'max_inspections') ?? 5),
    maxWordFrequency: Math.fround(frequency('max_term_freq') ?? 0.01),
    minCorrectionFrequency: Math.fround(frequency('min_doc_freq') ?? 0),
    prefixLength: Math.trunc(readNonNegative(members, 'prefix_length') ?? 1),
    minWordLength: readPositive(members, 'min_word_length') ?? 4,
  };
}

export function correctionOrder(sort: SpellingOptions['sort']): (a: Correction, b: Correction) => number {
  return (a, b) =>
    (sort === 'frequency' ? b.docFreq - a.docFreq : 0) ||
    b.score - a.score ||
    b.docFreq - a.docFreq ||
    compareText(a.text, b.text);
}

export function docCountOf({ index }: PlanContext): number {
  return index.segments.reduce((sum, { docCount }) => sum + docCount, 0);
}

/** The best `count` terms of a field that a word may be a misspelling of. */
export function* correctionsOf(
  context: PlanContext,
  field: string,
  word: string,
  count: number,
  options: SpellingOptions,
): Task<Correction[]> {
  const { mode, maxWordFrequency, minCorrectionFrequency: least, maxEdits, prefixLength } = options;
  const { length } = codePointsOf(word);
  if (length < options.minWordLength || length > MAX_WORD_LENGTH) return [];
  const { docFreq } = yield* findTerm(context, field, Buffer.from(word));
  const docCount = docCountOf(context);
  const most = maxWordFrequency >= 1 ? maxWordFrequency : Math.ceil(Math.fround(maxWordFrequency * docCount));
  if (docFreq > (mode === 'missing' ? 0 : most)) return [];
  const floor = Math.max(
    mode === 'popular' ? docFreq : 0,
    least >= 1 ? Math.trunc(least) : Math.trunc(Math.fround(least * docCount)) - 1,
  );
  const inspections = count * options.maxInspections;
  const found = new Map<string, Correction>();
  for (let edits = 1; edits <= maxEdits && found.size < inspections; edits++) {
    const all = yield* neighboursOf(context, field, word, edits, Math.max(prefixLength, edits - 1), options);
    const fitting = all.filter((each) => each.edits > 0 && each.docFreq > floor && each.score >= options.accuracy);
    for (const neighbour of inspect(fitting, inspections)) found.set(neighbour.text, neighbour);
  }
  return [...found.values()].sort(correctionOrder(options.sort)).slice(0, count);
}

/** As in Lucene, once there are enough, a term must be closer by edits than the worst is by the chosen measure. */
function inspect(neighbours: Neighbour[], count: number): Neighbour[] {
  if (neighbours.length <= count) return neighbours;
  const best: Neighbour[] = [];
  for (const neighbour of neighbours.sort((a, b) => compareText(a.text, b.text))) {
    if (best.length === count && neighbour.closeness <= best[count - 1].score) continue;
    best.splice(best.findLastIndex(({ score }) => score >= neighbour.score) + 1, 0, neighbour);
    if (best.length > count) best.pop();
  }
  return best;
}

function* neighboursOf(
  context: PlanContext,
  field: string,
  word: string,
  maxEdits: number,
  fixed: number,
  { likeness }: SpellingOptions,
): Task<Neighbour[]> {
  const acceptor = new Levenshtein(codePointsOf(word), maxEdits, fixed, true);
  const neighbours = new Map<string, Neighbour>();
  for (const segment of context.index.segments) {
    const next = yield* acceptedIn(context, segment, field, acceptor);
    for (let cursor; (cursor = yield* next());) {
      const [text, edits, { docFreq }] = [cursor.text(), acceptor.distance, cursor];
      const known = neighbours.get(text);
      if (known) {
        known.docFreq += docFreq;
        continue;
      }
      context.job.charge(BYTES_PER_NEIGHBOUR);
      const [score, closeness] = [LIKENESS[likeness](word, text, edits), LIKENESS.internal(word, text, edits)];
      neighbours.set(text, { text, docFreq, edits, score, closeness });
    }
  }
  return [...neighbours.values()];
}
