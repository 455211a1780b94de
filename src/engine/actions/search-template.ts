import { packBody } from '../../request/bodies.ts';
import type { ThreadCall } from '../protocol.ts';
import type { EngineParts, MainAction } from './engine-parts.ts';
import { runMultiSearch, withStatus } from './multi-search.ts';
import { Searches } from './run-search.ts';
import { runSearch } from './search.ts';

export const searchTemplate: MainAction = async (call, engine) => {
  const { action, params, url } = call;
  const body = packBody(await call.readBody());
  const text = await runTemplate({ action, params, url, body }, new Searches(call, engine), engine);
  return { status: 200, body: withStatus(text) };
};

export const multiSearchTemplate: MainAction = (call, engine) =>
  runMultiSearch(call, engine, { action: 'searchTemplate', run: runTemplate });

/** A search thread renders the template, and from there on it is a search like any other. */
async function runTemplate(call: ThreadCall, searches: Searches, engine: EngineParts): Promise<string> {
  const { body } = await searches.wait(engine.searchPool.read({ ...call, views: [] }));
  return runSearch({ ...call, action: 'search', body: packBody(Buffer.from(body)) }, searches, engine);
}
