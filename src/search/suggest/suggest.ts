import { unsupported } from '../../common/errors.ts';
import type { JsonOutput } from '../../json/value.ts';
import type { Members } from '../../request/members.ts';
import type { Params } from '../../request/params.ts';
import type { Task } from '../../runtime/job.ts';
import type { FetchOrder } from '../fetch/fetch.ts';

export type Suggestions = never;

export function readSuggestions(members: Members, _params: Params): Suggestions | undefined {
  if (members.any('suggest') !== undefined) throw unsupported('[suggest]');
  return undefined;
}

/** The reply's `suggest`. `order` says how the request wants documents shown. */
export function* suggest(suggestions: Suggestions, _order: FetchOrder, _typedKeys: boolean): Task<JsonOutput> {
  yield;
  return suggestions;
}
