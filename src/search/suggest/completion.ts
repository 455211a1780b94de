import { illegalArgument } from '../../common/errors.ts';
import { isCompletion, type CompletionField } from '../../index/mapping/fields/completion/completion.ts';
import { readingsOf } from '../../index/mapping/fields/completion/entries.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import { RawJson, type Json, type JsonObject, type JsonOutput } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { NESTED_PATH_FIELD } from '../../segment/nesting.ts';
import { compile } from '../automata/automaton.ts';
import { codePointsOf } from '../automata/expression.ts';
import { Levenshtein } from '../automata/levenshtein.ts';
import { REGEXP_FLAGS } from '../automata/regexp.ts';
import { Fetcher, type FetchOrder } from '../fetch/fetch.ts';
import { fixedFuzziness, readFuzziness } from '../plan/fuzzy-plans.ts';
import { expressionOf } from '../plan/pattern-plans.ts';
import { readFlags } from '../queries/query-type.ts';
import type { SearchableIndex } from '../searchable-index.ts';
import { exactly } from './acceptor-chain.ts';
import {
  BestCompletions,
  completionOrder,
  searchCompletions,
  type Beginning,
  type Completion,
} from './best-completions.ts';
import { wantedContexts } from './completion-contexts.ts';
import { analyzerFor, readNonNegative, suggestedField, type Asked, type Suggester } from './suggester.ts';

interface CompletionOptions {
  readonly fuzzy: Fuzzy | undefined;
  readonly regex: { readonly flags: number; readonly maxStates: number | undefined } | undefined;
  readonly contexts: JsonObject | undefined;
  readonly skipsDuplicates: boolean;
}

interface Fuzzy {
  readonly maxEdits: number;
  readonly transpositions: boolean;
  readonly minLength: number;
  readonly prefixLength: number;
}

/** OpenSearch works `AUTO` out for a word of this length, whatever was typed. */
const AUTO_LENGTH = 5;
/** These describe how a document matches the query, which a suggestion need not. */
const QUERY_PARTS = ['highlight', 'explain'];

/** Finds the heaviest inputs that start with a text. */
export const completionSuggester: Suggester<CompletionOptions> = {
  parse(members) {
    const fuzzy = members.any('fuzzy') ?? false;
    const regex = members.object('regex');
    return {
      fuzzy: fuzzy === false ? undefined : members.within('fuzzy', () => parseFuzzy(fuzzy === true ? {} : fuzzy)),
      regex: regex && members.within('regex', () => parseRegexOptions(regex)),
      contexts: members.object('contexts'),
      skipsDuplicates: members.boolean('skip_duplicates') ?? false,
    };
  },

  *suggest(asked, options, order) {
    const { indices, job } = order;
    const found: Completion[] = [];
    const fields = indices.map((index) => completionField(index, asked.field));
    for (const [number, index] of indices.entries()) {
      const field = fields[number];
      const contexts = wantedContexts(field, options.contexts);
      const beginnings = yield* beginningsOf(asked, options, index, field, job);
      for (const [segmentNumber, segment] of index.segments.entries()) {
        const best = new BestCompletions(asked.size, options.skipsDuplicates, job);
        const place = { index: number, segment: segmentNumber };
        for (const context of contexts)
          for (const beginning of beginnings)
            yield* searchCompletions({ field, beginning, context }, segment, place, best, job);
        found.push(...best.all);
      }
    }
    const best = new BestCompletions(asked.size, options.skipsDuplicates, job);
    for (const completion of found.sort(completionOrder)) best.offer(completion);
    return [
      { text: asked.text, offset: 0, length: asked.text.length, options: yield* render(best.all, fields, order) },
    ];
  },
};

function parseFuzzy(json: Json): Fuzzy {
  const members = new Members(json, 'fuzzy', 'x_content_parse_exception');
  const fuzzy = {
    maxEdits: (readFuzziness(members) ?? fixedFuzziness(1)).filter((length) => AUTO_LENGTH >= length).length,
    transpositions: members.boolean('transpositions') ?? true,
    minLength: readNonNegative(members, 'min_length') ?? 3,
    prefixLength: Math.trunc(readNonNegative(members, 'prefix_length') ?? 1),
  };
  // Edits always count characters, and need no automaton.
  members.boolean('unicode_aware');
  members.integer('max_determinized_states');
  members.finish();
  return fuzzy;
}

function parseRegexOptions(json: JsonObject): CompletionOptions['regex'] {
  const members = new Members(json, 'regex', 'x_content_parse_exception');
  const flags =
    typeof json.flags === 'number' ? (members.integer('flags') as number) : readFlags(members, REGEXP_FLAGS);
  const maxStates = members.integer('max_determinized_states');
  members.finish();
  return { flags, maxStates };
}

function completionField(index: SearchableIndex, name: string): CompletionField {
  const field = suggestedField(index, name);
  if (isCompletion(field)) return field;
  throw illegalArgument(`Field [${name}] is not a completion suggest field`);
}

function* beginningsOf(
  { text, isRegex, analyzer }: Asked,
  { fuzzy, regex }: CompletionOptions,
  index: SearchableIndex,
  field: CompletionField,
  job: Job,
): Task<Beginning[]> {
  if (isRegex) {
    if (fuzzy) throw illegalArgument("can not use 'fuzzy' options with 'regex'");
    const expression = expressionOf({ syntax: 'regexp', text, flags: regex?.flags });
    return text === '' ? [] : [{ acceptor: yield* compile(expression, job, regex?.maxStates) }];
  }
  const readings = readingsOf(text, analyzerFor(index, field, analyzer), field).filter((reading) => reading !== '');
  return readings.map(codePointsOf).map((typed) => {
    if (!fuzzy) return { acceptor: exactly(typed) };
    const { maxEdits, minLength, prefixLength, transpositions } = fuzzy;
    const isExact = typed.length < minLength || typed.length <= prefixLength;
    return {
      acceptor: isExact ? exactly(typed) : new Levenshtein(typed, maxEdits, prefixLength, transpositions),
      typed,
    };
  });
}

/** An option is its document's hit, with the text before it and the contexts after. */
function* render(completions: readonly Completion[], fields: CompletionField[], order: FetchOrder): Task<JsonOutput[]> {
  const { indices, job } = order;
  const shape = { ...order.shape, parts: order.shape.parts.filter(({ type }) => !QUERY_PARTS.includes(type)) };
  const plain = { ...order, shape, sortFields: indices.map(() => []), otherParts: undefined };
  const fetchers = new Map<string | undefined, Fetcher>();
  const options: JsonOutput[] = [];
  for (const { text, contexts, ...hit } of completions) {
    const segment = indices[hit.index].segments[hit.segment];
    const nestedPath = yield* job.once(() => segment.keywordOf(NESTED_PATH_FIELD, hit.doc));
    const plannerOptions = { ...order.plannerOptions, nestedPath };
    const fetcher = fetchers.get(nestedPath) ?? new Fetcher({ ...plain, plannerOptions });
    fetchers.set(nestedPath, fetcher);
    const members = (yield* fetcher.fetch([{ ...hit, values: [] }])).slice(1, -1);
    const byName = fields[hit.index].contexts.flatMap(({ name }, i): [string, string[]][] => {
      const values = new Set(contexts.filter(({ number }) => number === i).map(({ value }) => value));
      return values.size > 0 ? [[name, [...values].sort()]] : [];
    });
    const shown = byName.length > 0 ? `,"contexts":${stringifyJson(new Map(byName))}` : '';
    options.push(new RawJson(`{"text":${quote(text)},${members}${shown}}`));
  }
  return options;
}
