import { performance } from 'node:perf_hooks';
import { measuredReply } from '../../backend/human.ts';
import { validationFailed } from '../../common/errors.ts';
import { RawJson, type JsonOutput, type JsonOutputObject } from '../../json/value.ts';
import { packBody } from '../../request/bodies.ts';
import { Params } from '../../request/params.ts';
import { ask } from '../own-calls.ts';
import type { Progress, RunningTask } from '../registry.ts';
import type { TaskAction, TaskParts } from '../task-parts.ts';
import type { JobKind, Plan } from './plan.ts';
import { checkAllowed } from './remote-scrolls.ts';
import { SliceWorker, type Share } from './slice-worker.ts';
import { renderStatus, sumOf, type Status } from './status.ts';

const ACTION_NAMES: Readonly<Record<JobKind, string>> = {
  reindex: 'indices:data/write/reindex',
  updateByQuery: 'indices:data/write/update/byquery',
  deleteByQuery: 'indices:data/write/delete/byquery',
};
const MOST_AUTOMATIC_SLICES = 20;
const NO_INDEX = '*,-*';

/** `_reindex`, `_update_by_query` and `_delete_by_query`. As in OpenSearch, a job goes on when its client has gone. */
export const runByQuery: TaskAction = async (call, parts) => {
  const { below, host, registry, results, thread } = parts;
  const kind = call.action as JobKind;
  const body = packBody(await call.readBody());
  const order = { kind, params: call.params, url: call.url, body, storedScripts: host.state.scripts };
  const plan = await thread.channel.request('plan', order).result;
  const { reading, description } = plan;
  if (reading.remote) checkAllowed(reading.remote, host.settings);
  else if (!plan.waits) {
    // A search that cannot be parsed is refused now, and not in a result that nobody may look at.
    const params = { ...reading.params, index: NO_INDEX, allow_no_indices: 'true', size: '0' };
    await ask(below, { action: 'search', params, body: reading.body, url: call.url }).result;
  }

  const task = registry.start({ action: ACTION_NAMES[kind], isCancellable: true, describe: () => description }, call);
  const job = new Job(plan, task, parts);
  task.progress = job;
  if (!plan.waits)
    return results.detach(
      task,
      job.run().then(() => job.response()),
    );
  await registry.endWith(task, job.run());
  return measuredReply(job.response(kind), new Params(call.params, call.url), job.httpStatus);
};

/** A job is its slices. If there are several, each is a task of its own. */
class Job implements Progress {
  private readonly started = performance.now();
  private workers: SliceWorker[] = [];
  private requestsPerSecond: number;

  constructor(
    private readonly plan: Plan,
    private readonly task: RunningTask,
    private readonly parts: TaskParts,
  ) {
    this.requestsPerSecond = plan.requestsPerSecond;
  }

  get httpStatus(): number {
    const statuses = this.workers.flatMap(({ failures, timedOut }) => [
      timedOut ? 408 : 200,
      ...failures.map(({ status }) => status),
    ]);
    return statuses.reduce((worst, status) => Math.max(worst, status), 200);
  }

  async run(): Promise<void> {
    const { plan, task, parts } = this;
    const count = await this.prepare();
    if (count === 1) {
      const share = { slice: plan.reading.slice, maxDocs: plan.maxDocs, requestsPerSecond: this.requestsPerSecond };
      this.workers = [new SliceWorker(plan, share, task, parts)];
      await this.workers[0].run();
    } else {
      this.workers = Array.from({ length: count }, (_, id) => this.startSlice(id, count));
      const ends = await Promise.allSettled(
        this.workers.map((worker) => parts.registry.endWith(worker.task, worker.run())),
      );
      for (const end of ends) if (end.status === 'rejected') throw end.reason;
    }
    // Whoever polls for the result must not take a job that the server cut short for one that is done.
    if (task.cancellation?.error.type === 'node_closed_exception') throw task.cancellation.error;
    if (plan.refreshes && !task.cancellation) await this.refresh();
  }

  status(kind?: JobKind): JsonOutputObject {
    const slices = this.workers.map(({ status }) => status);
    if (slices.length === 1) return renderStatus(slices[0], kind);
    const waits = slices.map(({ throttledUntilMillis }) => throttledUntilMillis).filter(Boolean);
    const whole: Status = {
      counters: sumOf(slices.map(({ counters }) => counters)),
      throttledMillis: slices.reduce((sum, { throttledMillis }) => sum + throttledMillis, 0),
      throttledUntilMillis: waits.length > 0 ? Math.min(...waits) : 0,
      requestsPerSecond: this.requestsPerSecond,
      cancelledFor: this.task.cancellation?.reason,
      slices: slices.length > 0 ? slices : undefined,
    };
    return renderStatus(whole, kind);
  }

  response(kind?: JobKind): JsonOutput {
    return {
      took: Math.floor(performance.now() - this.started),
      timed_out: this.workers.some(({ timedOut }) => timedOut),
      ...this.status(kind),
      failures: this.workers.flatMap(({ failures }) => failures.map(({ json }) => new RawJson(json))),
    };
  }

  rethrottle(requestsPerSecond: number): void {
    this.requestsPerSecond = requestsPerSecond;
    const running = this.workers.filter(({ isStopped }) => !isStopped);
    for (const { throttle } of running) throttle.setRate(requestsPerSecond / running.length);
  }

  /** Looks at the indices to be read, where that matters, and returns the number of slices. */
  private async prepare(): Promise<number> {
    const { below, host, thread } = this.parts;
    const { reading, writing, slices, maxDocs } = this.plan;
    if (reading.remote) return 1;
    if (slices !== 'auto' && !writing.destination) return slices;
    const { index, expand_wildcards = 'open', ignore_unavailable = 'false' } = reading.params;
    const params = { index, expand_wildcards, ignore_unavailable, flat_settings: 'true' };
    const settings = await ask(below, { action: 'indices.getSettings', params }).result;
    const shardCounts = await thread.channel.request('shardCounts', settings).result;
    const target = writing.destination && (await host.writeTargetOf(writing.destination.index)).index;
    if (target !== undefined && shardCounts.has(target))
      throw validationFailed(`reindex cannot write into an index its reading from [${target}]`);
    if (slices !== 'auto') return slices;
    return shardCounts.size === 0 ? 1 : Math.min(MOST_AUTOMATIC_SLICES, maxDocs, ...shardCounts.values());
  }

  private startSlice(id: number, count: number): SliceWorker {
    const { plan, task: parent, parts } = this;
    const share: Share = {
      slice: { id, json: `{"id":${id},"max":${count}}` },
      maxDocs: Math.ceil((plan.maxDocs - id) / count),
      requestsPerSecond: this.requestsPerSecond / count,
    };
    const task = parts.registry.start(parent.kind, parent.call, parent);
    parent.onCancelled((error) => task.cancel(parent.cancellation?.reason ?? error.message, error));
    const worker = new SliceWorker(plan, share, task, parts);
    task.progress = { status: () => renderStatus(worker.status), rethrottle: (rate) => worker.throttle.setRate(rate) };
    return worker;
  }

  private async refresh(): Promise<void> {
    const indices = new Set(this.workers.flatMap(({ writtenIndices }) => [...writtenIndices]));
    const params = { index: [...indices].join(','), ignore_unavailable: 'true' };
    if (indices.size > 0) await ask(this.parts.below, { action: 'indices.refresh', params }).result;
  }
}
