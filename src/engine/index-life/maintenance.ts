import { jsonReply } from '../../backend/replies.ts';
import { ApiError, illegalArgument, validationFailed } from '../../common/errors.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';
import { renderCause } from '../../json/error-body.ts';
import { waitFor, type Task } from '../../runtime/job.ts';
import type { Resolution } from '../names/resolve.ts';
import type { ThreadReply } from '../protocol.ts';
import { shardCountsOf, summarizeShards } from '../shard-counts.ts';
import { targetsOf } from '../write-thread/administration.ts';
import type { CatalogEntry } from '../write-thread/catalog-entry.ts';
import type { WriteAction } from '../write-thread/write-action.ts';

const OPEN: Resolution = { refusesClosed: true };

export const refresh: WriteAction = (call) => broadcast(targetsOf(call, OPEN), (writer) => writer.refresh());

export const flush: WriteAction = (call) => {
  const [isForced, waits] = [call.params.boolean('force'), call.params.boolean('wait_if_ongoing')];
  if (isForced && waits === false) throw validationFailed('wait_if_ongoing must be true for a force flush');
  return broadcast(targetsOf(call, OPEN), (writer) => writer.commit());
};

export const forceMerge: WriteAction = (call) => {
  const { params } = call;
  const given = params.integer('max_num_segments') ?? -1;
  const onlyExpungeDeletes = params.boolean('only_expunge_deletes') ?? false;
  const commits = params.boolean('flush') ?? true;
  if (given < 1 && given !== -1) throw illegalArgument(`[max_num_segments] must be at least 1, got [${given}]`);
  // As in OpenSearch, expunging wins when both are asked for.
  const maxSegments = given === -1 || onlyExpungeDeletes ? undefined : given;
  params.boolean('primary_only');
  return broadcast(targetsOf(call, { ...OPEN, access: 'writeMetadata' }), async (writer) => {
    await writer.forceMerge({ maxSegments, onlyExpungeDeletes });
    if (commits) await writer.commit();
  });
};

/** The page cache is shared and keeps itself within its size, and there is no other, so there is nothing to clear. */
export const clearCache: WriteAction = (call) => {
  for (const name of ['query', 'request', 'fielddata', 'file']) call.params.boolean(name);
  call.params.accept('fields');
  return broadcast(targetsOf(call, { ...OPEN, access: 'readMetadata' }), () => undefined);
};

/** Does something to each index. One that fails is reported among the shards, unless they all do. */
function* broadcast(
  entries: readonly CatalogEntry[],
  action: (writer: IndexWriter) => Promise<void> | void,
): Task<ThreadReply> {
  const succeeded: IndexWriter[] = [];
  const failed: { entry: CatalogEntry; error: ApiError }[] = [];
  for (const entry of entries) {
    try {
      const { writer } = entry;
      yield* waitFor(Promise.resolve(action(writer)));
      succeeded.push(writer);
    } catch (error) {
      failed.push({ entry, error: ApiError.from(error) });
    }
  }
  if (failed.length > 0 && succeeded.length === 0) throw failed[0].error;
  const shards = summarizeShards(succeeded.map(({ metadata }) => metadata.settings));
  for (const { entry } of failed) {
    const { primaries } = shardCountsOf(entry.metadata.settings);
    shards.total += primaries;
    shards.failed += primaries;
  }
  const failures = failed.map(({ entry, error }) => ({ shard: 0, index: entry.name, reason: renderCause(error) }));
  return jsonReply({ _shards: { ...shards, failures: failures.length > 0 ? failures : undefined } });
}
