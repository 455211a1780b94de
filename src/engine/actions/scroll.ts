import { jsonReply } from '../../backend/replies.ts';
import { readSmallBody } from '../../backend/small-body.ts';
import { illegalArgument, validationFailed } from '../../common/errors.ts';
import { parseDuration } from '../../common/units.ts';
import { Params } from '../../request/params.ts';
import { countSearch } from '../monitoring/counting.ts';
import type { ThreadCall } from '../protocol.ts';
import type { EngineParts, MainAction } from './engine-parts.ts';
import { findIndices, idsOf, Searches } from './run-search.ts';

/** A scroll must see everything, so an index that has failed fails it. */
export async function startScroll(call: ThreadCall, searches: Searches, engine: EngineParts): Promise<string> {
  const params = new Params({ ...call.params, allow_partial_search_results: 'false' }, call.url);
  const { views, aliasFilters } = findIndices(params, engine);
  const hold = engine.scrolls.open(views, params.duration('scroll') ?? 0, undefined);
  try {
    const order = { ...call, views: idsOf(views), aliasFilters, scrollId: hold.id };
    const page = await searches.wait(countSearch(views, engine.searchPool.scroll(order)));
    hold.state = page.next;
    return page.text;
  } catch (error) {
    engine.scrolls.close(hold.id);
    throw error;
  }
}

export const continueScroll: MainAction = async (call, engine) => {
  const params = new Params(call.params, call.url);
  const members = await readSmallBody(call);
  const [inUrl, inBody] = [params.string('scroll_id'), members.string('scroll_id')];
  const keepAlive = [members.string('scroll'), params.string('scroll')].find((value) => value !== undefined);
  const totalAsInteger = params.boolean('rest_total_hits_as_int') ?? false;
  params.finish();
  members.finish();
  const id = inBody ?? inUrl;
  if (!id) throw validationFailed('scrollId is missing');
  const hold = engine.scrolls.use(id, keepAlive === undefined ? undefined : parseDuration(keepAlive, 'scroll'));
  const request = hold.state;
  if (!request) throw illegalArgument('the last page of this scroll has not been answered yet');
  hold.state = undefined;
  try {
    const order = { views: idsOf(hold.views), request: { ...request, totalAsInteger } };
    const page = await new Searches(call, engine).wait(countSearch(hold.views, engine.searchPool.scroll(order)));
    hold.state = page.next;
    return { status: 200, body: page.text };
  } finally {
    // A page that failed can be asked for again.
    hold.state ??= request;
  }
};

export const clearScroll: MainAction = async (call, { scrolls }) => {
  const params = new Params(call.params, call.url);
  const members = await readSmallBody(call);
  const inUrl = params.list('scroll_id');
  const given = members.strings('scroll_id') ?? inUrl ?? [];
  params.finish();
  members.finish();
  if (given.length === 0) throw validationFailed('no scroll ids specified');
  const isAll = given[0] === '_all';
  const freed = (isAll ? scrolls.all().map(({ id }) => id) : given).filter((id) => scrolls.close(id)).length;
  return jsonReply({ succeeded: true, num_freed: freed }, freed > 0 || isAll ? 200 : 404);
};
