import { illegalArgument, validationFailed } from '../../common/errors.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { isJsonObject, type JsonObject } from '../../json/value.ts';
import { HEAP_PER_BODY_BYTE, optionalJson, requiredBody } from '../../request/bodies.ts';
import { Members } from '../../request/members.ts';
import { Params } from '../../request/params.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { compileScript } from '../../script/compile.ts';
import { parseValue } from '../../script/json-values.ts';
import { parseScript, storedScript, type ScriptSpec, type StoredScripts } from '../../script/script-spec.ts';
import { textOf } from '../../script/values.ts';
import { readRequestsPerSecond, type JobKind, type Plan, type PlanOrder, type Slice } from '../by-query/plan.ts';
import { parseReindexEnds, restOf } from './parse-reindex.ts';

const DEFAULT_PAGE_SIZE = 1000;
const DEFAULT_KEEP_ALIVE_MILLIS = 5 * 60_000;
/** Each holds a scroll open. */
const MOST_SLICES = 256;
const LONGEST_DESCRIBED_PART = 4096;

/** What the URL of `_update_by_query` and `_delete_by_query` hands on to the search. */
const SEARCH_PARAMS = `index q df analyzer analyze_wildcard default_operator lenient sort _source _source_includes
  _source_excludes routing preference request_cache search_type stats terminate_after allow_no_indices expand_wildcards
  ignore_throttled ignore_unavailable allow_partial_search_results`.split(/\s+/);

export function* parsePlan({ kind, params: given, url, body, storedScripts }: PlanOrder, job: Job): Task<Plan> {
  job.charge(HEAP_PER_BODY_BYTE * body.length);
  if (job.sliceIsOver()) yield;
  const params = new Params(given, url);
  const isReindex = kind === 'reindex';
  if (isReindex && params.string('pipeline') !== undefined)
    throw illegalArgument(
      "_reindex doesn't support [pipeline] as a query parameter. Specify it in the [dest] object instead.",
    );
  const members = isReindex
    ? new Members(parseJson(requiredBody(body)), 'reindex', 'x_content_parse_exception')
    : new Members(optionalJson(body) ?? {}, 'search');

  const scriptJson = kind === 'deleteByQuery' ? undefined : members.any('script');
  const script = scriptJson === undefined ? undefined : members.within('script', () => parseScript(scriptJson));
  const abortsOnConflict = readConflicts(members, isReindex ? undefined : params.string('conflicts'));
  const slices = readSlices(params);
  // `size` is the old name of `max_docs`, except in a search, where it is the size of a page.
  const oldMaxDocs = isReindex ? members.integer('size') : params.integer('size');
  const maxDocs = oneMaxDocs([oldMaxDocs, members.integer('max_docs'), params.integer('max_docs')], slices);
  const ends = isReindex ? parseReindexEnds(members) : undefined;
  const { slice, ...search } = ends?.search ?? restOf(members);
  members.finish();

  const searchParams = ends ? { index: ends.index } : readSearchParams(params);
  const askedSize = (ends ? undefined : params.integer('scroll_size')) ?? new Members(search, 'search').integer('size');
  const fullSize = askedSize ?? DEFAULT_PAGE_SIZE;
  // Unless some hits may come to nothing, no more are needed than may be written.
  const pageSize = abortsOnConflict && !script ? Math.min(fullSize, maxDocs) : fullSize;
  const problems = problemsOf(kind, search, searchParams, ends ? undefined : params.integer('from'));
  if (pageSize === 0) problems.push('[size] cannot be [0] in a scroll context');
  if (slice !== undefined && slices !== 1)
    problems.push("can't specify both manual and automatic slicing at the same time");
  if (ends?.remote && slices !== 1)
    problems.push(`reindex from remote sources doesn't support slices > 1 but was [${slices}]`);

  const pipeline = kind === 'updateByQuery' ? params.string('pipeline') : ends?.pipeline;
  const plan: Omit<Plan, 'writing'> = {
    description: describe(
      kind,
      ends?.origin ?? `[${searchParams.index.replaceAll(',', ', ')}]`,
      script,
      ends?.destination.index,
    ),
    reading: {
      params: searchParams,
      body: stringifyJson({
        ...(searchParams.sort === undefined && { sort: ['_doc'] }),
        ...(kind === 'deleteByQuery' && { _source: false }),
        ...search,
        size: pageSize,
        version: script !== undefined || ends?.destination.versionType !== undefined,
        seq_no_primary_term: ends ? undefined : true,
      }),
      slice: slice === undefined ? undefined : sliceOf(slice),
      pageSize,
      keepAliveMillis: params.duration('scroll') ?? DEFAULT_KEEP_ALIVE_MILLIS,
      remote: ends?.remote,
    },
    bulkParams: { ...readBulkParams(params, isReindex), ...(pipeline !== undefined && { pipeline }) },
    slices,
    maxDocs,
    requestsPerSecond: readRequestsPerSecond(params) ?? Infinity,
    abortsOnConflict,
    refreshes: params.boolean('refresh') ?? false,
    waits: params.boolean('wait_for_completion') ?? true,
  };
  params.finish();
  if (problems.length > 0) throw validationFailed(...problems);
  return {
    ...plan,
    writing: { kind, script: script && checked(script, storedScripts), destination: ends?.destination },
  };
}

function readConflicts(members: Members, inUrl: string | undefined): boolean {
  const inBody = members.string('conflicts');
  const conflicts = inUrl ?? inBody ?? 'abort';
  return members.within('conflicts', () => {
    if (conflicts === 'abort' || conflicts === 'proceed') return conflicts === 'abort';
    throw illegalArgument(`conflicts may only be "proceed" or "abort" but was [${conflicts}]`);
  });
}

function readSlices(params: Params): Plan['slices'] {
  const text = params.string('slices') ?? '1';
  if (text === 'auto') return text;
  if (!/^\d+$/.test(text) || Number(text) === 0)
    throw illegalArgument(`[slices] must be a positive integer or the string "auto", but was [${text}]`);
  if (Number(text) > MOST_SLICES) throw illegalArgument(`[slices] may be at most [${MOST_SLICES}], but was [${text}]`);
  return Number(text);
}

function oneMaxDocs(given: readonly (number | undefined)[], slices: Plan['slices']): number {
  const [maxDocs = Infinity, other] = new Set(given.filter((value) => value !== undefined));
  if (other !== undefined) throw illegalArgument(`[max_docs] set to two different values [${maxDocs}] and [${other}]`);
  if (maxDocs < 0) throw illegalArgument(`[max_docs] parameter cannot be negative, found [${maxDocs}]`);
  if (maxDocs < (slices === 'auto' ? 1 : slices)) throw illegalArgument('[max_docs] should be >= [slices]');
  return maxDocs;
}

function readSearchParams(params: Params): Record<string, string> {
  // Versions are fetched whenever they are needed.
  params.boolean('version');
  const timeout = params.string('search_timeout');
  return { ...pick(params, SEARCH_PARAMS), ...(timeout !== undefined && { timeout }) };
}

function readBulkParams(params: Params, isReindex: boolean): Record<string, string> {
  params.duration('timeout');
  if (isReindex) params.boolean('require_alias');
  return pick(params, ['timeout', 'wait_for_active_shards', ...(isReindex ? ['require_alias'] : [])]);
}

function pick(params: Params, names: readonly string[]): Record<string, string> {
  const values = names.map((name) => [name, params.string(name)]);
  return Object.fromEntries(values.filter(([, value]) => value !== undefined)) as Record<string, string>;
}

function problemsOf(
  kind: JobKind,
  search: JsonObject,
  params: Record<string, string>,
  from: number | undefined,
): string[] {
  const problems: string[] = [];
  if (from ?? search.from) problems.push('from is not supported in this context');
  if (search.stored_fields !== undefined) problems.push('stored_fields is not supported in this context');
  if (kind === 'deleteByQuery' && search.query === undefined && params.q === undefined)
    problems.push('query is missing');
  return problems;
}

function sliceOf(json: JsonObject[string]): Slice {
  return { id: isJsonObject(json) && typeof json.id === 'number' ? json.id : undefined, json: stringifyJson(json) };
}

/** The script with its source, once it is known to compile. */
function checked(script: ScriptSpec, stored: StoredScripts): ScriptSpec {
  compileScript(script, 'update', stored);
  if (script.id === undefined) return script;
  const { source, lang } = storedScript(script.id, stored);
  return { source, lang, params: script.params };
}

function describe(kind: JobKind, origin: string, script: ScriptSpec | undefined, target: string | undefined): string {
  const cut = (text: string): string => text.slice(0, LONGEST_DESCRIBED_PART);
  const identity = script?.id === undefined ? `type=inline, lang='${script?.lang}'` : "type=stored, lang='null'";
  const change = script
    ? ` updated with Script{${identity}, idOrCode='${cut(script.id ?? script.source ?? '')}', options={}, params=${cut(textOf(parseValue(script.params)))}}`
    : '';
  if (kind === 'reindex') return `reindex from ${cut(origin)}${change} to [${target}]`;
  return `${kind === 'updateByQuery' ? 'update' : 'delete'}-by-query ${origin}${change}`;
}
