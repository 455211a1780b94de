import { ApiError, illegalArgument } from '../common/errors.ts';
import { readSetting } from '../settings/settings.ts';
import { checkInnerWindow } from './inner-hits/inner-hits.ts';
import { checkRescoreWindow } from './rescore.ts';
import type { SearchRequest } from './search-request.ts';
import type { SearchableIndex } from './searchable-index.ts';
import { checkSlice } from './slice.ts';

/** Refuses options that do not go together, or that pass a limit of one of the indices. */
export function checkRequest(request: SearchRequest, indices: readonly SearchableIndex[]): void {
  const { from, size, slice, rescores, collapse, annotations, scrollId } = request;
  checkAfter(request);
  checkCombinations(request);
  for (const index of indices) {
    checkResultWindow(index, from + size, scrollId !== undefined);
    if (slice) checkSlice(slice, index, scrollId !== undefined);
    for (const rescore of rescores) checkRescoreWindow(rescore, index);
    for (const innerHits of collapse?.innerHits ?? annotations?.nested ?? []) checkInnerWindow(innerHits, index);
  }
}

function checkAfter({ after, sort, from }: SearchRequest): void {
  if (!after || after.hit) return;
  if (from > 0) throw illegalArgument('`from` parameter must be set to 0 when `search_after` is used.');
  if (sort.length === 0) throw illegalArgument('Sort must contain at least one field.');
  if (after.values.length === sort.length) return;
  throw illegalArgument(`search_after has ${after.values.length} value(s) but sort has ${sort.length}.`);
}

function checkCombinations({ slice, scrollId, pointInTime, collapse, rescores, after, sort }: SearchRequest): void {
  if (slice && scrollId === undefined && !pointInTime)
    throw clash('`slice` cannot be used outside of a scroll context or PIT context');
  if (rescores.length > 0 && sort.length > 0)
    throw illegalArgument('Cannot use [sort] option in conjunction with [rescore].');
  if (!collapse) return;
  if (scrollId !== undefined) throw clash('cannot use `collapse` in a scroll context');
  if (rescores.length > 0) throw clash('cannot use `collapse` in conjunction with `rescore`');
  if (after && (sort.length > 1 || sort[0].field !== collapse.field))
    throw clash(
      'collapse field and sort field must be the same when use `collapse` in conjunction with `search_after`',
    );
}

function clash(reason: string): ApiError {
  return new ApiError('search_exception', reason);
}

function checkResultWindow({ schema }: SearchableIndex, reach: number, isScroll: boolean): void {
  const limit = readSetting(schema.settings, 'index.max_result_window');
  if (reach <= limit) return;
  throw illegalArgument(
    `${isScroll ? 'Batch size is too large, size' : 'Result window is too large, from + size'} must be less than or ` +
      `equal to: [${limit}] but was [${reach}]. This limit can be set by changing the [index.max_result_window] index level setting.`,
  );
}
