import { compareText } from '../../common/bytes.ts';
import { ApiError } from '../../common/errors.ts';
import type { Analyzer } from '../../index/analysis/analyzer.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { hasWords, SourceTexts, type WordField } from '../fields/word-fields.ts';
import type { PlanContext } from '../plan/plan.ts';
import { namedAnalyzer } from '../plan/query-analysis.ts';
import type { ExampleDocument, Examples } from './examples.ts';

export type Counts = Map<string, number>;

export interface WordCounts {
  /** Texts are analyzed for the first field. */
  readonly inTexts: Counts;
  readonly textField: WordField | undefined;
  readonly inDocuments: ReadonlyMap<WordField, Counts>;
}

/** Lucene reads no further in a text. */
const MOST_WORDS_OF_A_TEXT = 5000;
const BYTES_PER_WORD = 120;

export function* countWords(
  context: PlanContext,
  { texts, documents }: Examples,
  fields: readonly WordField[] | undefined,
  analyzerName: string | undefined,
): Task<WordCounts> {
  const { schema } = context.index;
  const textField = fields?.[0];
  const inTexts: Counts = new Map();
  const named = optionalAnalyzer(context, analyzerName);
  for (const text of textField ? texts : []) {
    const analyzer = named ?? (textField?.family === 'text' ? textField.searchAnalyzer : undefined);
    yield* count(termsOf(textField as WordField, analyzer, text), inTexts, context.job, MOST_WORDS_OF_A_TEXT);
  }
  const inDocuments = new Map<WordField, Counts>();
  for (const document of documents) {
    const source = document.source ?? (yield* lookUp(context, document));
    if (source === undefined) continue;
    // As in OpenSearch, all fields of a document that is given whole count.
    const patterns = document.fields ?? (fields && !document.source ? undefined : ['*']);
    const chosen = patterns?.flatMap((pattern) => schema.fieldsMatching(pattern).filter(hasWords)) ?? fields ?? [];
    for (const [field, values] of new SourceTexts(schema, chosen).read(Buffer.from(source))) {
      const counts = inDocuments.get(field) ?? new Map<string, number>();
      inDocuments.set(field, counts);
      const analyzer =
        optionalAnalyzer(context, document.analyzers.get(field.name)) ??
        (field.family === 'text' ? field.analyzer : undefined);
      const own: Counts = new Map();
      for (const value of values) yield* count(termsOf(field, analyzer, value), own, context.job);
      // In the order of a term vector, which decides between equally telling words.
      for (const word of [...own.keys()].sort(compareText))
        counts.set(word, (counts.get(word) ?? 0) + (own.get(word) as number));
    }
  }
  return { inTexts, textField, inDocuments };
}

/** As in OpenSearch, a document or an index that does not exist is passed over. */
function* lookUp({ surroundings, index }: PlanContext, document: ExampleDocument): Task<string | undefined> {
  try {
    return yield* surroundings.lookUp({
      index: document.index ?? index.name,
      id: document.id as string,
      routing: document.routing,
    });
  } catch (error) {
    if (error instanceof ApiError && error.type === 'index_not_found_exception') return undefined;
    throw error;
  }
}

function optionalAnalyzer(context: PlanContext, name: string | undefined): Analyzer | undefined {
  return name === undefined ? undefined : namedAnalyzer(context, name);
}

function termsOf(field: WordField, analyzer: Analyzer | undefined, value: string): Iterable<{ readonly text: string }> {
  return analyzer?.stream(value) ?? [{ text: field.family === 'keyword' ? String(field.termOf(value)) : value }];
}

function* count(terms: Iterable<{ readonly text: string }>, counts: Counts, job: Job, most = Infinity): Task<void> {
  let seen = 0;
  for (const { text } of terms) {
    if (seen++ === most) return;
    if (!counts.has(text)) job.charge(BYTES_PER_WORD + 2 * text.length);
    counts.set(text, (counts.get(text) ?? 0) + 1);
    if (seen % 512 === 1 && job.sliceIsOver()) yield;
  }
}
