import type { Call, Reply } from '../backend/backend.ts';
import { noProgress, type ColdProgress, type ColdWork } from '../backend/cold-tier.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import { formatMillis } from '../backend/human.ts';
import { jsonReply } from '../backend/replies.ts';
import { ApiError } from '../common/errors.ts';
import type { JsonOutput } from '../json/value.ts';
import { Params } from '../request/params.ts';
import { readSetting } from '../settings/settings.ts';
import { archiveStageOf, recordsIn, type ColdRecord, type Stage } from './records.ts';

type Reported = ColdRecord & { readonly progress: ColdProgress };

const FREEZE_STAGES: readonly Stage[] = ['INIT', 'FAILURE', 'DONE', 'STARTED', 'ABORTED'];
/** A task of several indices has the first of these that any has. */
const PRECEDENCE: readonly Stage[] = ['STARTED', 'INIT', 'FAILURE', 'PARTIAL', 'ABORTED', 'DONE', 'OPENED', 'CLOSED'];

/** An index is reported as one shard. */
export async function freezeProgress(call: Call, host: FeatureHost): Promise<Reply> {
  const records = await recordsOf(call, host, ['freeze', 'unfreeze']);
  return jsonReply({
    stage: leadingOf(records).stage,
    shards_stats: new Map(FREEZE_STAGES.map((stage) => [stage, records.filter((each) => each.stage === stage).length])),
    indices: new Map(records.map((record) => [record.index, [renderShard(record)]])),
  });
}

export async function archiveProgress(call: Call, host: FeatureHost): Promise<Reply> {
  const records = await recordsOf(call, host, ['archive', 'restore']);
  const leading = leadingOf(records);
  const { work, task, startedAt } = leading;
  const sum = (name: keyof ColdProgress): number => records.reduce((total, { progress }) => total + progress[name], 0);
  return jsonReply({
    id: `${work}:${task}`,
    indices: records.map(({ index, uuid }) => ({ index_name: index, index_uuid: uuid })),
    stage: archiveStageOf(leading),
    type: work,
    node: readSetting(host.settings, 'node.name'),
    start: startedAt,
    time_in_millis: Math.max(...records.map(millisOf)),
    files: {
      total: sum('totalFiles'),
      success: sum('doneFiles'),
      incremental: sum('incrementalFiles'),
      bytes: work === 'restore' ? sum('doneBytes') : undefined,
      fail: sum('failedFiles'),
    },
    failure: leading.failure,
    restored_until: leading.restoredUntil,
  });
}

async function recordsOf(call: Call, host: FeatureHost, works: readonly ColdWork[]): Promise<Reported[]> {
  const params = new Params(call.params, call.url);
  const task = params.required('task');
  params.finish();
  const records = [...recordsIn(host.state).values()].filter((each) => each.task === task && works.includes(each.work));
  if (records.length === 0)
    throw new ApiError('resource_not_found_exception', `there is no task [${task}] to ${works.join(' or ')}`);
  return Promise.all(
    records.map(async (record) => {
      const live = record.stage === 'STARTED' ? await host.cold.progressOf(record) : undefined;
      return { ...record, progress: live ?? record.progress ?? noProgress() };
    }),
  );
}

function leadingOf(records: readonly Reported[]): Reported {
  return records.reduce((a, b) => (PRECEDENCE.indexOf(b.stage) < PRECEDENCE.indexOf(a.stage) ? b : a));
}

function millisOf({ startedAt, endedAt = Date.now() }: ColdRecord): number {
  return Math.max(0, endedAt - startedAt);
}

function renderShard(record: Reported): JsonOutput {
  const { task, index, uuid, stage, startedAt, endedAt = -1, failure = null, progress } = record;
  const { totalBytes, doneBytes, totalFiles, doneFiles, pauses, pausedNanos } = progress;
  const percent = (done: number, total: number): string =>
    `${total > 0 ? Math.floor((100 * done) / total) : stage === 'DONE' ? 100 : 0}.0%`;
  return {
    uuid: task,
    index: { name: index, index_id: uuid, shard: 0 },
    start_ms: startedAt,
    end_ms: endedAt,
    total_time: formatMillis(millisOf(record)),
    total_time_in_millis: millisOf(record),
    stage,
    failure,
    size: { total_bytes: totalBytes, finished_bytes: doneBytes, percent: percent(doneBytes, totalBytes) },
    file: { total_files: totalFiles, finished_files: doneFiles, percent: percent(doneFiles, totalFiles) },
    rate_limit: { paused_times: pauses, paused_nanos: Math.round(pausedNanos) },
  };
}
