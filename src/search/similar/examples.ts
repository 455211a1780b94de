import { compareText } from '../../common/bytes.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { analysisOf } from '../../index/analysis/analysis.ts';
import type { Analyzer } from '../../index/analysis/analyzer.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { isJsonObject, isJsonScalar, type JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { readSetting } from '../../settings/settings.ts';
import { hasWords, SourceTexts, type WordField } from '../fields/word-fields.ts';
import type { PlanContext } from '../plan/plan.ts';

/** What `more_like_this` is to find the like of, or the unlike. */
export interface Examples {
  readonly texts: readonly string[];
  readonly documents: readonly ExampleDocument[];
}

/** It has an id, or else its own source. */
interface ExampleDocument {
  readonly index: string | undefined;
  readonly id: string | undefined;
  readonly routing: string | undefined;
  readonly source: string | undefined;
  readonly fields: readonly string[] | undefined;
  readonly analyzers: ReadonlyMap<string, string>;
}

export type Counts = Map<string, number>;

export interface WordCounts {
  /** Texts are analyzed for the first field. */
  readonly inTexts: Counts;
  readonly textField: WordField | undefined;
  readonly inDocuments: ReadonlyMap<WordField, Counts>;
}

/** Lucene reads no further in a text. */
const MOST_WORDS_OF_A_TEXT = 5000;
const MOST_DOCUMENTS = 1024;
const BYTES_PER_WORD = 120;

export function readExamples(members: Members, name: string): Examples {
  const all = members.list(name) ?? [];
  const texts = all.filter(isJsonScalar).map(String);
  const documents = all.filter(isJsonObject).map(parseDocument);
  if (texts.length + documents.length < all.length)
    throw illegalArgument(`Content of '${name}' parameter should either be a string or an object`);
  if (documents.length > MOST_DOCUMENTS)
    throw illegalArgument(`[${name}] may have at most [${MOST_DOCUMENTS}] documents`);
  return { texts, documents };
}

function parseDocument(json: JsonObject): ExampleDocument {
  const members = new Members(json, 'more_like_this item', 'parse_exception');
  const [id, source] = [members.string('_id'), members.object('doc')];
  const analyzers = new Members(members.object('per_field_analyzer') ?? {}, 'per_field_analyzer', 'parse_exception');
  const document = {
    index: members.string('_index'),
    id,
    routing: members.string('routing'),
    source: source && stringifyJson(source),
    fields: members.strings('fields'),
    analyzers: new Map(analyzers.remaining().map((field) => [field, analyzers.string(field) as string])),
  };
  members.string('_type');
  members.finish(['version', 'version_type']);
  if (id !== undefined && source) throw members.error('either [id] or [doc] can be specified, but not both!');
  if (id === undefined && !source) throw members.error('neither [id] nor [doc] is specified!');
  return document;
}

/** The mapped fields that are compared. Undefined stands for all those of a document. */
export function likenedFields(
  { index: { schema } }: PlanContext,
  given: readonly string[] | undefined,
  like: Examples,
  refusesOthers: boolean,
): WordField[] | undefined {
  const names = given ?? [readSetting(schema.settings, 'index.query.default_field')].flat();
  if (!given && names.includes('*')) {
    if (like.texts.length === 0) return undefined;
    throw illegalArgument(
      '[more_like_this] query cannot infer the field for the free text, you should update the ' +
        '[index.query.default_field] index setting to a field that exists in the mapping or set the [fields] option in the query.',
    );
  }
  return names.flatMap((name) => {
    if (name.includes('*')) return schema.fieldsMatching(name).filter(hasWords);
    const field = schema.field(name);
    if (!field || hasWords(field)) return field ?? [];
    if (refusesOthers && given) throw illegalArgument(`more_like_this only supports text/keyword fields: [${name}]`);
    return [];
  });
}

export function* countWords(
  context: PlanContext,
  { texts, documents }: Examples,
  fields: readonly WordField[] | undefined,
  analyzerName: string | undefined,
): Task<WordCounts> {
  const { schema } = context.index;
  const textField = fields?.[0];
  const inTexts: Counts = new Map();
  const named = analyzerNamed(context, analyzerName);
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
        analyzerNamed(context, document.analyzers.get(field.name)) ??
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

function analyzerNamed({ index }: PlanContext, name: string | undefined): Analyzer | undefined {
  const analyzer = name === undefined ? undefined : analysisOf(index.schema.settings).analyzer(name);
  if (name !== undefined && !analyzer) throw illegalArgument(`analyzer [${name}] not found`);
  return analyzer;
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
