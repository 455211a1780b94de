import type { Task } from '../../runtime/job.ts';
import { inHashOrder, javaStringHash } from '../../script/java/hashes.ts';
import type { WordField } from '../fields/word-fields.ts';
import type { PlanContext } from '../plan/plan.ts';
import { findTerm, type FoundTerm } from '../plan/term-plans.ts';
import { LeastFirst } from './least-first.ts';
import type { Counts, WordCounts } from './word-counts.ts';

/** Which words of the examples may be searched for. A length of 0 is no limit. */
export interface TermChoice {
  readonly maxTerms: number;
  readonly minTermFreq: number;
  readonly minDocFreq: number;
  readonly maxDocFreq: number;
  readonly minWordLength: number;
  readonly maxWordLength: number;
  readonly stopWords: readonly string[];
}

export interface TellingTerm {
  readonly field: WordField;
  readonly found: FoundTerm;
  /** Its tf-idf, as a multiple of the least that was chosen. */
  readonly eminence: number;
}

/** The words with the highest tf-idf, least first. Each is sought in the field in which most documents have it. */
export function* tellingTerms(
  context: PlanContext,
  counts: Counts,
  fields: readonly WordField[],
  unwanted: WordCounts,
  choice: TermChoice,
): Task<TellingTerm[]> {
  const stopWords = new Set(choice.stopWords);
  const barred = [unwanted.inDocuments.get(fields[0]), unwanted.textField === fields[0] ? unwanted.inTexts : undefined];
  const words = [...counts.keys()].filter(
    (word) =>
      word.length >= choice.minWordLength &&
      (choice.maxWordLength <= 0 || word.length <= choice.maxWordLength) &&
      !stopWords.has(word) &&
      !barred.some((each) => each?.has(word)),
  );
  const liveDocs = context.index.segments.reduce(
    (sum, { entry }) => sum + entry.docCount - (entry.deletions?.count ?? 0),
    0,
  );
  const best = new LeastFirst<{ field: WordField; found: FoundTerm; score: number }>(choice.maxTerms);
  // Many words are equally telling, and in another order than OpenSearch's the same request would find other documents.
  for (const word of inHashOrder(words, javaStringHash)) {
    const count = counts.get(word) as number;
    if (count < choice.minTermFreq) continue;
    let commonest: { field: WordField; found: FoundTerm } | undefined;
    for (const field of fields) {
      const found = yield* findTerm(context, field.name, Buffer.from(word));
      if (found.docFreq > (commonest?.found.docFreq ?? 0)) commonest = { field, found };
    }
    const docFreq = commonest?.found.docFreq ?? 0;
    if (!commonest || docFreq < choice.minDocFreq || docFreq > choice.maxDocFreq) continue;
    best.offer({ ...commonest, score: Math.fround(count * Math.fround(Math.log((liveDocs + 1) / (docFreq + 1)) + 1)) });
  }
  const chosen = best.ascending();
  // Deleted documents can make an idf negative.
  return chosen.map(({ score, ...term }) => ({ ...term, eminence: chosen[0].score > 0 ? score / chosen[0].score : 1 }));
}
