import type { Call } from '../../backend/backend.ts';
import { jsonReply } from '../../backend/replies.ts';
import { readSmallBody } from '../../backend/small-body.ts';
import { validationFailed } from '../../common/errors.ts';
import type { JsonOutputObject } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import type { Hold } from '../held-views.ts';
import type { PointInTimeState } from '../protocol.ts';
import { summarizeShards } from '../shard-counts.ts';
import type { EngineParts, MainAction } from './engine-parts.ts';
import { findIndices } from './run-search.ts';

// OpenSearch and Elasticsearch have routes and replies of their own for the same thing.

export const createPointInTime: MainAction = async (call, engine) => {
  const hold = await open(call, engine, { breaksTies: false });
  return jsonReply({ pit_id: hold.id, _shards: shardsOf(hold), creation_time: hold.createdAt });
};

export const openPointInTime: MainAction = async (call, engine) => {
  const hold = await open(call, engine, { breaksTies: true });
  return jsonReply({ id: hold.id, _shards: shardsOf(hold) });
};

export const listPointsInTime: MainAction = ({ params, url }, { pointsInTime }) => {
  new Params(params, url).finish();
  const pits = pointsInTime
    .all()
    .map((hold) => ({ pit_id: hold.id, creation_time: hold.createdAt, keep_alive: hold.keepAliveMillis }));
  return jsonReply({ pits });
};

export const deletePointsInTime: MainAction = async (call, { pointsInTime }) => {
  const isAll = call.action === 'pointInTime.deleteAll';
  const ids = isAll ? pointsInTime.all().map(({ id }) => id) : await readIds(call, 'pit_id');
  // One that was closed already is no less gone.
  for (const id of ids) pointsInTime.close(id);
  return jsonReply({ pits: ids.map((id) => ({ successful: true, pit_id: id })) });
};

export const closePointInTime: MainAction = async (call, { pointsInTime }) => {
  const freed = (await readIds(call, 'id')).filter((id) => pointsInTime.close(id)).length;
  return jsonReply({ succeeded: true, num_freed: freed }, freed > 0 ? 200 : 404);
};

/** A point in time must see everything, so an index that has failed fails it. */
async function open(call: Call, engine: EngineParts, state: PointInTimeState): Promise<Hold<PointInTimeState>> {
  (await readSmallBody(call)).finish(['index_filter']);
  const params = new Params({ ...call.params, allow_partial_search_results: 'false' }, call.url);
  const keepAlive = params.duration('keep_alive');
  const { views, aliasFilters } = findIndices(params, engine);
  params.accept('preference', 'routing', 'allow_partial_pit_creation', 'allow_partial_search_results');
  params.finish();
  if (keepAlive === undefined) throw validationFailed('keep alive not specified');
  return engine.pointsInTime.open(views, keepAlive, { ...state, aliasFilters });
}

async function readIds(call: Call, member: string): Promise<string[]> {
  new Params(call.params, call.url).finish();
  const members = await readSmallBody(call);
  const ids = members.strings(member) ?? [];
  members.finish();
  if (ids.length === 0) throw validationFailed('no pit ids specified');
  return ids;
}

function shardsOf({ views }: Hold<PointInTimeState>): JsonOutputObject {
  const { successful } = summarizeShards(views.map(({ metadata }) => metadata.settings));
  return { total: successful, successful, skipped: 0, failed: 0 };
}
