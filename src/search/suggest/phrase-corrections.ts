import { compareText } from '../../common/bytes.ts';
import { illegalArgument } from '../../common/errors.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { LanguageModel } from './language-model.ts';
import type { Candidate } from './phrase-candidates.ts';

/** One word of a text, and what else may have been meant. */
export interface Place {
  readonly typed: Candidate;
  others: readonly Candidate[];
}

export interface Phrase {
  readonly words: readonly Candidate[];
  readonly score: number;
}

export interface PhraseScoring {
  readonly model: LanguageModel;
  readonly gramSize: number;
  readonly realWordLikelihood: number;
  /** A number of words, or under 1 a share of them. */
  readonly maxErrors: number;
  /** How many times as likely as the typed phrase another must be. */
  readonly confidence: number;
}

/** Phrases multiply with each word that may be wrong. */
const MOST_STEPS = 5_000_000;

/** The likeliest phrases that differ from the typed one in few enough words. */
export function* bestPhrases(places: readonly Place[], scoring: PhraseScoring, size: number, job: Job): Task<Phrase[]> {
  const { model, gramSize, realWordLikelihood, maxErrors, confidence } = scoring;
  const path: Candidate[] = [];
  const best: Phrase[] = [];
  let [floor, steps] = [0, 0];

  function* scoreAt(at: number): Task<number> {
    const { likeness } = path[at];
    const likelihood = yield* model.likelihood(path.slice(Math.max(0, at + 1 - Math.min(3, gramSize)), at + 1));
    return Math.log10((likeness === 1 ? realWordLikelihood : likeness) * likelihood);
  }

  function* extend(at: number, errorsLeft: number, sum: number): Task<void> {
    if (++steps > MOST_STEPS) throw illegalArgument('the phrase has too many corrections to try: lower [max_errors]');
    if (steps % 256 === 0 && job.sliceIsOver()) yield;
    if (at === places.length) return keep({ words: [...path], score: Math.exp(sum) });
    const { typed, others } = places[at];
    for (const word of errorsLeft > 0 ? [typed, ...others] : [typed]) {
      path[at] = word;
      yield* extend(at + 1, errorsLeft - (word === typed ? 0 : 1), sum + (yield* scoreAt(at)));
    }
  }

  function keep(phrase: Phrase): void {
    if (!(phrase.score > floor)) return;
    best.splice(best.findLastIndex((other) => phraseOrder(other, phrase) <= 0) + 1, 0, phrase);
    if (best.length > size) best.pop();
  }

  yield* extend(0, 0, 0);
  floor = confidence * (best.pop()?.score ?? 0);
  yield* extend(0, Math.max(1, maxErrors >= 1 ? Math.trunc(maxErrors) : Math.round(maxErrors * places.length)), 0);
  return best;
}

function phraseOrder(a: Phrase, b: Phrase): number {
  const at = a.words.findIndex(({ text }, i) => text !== b.words[i].text);
  return b.score - a.score || (at < 0 ? 0 : compareText(a.words[at].text, b.words[at].text));
}
