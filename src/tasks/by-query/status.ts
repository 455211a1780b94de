import { jsonFloat } from '../../json/java-number.ts';
import type { JsonOutputObject } from '../../json/value.ts';
import type { JobKind } from './plan.ts';

const NOTHING_COUNTED = {
  total: 0,
  updated: 0,
  created: 0,
  deleted: 0,
  batches: 0,
  conflicts: 0,
  noops: 0,
  bulkRetries: 0,
  searchRetries: 0,
};

export type Counters = typeof NOTHING_COUNTED;

/** How far a job, or a slice of one, has come. */
export interface Status {
  readonly sliceId?: number;
  readonly counters: Counters;
  readonly throttledMillis: number;
  readonly throttledUntilMillis: number;
  readonly requestsPerSecond: number;
  readonly cancelledFor: string | undefined;
  readonly slices?: readonly Status[];
}

export function sumOf(parts: readonly Counters[]): Counters {
  const sum = { ...NOTHING_COUNTED };
  for (const name of Object.keys(sum) as (keyof Counters)[]) for (const part of parts) sum[name] += part[name];
  return sum;
}

/** The direct reply to a `kind` of job leaves out the counters that it cannot move. */
export function renderStatus(status: Status, kind: JobKind = 'reindex'): JsonOutputObject {
  const { counters, requestsPerSecond } = status;
  return {
    slice_id: status.sliceId,
    total: counters.total,
    updated: kind === 'deleteByQuery' ? undefined : counters.updated,
    created: kind === 'reindex' ? counters.created : undefined,
    deleted: counters.deleted,
    batches: counters.batches,
    version_conflicts: counters.conflicts,
    noops: counters.noops,
    retries: { bulk: counters.bulkRetries, search: counters.searchRetries },
    throttled_millis: Math.floor(status.throttledMillis),
    requests_per_second: jsonFloat(requestsPerSecond === Infinity ? -1 : requestsPerSecond),
    canceled: status.cancelledFor,
    throttled_until_millis: Math.floor(status.throttledUntilMillis),
    slices: status.slices?.map((slice) => renderStatus(slice, kind)),
  };
}
