import type { Job, Task } from '../../runtime/job.ts';
import type { PartResult } from '../search-part.ts';
import { NOT_COUNTED, type SearchRequest } from '../search-request.ts';
import type { SearchableIndex } from '../searchable-index.ts';
import type { RankedHit } from '../sort/ranked-hit.ts';
import { groupColumnOf, groupOf, type GroupKey } from './groups.ts';

/** Hits are cheap beside a second pass over the matches. */
const HITS_PER_GROUP = 8;
const MOST_HITS_PER_ROUND = 20_000;

/**
 * Finds the best hit of each of the best groups. The best hits of all give the first groups; while more are wanted, the
 * search is run again without those. So memory does not grow with the number of groups that there are.
 */
export function* collapseHits<Result extends PartResult>(
  request: SearchRequest,
  field: string,
  indices: readonly SearchableIndex[],
  run: (request: SearchRequest) => Task<Result>,
  job: Job,
): Task<Result> {
  const columns = indices.map(({ schema }) => groupColumnOf(schema, field));
  const wanted = request.size === 0 ? 0 : request.from + request.size;
  const size = Math.max(wanted, Math.min(HITS_PER_GROUP * wanted, MOST_HITS_PER_ROUND));
  const best = new Map<GroupKey, RankedHit>();
  const first = yield* run({ ...request, from: 0, size });
  for (let { hits, timedOut } = first; ;) {
    for (const hit of hits) {
      const key = yield* job.once(() => groupOf(indices[hit.index].segments[hit.segment], columns[hit.index], hit.doc));
      if (best.size < wanted && !best.has(key)) best.set(key, hit);
    }
    if (best.size === wanted || hits.length < size || timedOut) return { ...first, hits: [...best.values()], timedOut };
    const groups = [...request.groups, { field, keys: [...best.keys()], isExcluding: true }];
    ({ hits, timedOut } = yield* run({ ...request, from: 0, size, groups, aggregations: [], countUpTo: NOT_COUNTED }));
  }
}
