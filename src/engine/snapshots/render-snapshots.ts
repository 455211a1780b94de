import { RawJson, type JsonOutputObject } from '../../json/value.ts';
import { readSetting } from '../../settings/settings.ts';
import { totalSizeOf } from '../../store/files.ts';
import type { FileRef } from '../../store/page-format.ts';
import type { Copying, Recovery } from './snapshot-work.ts';
import { filesIn, filesOfIndex, stateOf, type SavedIndex, type Snapshot } from './snapshot.ts';

export function shardsIn(indices: readonly SavedIndex[]): number {
  return indices.reduce(
    (sum, { manifest }) => sum + readSetting(manifest.metadata.settings, 'index.number_of_shards'),
    0,
  );
}

export function renderSnapshot(snapshot: Snapshot): JsonOutputObject {
  const { name, uuid, version, startedAt, endedAt, failure, metadata, indices, skipped } = snapshot;
  const successful = endedAt === undefined ? 0 : shardsIn(indices);
  return {
    snapshot: name,
    uuid,
    version,
    indices: indices.map(({ manifest }) => manifest.metadata.name),
    data_streams: snapshot.dataStreams.map(([stream]) => stream),
    include_global_state: snapshot.globalState !== undefined,
    metadata: metadata === undefined ? undefined : new RawJson(metadata),
    state: stateOf(snapshot),
    reason: failure,
    start_time: new Date(startedAt).toISOString(),
    start_time_in_millis: startedAt,
    end_time: new Date(endedAt ?? 0).toISOString(),
    end_time_in_millis: endedAt ?? 0,
    duration_in_millis: endedAt === undefined ? 0 : endedAt - startedAt,
    failures: skipped.map(({ index, reason }) => ({ index, shard_id: 0, reason, status: 'INTERNAL_SERVER_ERROR' })),
    shards: { total: successful + skipped.length, failed: skipped.length, successful },
  };
}

/** `copying` is set while it is being made. */
export function renderStatus(snapshot: Snapshot, repository: string, copying: Copying | undefined): JsonOutputObject {
  const { name, uuid, startedAt, endedAt = Date.now(), indices, checksums } = snapshot;
  const added = new Set(snapshot.added);
  const isDone = (index: SavedIndex): boolean => filesOfIndex(index).every((file) => file.name in checksums);
  const stats = (files: readonly FileRef[]): JsonOutputObject => ({
    incremental: countOf(files.filter((file) => added.has(file.name))),
    processed: copying && {
      file_count: files.filter((file) => added.has(file.name) && file.name in checksums).length,
      size_in_bytes: copiedOf(files, copying),
    },
    total: countOf(files),
    start_time_in_millis: startedAt,
    time_in_millis: endedAt - startedAt,
  });
  const shardStats = (some: readonly SavedIndex[], failed = 0): JsonOutputObject => {
    const [total, done] = [shardsIn(some), shardsIn(some.filter(isDone))];
    return { initializing: 0, started: total - done, finalizing: 0, done, failed, total: total + failed };
  };
  const byIndex = indices.map((index) => {
    const own = stats(filesOfIndex(index));
    const shards = { 0: { stage: isDone(index) ? 'DONE' : 'STARTED', stats: own } };
    return [index.manifest.metadata.name, { shards_stats: shardStats([index]), stats: own, shards }] as const;
  });
  return {
    snapshot: name,
    repository,
    uuid,
    state: stateOf(snapshot).replace('IN_PROGRESS', 'STARTED'),
    include_global_state: snapshot.globalState !== undefined,
    shards_stats: shardStats(indices, snapshot.skipped.length),
    stats: stats(filesIn(snapshot)),
    indices: new Map(byIndex),
  };
}

export function renderRecovery({ copying, source, files, startedAt, endedAt, failure }: Recovery): JsonOutputObject {
  const { size_in_bytes: total, file_count: count } = countOf(files);
  const [copied, whole] = [
    copiedOf(files, copying),
    files.filter(({ name, size }) => copying.bytes.get(name) === size).length,
  ];
  const percent = (part: number, all: number): string => `${(all === 0 ? 100 : (100 * part) / all).toFixed(1)}%`;
  const { repository, snapshot } = copying;
  return {
    id: 0,
    type: 'SNAPSHOT',
    stage: failure !== undefined ? 'FAILED' : endedAt === undefined ? 'INDEX' : 'DONE',
    reason: failure,
    primary: true,
    start_time_in_millis: startedAt,
    stop_time_in_millis: endedAt,
    total_time_in_millis: (endedAt ?? Date.now()) - startedAt,
    source: { repository: repository.name, snapshot: snapshot.name, version: snapshot.version, index: source },
    index: {
      size: { total_in_bytes: total, recovered_in_bytes: copied, percent: percent(copied, total) },
      files: { total: count, recovered: whole, percent: percent(whole, count) },
    },
  };
}

function countOf(files: readonly FileRef[]): { file_count: number; size_in_bytes: number } {
  return { file_count: files.length, size_in_bytes: totalSizeOf(files) };
}

function copiedOf(files: readonly FileRef[], { bytes }: Copying): number {
  return files.reduce((sum, { name }) => sum + (bytes.get(name) ?? 0), 0);
}
