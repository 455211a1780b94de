import type { Call, Reply } from '../../backend/backend.ts';
import { packBody } from '../../request/bodies.ts';
import { Params } from '../../request/params.ts';
import type { EngineParts, MainAction } from './engine-parts.ts';
import { findIndices, idsOf, Searches } from './run-search.ts';

/** Has a search thread answer a call about the indices that it names, or about all. */
export const readIndices: MainAction = (call, engine) => read(call, engine, true);

/** For calls that need no index unless they name one. */
export const readNamedIndex: MainAction = (call, engine) => read(call, engine, call.params.index !== undefined);

async function read(call: Call, engine: EngineParts, hasIndices: boolean): Promise<Reply> {
  const { action, params, url } = call;
  const body = packBody(await call.readBody());
  const { views = [], aliasFilters } = hasIndices ? findIndices(new Params(params, url), engine) : {};
  const order = { action, params, url, body, views: idsOf(views), aliasFilters };
  return new Searches(call, engine).wait(engine.searchPool.read(order));
}
