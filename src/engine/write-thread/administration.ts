import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { isJsonObject, type Json, type JsonObject } from '../../json/value.ts';
import { optionalJson } from '../../request/bodies.ts';
import type { Params } from '../../request/params.ts';
import { waitFor } from '../../runtime/job.ts';
import { readSetting } from '../../settings/settings.ts';
import { checkClusterBlocks, checkIndexBlocks } from '../names/access.ts';
import { resolveIndices, type Resolution } from '../names/resolve.ts';
import type { ThreadReply } from '../protocol.ts';
import type { CatalogEntry } from './catalog-entry.ts';
import type { WriteAction, WriteCall } from './write-action.ts';

export const ACKNOWLEDGED = jsonReply({ acknowledged: true });
/** Mappings and settings are parsed whole, on the thread that all writes share. */
const LARGEST_BODY = 10 * 1024 * 1024;
/** Deleting an index waits this long for its searches to end, so that its space is usually free when it is answered. */
const REMOVAL_WAIT_MILLIS = 1000;

/** An action that takes a turn of the catalog. */
export function inTurn(change: (call: WriteCall) => Promise<ThreadReply>): WriteAction {
  return (call) => waitFor(call.catalog.inTurn(() => change(call)));
}

/** An action that waits for a store, and so takes no turn of the catalog. */
export function outsideTurns(run: (call: WriteCall) => Promise<ThreadReply>): WriteAction {
  return (call) => waitFor(run(call));
}

/** Like `inTurn`, and refused while the node is read-only. */
export function metadataChange(change: (call: WriteCall) => Promise<ThreadReply>): WriteAction {
  return inTurn((call) => {
    checkClusterBlocks(call.catalog.settings, 'writeMetadata');
    return change(call);
  });
}

/** An action that deletes the indices which `choose` returns, in their order. */
export function deletion(choose: (call: WriteCall) => readonly CatalogEntry[]): WriteAction {
  return function* (call) {
    const { catalog } = call;
    checkClusterBlocks(catalog.settings, 'delete');
    const { freed } = yield* waitFor(
      catalog.inTurn(() => {
        const entries = choose(call);
        // The blocks of an index that has failed could never be lifted.
        for (const { metadata, hasFailed } of entries) if (!hasFailed) checkIndexBlocks(metadata, 'delete');
        return catalog.delete(entries);
      }),
    );
    yield Promise.race([freed, new Promise((resolve) => setTimeout(resolve, REMOVAL_WAIT_MILLIS).unref())]);
    return ACKNOWLEDGED;
  };
}

/** The indices that a call names. Its own parameters must have been read. */
export function targetsOf({ params, catalog }: WriteCall, route: Resolution): CatalogEntry[] {
  const entries = resolveIndices(params, catalog.names, route);
  finishParams(params);
  return entries;
}

export function finishParams(params: Params): void {
  params.accept(...CLUSTER_TIMEOUTS);
  params.finish();
}

export function checkDestructive({ catalog }: WriteCall, items: readonly string[]): void {
  if (!readSetting(catalog.settings, 'action.destructive_requires_name')) return;
  if (items.length === 0 || items.some((item) => item === '_all' || item.includes('*')))
    throw illegalArgument('Wildcard expressions or all indices are not allowed');
}

export function objectBody({ body }: WriteCall): JsonObject | undefined {
  if (body.length > LARGEST_BODY)
    throw illegalArgument(`mappings and settings may be at most [${LARGEST_BODY}] bytes long`);
  let json: Json | undefined;
  try {
    json = optionalJson(body);
  } catch (error) {
    const cause = ApiError.from(error);
    throw new ApiError('parse_exception', `Failed to parse content to map: ${cause.message}`, { cause });
  }
  if (json === undefined || isJsonObject(json)) return json;
  throw new ApiError('parse_exception', 'the request body must be an object');
}

export function requiredObjectBody(call: WriteCall): JsonObject {
  const json = objectBody(call);
  if (!json) throw new ApiError('parse_exception', 'request body is required');
  return json;
}
