import { illegalArgument, validationFailed } from '../../common/errors.ts';
import { isJsonObject, type Json } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { flattenSettings } from '../../settings/flatten.ts';
import type { Settings } from '../../settings/settings.ts';

/** A name, or the options of a definition. */
export type StepChoice = string | ReadonlyMap<string, Settings[string]>;

export interface AnalyzeRequest {
  readonly texts: readonly string[];
  readonly analyzer: string | undefined;
  readonly normalizer: string | undefined;
  readonly field: string | undefined;
  readonly tokenizer: StepChoice | undefined;
  readonly filters: readonly StepChoice[];
  readonly charFilters: readonly StepChoice[];
  readonly explains: boolean;
  /** The details that an explanation gives of each token. All, if it is empty. */
  readonly attributes: readonly string[];
}

/** A filter of characters takes a whole text in one step. */
const MAX_CHARACTERS = 1_000_000;

export function parseAnalyzeRequest(json: Json, hasIndex: boolean): AnalyzeRequest {
  const members = new Members(json, 'analyze_request', 'x_content_parse_exception');
  const choices = (name: string): StepChoice[] =>
    (members.list(name) ?? []).map((choice) => {
      if (typeof choice === 'string') return choice;
      if (!isJsonObject(choice)) throw members.error(`[${name}] must be a name or a definition`);
      return new Map(
        [...flattenSettings(choice)].flatMap(([option, value]) => (value === null ? [] : [[option, value] as const])),
      );
    });
  if (Array.isArray(members.any('tokenizer')))
    throw members.error("tokenizer doesn't support values of type: START_ARRAY");
  const request: AnalyzeRequest = {
    texts: members.strings('text') ?? [],
    analyzer: members.string('analyzer'),
    normalizer: members.string('normalizer'),
    field: members.string('field'),
    tokenizer: choices('tokenizer').at(0),
    filters: choices('filter'),
    charFilters: choices('char_filter'),
    explains: members.boolean('explain') ?? false,
    attributes: members.strings('attributes')?.map((name) => name.toLowerCase()) ?? [],
  };
  members.finish();

  const { texts, analyzer, normalizer, field, tokenizer, filters, charFilters } = request;
  const hasSteps = tokenizer !== undefined || filters.length + charFilters.length > 0;
  const problems = [
    texts.length === 0 && 'text is missing',
    normalizer !== undefined && !hasIndex && 'index is required if normalizer is specified',
    normalizer !== undefined &&
      (tokenizer ?? analyzer) !== undefined &&
      'tokenizer/analyze should be null if normalizer is specified',
    hasSteps && analyzer !== undefined && 'cannot define extra components on a named analyzer',
    hasSteps && normalizer !== undefined && 'cannot define extra components on a named normalizer',
    hasSteps && field !== undefined && 'cannot define extra components on a field-specific analyzer',
  ].filter((problem) => problem !== false);
  if (problems.length > 0) throw validationFailed(...problems);
  if (field !== undefined && analyzer === undefined && !hasIndex)
    throw illegalArgument('analysis based on a specific field requires an index');
  if (texts.reduce((sum, text) => sum + text.length + 1, -1) > MAX_CHARACTERS)
    throw illegalArgument(`[text] may have at most [${MAX_CHARACTERS}] characters in all`);
  return request;
}
