import type { Call, Reply } from '../../backend/backend.ts';
import { ApiError } from '../../common/errors.ts';
import { Params } from '../../request/params.ts';
import type { UnavailableIndex } from '../../search/search.ts';
import { resolveIndices } from '../index-names.ts';
import { shardCountsOf } from '../shard-counts.ts';
import { packBody, type PackedBody } from '../threads/bodies.ts';
import type { IndexView } from '../threads/protocol.ts';
import type { EngineParts, MainAction } from './engine-parts.ts';

/** `_search` and `_count`. Indices that have failed are reported in the reply, unless no other is left to search. */
export const search: MainAction = async (call, engine) => searchWith(packBody(await call.readBody()), call, engine);

async function searchWith(body: PackedBody, call: Call, engine: EngineParts): Promise<Reply> {
  const params = new Params(call.params, call.url);
  const found = resolveIndices(params, engine.views.current);
  const views = found.filter(({ failure }) => !failure).map(({ id }) => id);
  const unavailable = views.length < found.length ? failuresOf(found) : undefined;
  if (unavailable && (views.length === 0 || params.boolean('allow_partial_search_results') === false)) {
    throw ApiError.fromData(unavailable[0].failure);
  }
  const running = engine.searchPool.search({
    action: call.action,
    params: call.params,
    url: call.url,
    body,
    views,
    unavailable,
  });
  call.onAbandoned(() => running.cancel(new ApiError('task_cancelled_exception', 'the client went away')));
  try {
    return { status: 200, body: await running.result };
  } catch (error) {
    if (!(error instanceof ApiError) || error.type !== 'corrupt_index_exception') throw error;
    await engine.reportDamage(error);
    const failures = failuresOf(found.flatMap(({ metadata }) => engine.views.current.get(metadata.name) ?? []));
    const failed = failures.find(({ failure }) => failure.details.file === error.details.file);
    // Now the index is known to have failed, and the others can be searched without it. A large body has been given away.
    if (failed && typeof body === 'string') return searchWith(body, call, engine);
    throw failed ? ApiError.fromData(failed.failure) : error;
  }
}

function failuresOf(views: readonly IndexView[]): UnavailableIndex[] {
  return views.flatMap(({ metadata: { name, settings }, failure }) =>
    failure ? [{ name, shards: shardCountsOf(settings).primaries, failure }] : [],
  );
}
