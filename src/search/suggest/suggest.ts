import { ApiError, illegalArgument } from '../../common/errors.ts';
import { isJsonObject, type Json, type JsonObject, type JsonOutput } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Params } from '../../request/params.ts';
import type { Task } from '../../runtime/job.ts';
import type { FetchOrder } from '../fetch/fetch.ts';
import { completionSuggester } from './completion.ts';
import { phraseSuggester } from './phrase.ts';
import { readPositive, type Asked, type Suggester } from './suggester.ts';
import { termSuggester } from './term.ts';

const SUGGESTERS: Readonly<Record<string, Suggester<unknown>>> = {
  completion: completionSuggester,
  phrase: phraseSuggester,
  term: termSuggester,
};

interface Suggestion extends Omit<Asked, 'text'> {
  readonly name: string;
  readonly type: string;
  readonly text: string | undefined;
  readonly options: unknown;
}

export type Suggestions = readonly Suggestion[];

const DEFAULT_SIZE = 5;
const MAX_SIZE = 10_000;
const MAX_TEXT_LENGTH = 8192;

export function readSuggestions(members: Members, params: Params): Suggestions | undefined {
  const inBody = members.object('suggest');
  const json = readUrlSuggestion(params) ?? inBody;
  if (!json) return undefined;
  const suggest = new Members(json, 'suggest');
  const text = isJsonObject(json.text) ? undefined : suggest.string('text');
  return suggest.remaining().map((name) => parseSuggestion(name, json[name], text));
}

function readUrlSuggestion(params: Params): JsonObject | undefined {
  const field = params.string('suggest_field');
  if (field === undefined) return undefined;
  const text = params.string('suggest_text') ?? params.string('q');
  const [size, mode] = [params.integer('suggest_size') ?? DEFAULT_SIZE, params.string('suggest_mode') ?? 'missing'];
  return { [field]: { ...(text !== undefined && { text }), term: { field, size, suggest_mode: mode } } };
}

function parseSuggestion(name: string, json: Json, sharedText: string | undefined): Suggestion {
  if (!isJsonObject(json)) throw illegalArgument(`[suggest] does not support [${name}]`);
  const outer = new Members(json, 'suggestion');
  const [text, prefix, regex] = ['text', 'prefix', 'regex'].map((key) => outer.string(key));
  const type = outer.remaining().find((key) => isJsonObject(json[key]));
  const body = type === undefined ? undefined : outer.object(type);
  outer.finish();
  if (type === undefined || !body) throw new ApiError('parse_exception', 'missing suggestion object');
  if (!Object.hasOwn(SUGGESTERS, type))
    throw new ApiError('named_object_not_found_exception', `unknown field [${type}]`);
  const isCompletion = type === 'completion';
  const members = new Members(body, type, isCompletion ? 'x_content_parse_exception' : 'parsing_exception');
  const field = members.string('field');
  const size = readPositive(members, 'size') ?? DEFAULT_SIZE;
  const shardSize = readPositive(members, 'shard_size') ?? Math.max(size, DEFAULT_SIZE);
  const analyzer = members.string('analyzer');
  const options = SUGGESTERS[type].parse(members);
  members.finish();
  if (!field) throw new ApiError('parse_exception', 'the required field option [field] is missing');
  if (Math.max(size, shardSize) > MAX_SIZE)
    throw illegalArgument(`a suggestion may have at most [${MAX_SIZE}] options`);
  const isRegex = isCompletion && regex !== undefined && (prefix ?? text) === undefined;
  const wanted = (isCompletion ? (prefix ?? text) : (text ?? prefix)) ?? regex ?? sharedText;
  if (wanted && wanted.length > MAX_TEXT_LENGTH)
    throw illegalArgument(`the text of a suggestion may be at most [${MAX_TEXT_LENGTH}] characters long`);
  return { name, type, text: wanted, isRegex, field, analyzer, size, shardSize, options };
}

/** The reply's `suggest`, if it has one. `order` says how the request wants documents shown. */
export function* suggest(
  suggestions: Suggestions,
  order: FetchOrder,
  typedKeys: boolean,
): Task<JsonOutput | undefined> {
  if (suggestions.length === 0 || order.indices.length === 0) return undefined;
  const reply = new Map<string, JsonOutput>();
  for (const { name, type, text, options, ...asked } of suggestions) {
    if (text === undefined) throw illegalArgument('The required text option is missing');
    const entries = yield* SUGGESTERS[type].suggest({ ...asked, text }, options, order);
    reply.set(typedKeys ? `${type}#${name}` : name, entries);
  }
  return reply;
}
