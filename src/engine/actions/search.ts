import { packBody } from '../../request/bodies.ts';
import type { ThreadCall } from '../protocol.ts';
import type { EngineParts, MainAction } from './engine-parts.ts';
import { runMultiSearch } from './multi-search.ts';
import { Searches } from './run-search.ts';
import { startScroll } from './scroll.ts';

/** `_search` and `_count`. */
export const search: MainAction = async (call, engine) => {
  const { action, params, url } = call;
  const body = packBody(await call.readBody());
  return { status: 200, body: await runSearch({ action, params, url, body }, new Searches(call, engine), engine) };
};

export const multiSearch: MainAction = (call, engine) =>
  runMultiSearch(call, engine, { action: 'search', run: runSearch });

export function runSearch(call: ThreadCall, searches: Searches, engine: EngineParts): Promise<string> {
  const isScroll = call.action === 'search' && call.params.scroll !== undefined;
  return isScroll ? startScroll(call, searches, engine) : searches.run(call);
}
