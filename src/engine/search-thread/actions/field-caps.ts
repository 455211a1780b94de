import { compareText } from '../../../common/bytes.ts';
import { illegalArgument } from '../../../common/errors.ts';
import { stringifyJson } from '../../../json/stringify.ts';
import type { JsonOutput } from '../../../json/value.ts';
import { HEAP_PER_BODY_BYTE, optionalJson } from '../../../request/bodies.ts';
import { Members } from '../../../request/members.ts';
import type { Task } from '../../../runtime/job.ts';
import { capabilitiesOf, type Capabilities } from '../../../search/fields/capabilities.ts';
import { append } from '../../../search/fields/source-values.ts';
import { checkPatternCount } from '../../../search/fields/wanted-fields.ts';
import type { Query } from '../../../search/plan/plan.ts';
import { parseQuery } from '../../../search/queries/parse-query.ts';
import { Planner } from '../../../search/queries/planner.ts';
import type { SearchableIndex } from '../../../search/searchable-index.ts';
import type { ReadAction, ReadCall } from './read-action.ts';

interface Use extends Capabilities {
  readonly index: string;
}

const BYTES_PER_USE = 200;
const UNMAPPED: Capabilities = { type: 'unmapped', searchable: false, aggregatable: false };

export const fieldCaps: ReadAction = function* (call) {
  const { params, job } = call;
  job.charge(HEAP_PER_BODY_BYTE * call.body.length);
  const members = new Members(optionalJson(call.body) ?? {}, 'field_caps_request', 'x_content_parse_exception');
  const patterns = [...(params.list('fields') ?? []), ...(members.strings('fields') ?? [])];
  const includesUnmapped = params.boolean('include_unmapped');
  const filter = members.object('index_filter');
  members.finish(['runtime_mappings']);
  params.finish(['filters', 'types', 'include_empty_fields']);
  if (patterns.length === 0) throw illegalArgument("specified fields can't be null or empty");
  checkPatternCount(patterns);
  const query = filter && parseQuery(filter);

  const indices: string[] = [];
  const usesByField = new Map<string, Use[]>();
  for (const index of call.indices) {
    if (query && !(yield* mayMatch(query, index, call))) continue;
    indices.push(index.name);
    const found = yield* job.once(() => capabilitiesOf(index.schema, patterns));
    job.charge(BYTES_PER_USE * found.size);
    for (const [name, capabilities] of found) append(usesByField, name, [{ ...capabilities, index: index.name }]);
  }
  const fields = new Map<string, JsonOutput>();
  for (const [name, uses] of [...usesByField].sort(([a], [b]) => compareText(a, b))) {
    if (job.sliceIsOver()) yield;
    const mapping = new Set(uses.map(({ index }) => index));
    const others = includesUnmapped ? indices.filter((index) => !mapping.has(index)) : [];
    job.charge(BYTES_PER_USE * others.length);
    fields.set(name, renderTypes([...uses, ...others.map((index) => ({ ...UNMAPPED, index }))]));
  }
  return { status: 200, body: stringifyJson({ indices, fields }) };
};

/** The filter is not run: an index is left out only if its dictionaries and extremes show that nothing matches. */
function* mayMatch(query: Query, index: SearchableIndex, { job, plannerOptions }: ReadCall): Task<boolean> {
  if (query.type === 'match_all') return true;
  const plan = yield* new Planner(index, job, plannerOptions).planRoot(query, 0);
  for (const segment of index.segments) if (yield* plan.matcher(segment)) return true;
  return false;
}

function renderTypes(all: readonly Use[]): JsonOutput {
  const byType = new Map<string, Use[]>();
  for (const use of all) append(byType, use.type, [use]);
  return new Map([...byType].map(([type, uses]) => [type, renderType(type, uses, byType.size > 1)]));
}

function renderType(type: string, uses: readonly Use[], hasConflict: boolean): JsonOutput {
  const lacking = (ability: 'searchable' | 'aggregatable'): string[] | undefined => {
    const indices = uses.flatMap((use) => (use[ability] ? [] : use.index));
    return indices.length > 0 && indices.length < uses.length ? indices : undefined;
  };
  const meta = new Map<string, string[]>();
  for (const [key, value] of uses.flatMap((use) => Object.entries(use.meta ?? {})))
    if (!meta.get(key)?.includes(value)) meta.set(key, [...(meta.get(key) ?? []), value].sort(compareText));
  return {
    type,
    searchable: uses.every(({ searchable }) => searchable),
    aggregatable: uses.every(({ aggregatable }) => aggregatable),
    indices: hasConflict ? uses.map(({ index }) => index) : undefined,
    non_searchable_indices: lacking('searchable'),
    non_aggregatable_indices: lacking('aggregatable'),
    meta: meta.size > 0 ? meta : undefined,
  };
}
