import { performance } from 'node:perf_hooks';
import type { JsonOutput } from '../../json/value.ts';
import type { Task } from '../../runtime/job.ts';
import type { Collector, PathCounts } from './aggregator.ts';

/** What `profile` tells of one aggregation: how long it collected, with those inside it, and in which ways. */
export class NodeProfile {
  readonly paths: PathCounts = { runs: 0, search: 0, summaries: 0 };
  children: readonly NodeProfile[] = [];
  private scanned = 0;
  private millis = 0;

  constructor(
    private readonly name: string,
    private readonly type: string,
  ) {}

  watch<Partial>(collector: Collector<Partial>): Collector<Partial> {
    return {
      looksUp: collector.looksUp,
      prepare: (batch, isUndivided) => this.time(() => collector.prepare(batch, isUndivided)),
      collect: (rows) => {
        this.scanned += rows.count;
        this.time(() => collector.collect(rows));
      },
      takeSpans: (spans) => {
        const task = collector.takeSpans?.(spans);
        return task && this.timeTask(task);
      },
      finish: () => this.timeTask(collector.finish()),
    };
  }

  render(): JsonOutput {
    const nanos = Math.round(this.millis * 1e6);
    return {
      type: this.type,
      description: this.name,
      time_in_nanos: nanos,
      breakdown: { collect: nanos },
      debug: { documents_by_path: { ...this.paths, scan: this.scanned } },
      children: this.children.length > 0 ? this.children.map((child) => child.render()) : undefined,
    };
  }

  private time<T>(work: () => T): T {
    const started = performance.now();
    try {
      return work();
    } finally {
      this.millis += performance.now() - started;
    }
  }

  private *timeTask<T>(task: Task<T>): Task<T> {
    const started = performance.now();
    const result = yield* task;
    this.millis += performance.now() - started;
    return result;
  }
}
