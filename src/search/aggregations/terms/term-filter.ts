import { ApiError, illegalArgument } from '../../../common/errors.ts';
import { isJsonObject, isJsonScalar, type JsonObject, type JsonScalar } from '../../../json/value.ts';
import { Members } from '../../../request/members.ts';
import type { Partition } from './partitions.ts';

/** Some terms: a list, a regular expression, or one of several partitions. */
export type Selector = { readonly values: readonly JsonScalar[] } | { readonly pattern: string } | Partition;

export interface TermFilter {
  readonly include?: Selector;
  readonly exclude?: Selector;
}

export function readTermFilter(members: Members): TermFilter {
  const [include, exclude] = [readSelector(members, 'include'), readSelector(members, 'exclude')];
  members.within('exclude', () => {
    if (!include || !exclude) return;
    if ('partition' in include)
      throw illegalArgument('Cannot specify any excludes when using a partition-based include');
    if ('pattern' in include === 'pattern' in exclude) return;
    const [first, second] = 'pattern' in include ? ['regex', 'set'] : ['set', 'regex'];
    throw illegalArgument(`Cannot mix a ${first}-based include with a ${second}-based method`);
  });
  return { include, exclude };
}

export function readSelector(members: Members, name: 'include' | 'exclude'): Selector | undefined {
  const json = members.any(name);
  if (json === undefined) return undefined;
  if (Array.isArray(json) && json.every(isJsonScalar)) return { values: json };
  if (isJsonObject(json) && name === 'include') return members.within(name, () => parsePartition(json));
  if (typeof json !== 'string') throw members.error(`[${name}] must be a regular expression or an array of values`);
  return { pattern: json };
}

function parsePartition(json: JsonObject): Partition {
  const members = new Members(json, 'include');
  const [partition, count] = [members.integer('partition'), members.integer('num_partitions')];
  members.finish();
  if (partition === undefined || count === undefined) {
    const lacking = partition === undefined ? 'partition' : 'num_partitions';
    throw illegalArgument(`Missing [${lacking}] parameter for partition-based include`);
  }
  if (partition >= 0 && partition < count) return { partition, count };
  throw illegalArgument(`Partition must be >=0 and < numPartition which is ${count}`);
}

export function patternsNeedText(aggregationName: string): ApiError {
  return new ApiError(
    'aggregation_execution_exception',
    `Aggregation [${aggregationName}] cannot support regular expression style include/exclude settings as they can ` +
      'only be applied to string fields. Use an array of values for include/exclude clauses',
  );
}
