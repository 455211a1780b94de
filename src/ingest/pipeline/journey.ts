import { performance } from 'node:perf_hooks';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { IngestDocument } from './document.ts';
import type { Pipeline, Step } from './processor.ts';
import { pause, sliceIsOver } from './slices.ts';

/** Pipelines that call each other can multiply their work without end. */
const MAX_MILLIS = 10_000;
const MAX_NESTED_PIPELINES = 100;
const FAILURE_FIELDS = ['message', 'processor_type', 'processor_tag', 'pipeline'].map((name) => `on_failure_${name}`);

/** Is told what each processor does to a document. */
export interface Observer {
  skipped(step: Step): void;
  started(step: Step): void;
  ended(step: Step, error: ApiError | undefined): void;
}

/** Takes one document through pipelines. */
export class Journey {
  /** The ids of the pipelines that it is in, outermost first. */
  private readonly pipelines: string[] = [];
  /** Where the latest error began. */
  private origin: { error: ApiError; step: Step; pipeline: string | undefined } | undefined;

  constructor(
    private readonly doc: IngestDocument,
    /** A simulated document leaves the statistics alone. */
    private readonly isCounted: boolean,
    private observer?: Observer,
  ) {}

  async runPipeline({ id, steps, onFailure, counts }: Pipeline): Promise<void> {
    const { doc, pipelines } = this;
    if (pipelines.includes(id)) throw new ApiError('illegal_state_exception', `Cycle detected for pipeline: ${id}`);
    if (pipelines.length >= MAX_NESTED_PIPELINES)
      throw illegalArgument(`pipelines may be nested at most [${MAX_NESTED_PIPELINES}] deep`);
    const before = doc.millis;
    let hasFailed = true;
    pipelines.push(id);
    doc.ingest.set('pipeline', id);
    if (this.isCounted) counts.current++;
    try {
      await (onFailure ? this.runSteps(steps).catch((error) => this.recover(error, onFailure)) : this.runSteps(steps));
      hasFailed = false;
    } finally {
      if (this.isCounted) counts.end(doc.millis - before, hasFailed);
      pipelines.pop();
      if (pipelines.length > 0) doc.ingest.set('pipeline', pipelines[pipelines.length - 1]);
      else doc.ingest.delete('pipeline');
    }
  }

  /** Runs steps that count as a part of the processor that holds them, for the observer and in failures. */
  async runWithin(steps: readonly Step[]): Promise<void> {
    const { observer } = this;
    this.observer = undefined;
    try {
      await this.runSteps(steps);
    } finally {
      this.observer = observer;
      this.origin = undefined;
    }
  }

  private async runSteps(steps: readonly Step[]): Promise<void> {
    const { doc } = this;
    for (let i = 0; i < steps.length && !doc.isDropped; i++) {
      const step = steps[i];
      let started = performance.now();
      if (sliceIsOver(started)) started = await pause();
      const before = doc.millis;
      if (!this.admits(step)) {
        doc.millis += performance.now() - started;
        continue;
      }

      let error: ApiError | undefined;
      if (this.isCounted) step.counts.current++;
      this.observer?.started(step);
      try {
        let pending;
        try {
          pending = step.processor(doc, this);
        } finally {
          // Steps within this one have added their own time already.
          doc.millis = Math.max(doc.millis, before + performance.now() - started);
        }
        if (pending) await pending;
      } catch (thrown) {
        error = this.blame(step, thrown);
      }
      if (this.isCounted) step.counts.end(doc.millis - before, error !== undefined);
      this.observer?.ended(step, error);

      if (!error || step.ignoresFailure) continue;
      if (!step.onFailure) throw error;
      await this.recover(error, step.onFailure);
    }
  }

  /** What fails here is not the processor's own failure, so its `on_failure` does not apply. */
  private admits(step: Step): boolean {
    try {
      if (this.doc.millis > MAX_MILLIS)
        throw illegalArgument(`pipelines may work on a document for at most [${MAX_MILLIS}] ms`);
      if (!step.condition || step.condition.holdsFor(this.doc)) return true;
    } catch (thrown) {
      throw this.blame(step, thrown);
    }
    this.observer?.skipped(step);
    return false;
  }

  private blame(step: Step, thrown: unknown): ApiError {
    const error = ApiError.from(thrown);
    const pipeline = this.pipelines.length > 1 ? this.pipelines.at(-1) : undefined;
    if (this.origin?.error !== error) this.origin = { error, step, pipeline };
    return error;
  }

  private async recover(thrown: unknown, steps: readonly Step[]): Promise<void> {
    const { ingest } = this.doc;
    let cause = ApiError.from(thrown);
    while (cause.cause) cause = cause.cause;
    ingest.set('on_failure_message', cause.message);
    ingest.set('on_failure_processor_type', this.origin?.step.type ?? null);
    ingest.set('on_failure_processor_tag', this.origin?.step.tag ?? null);
    if (this.origin?.pipeline !== undefined) ingest.set('on_failure_pipeline', this.origin.pipeline);
    try {
      await this.runSteps(steps);
    } finally {
      for (const name of FAILURE_FIELDS) ingest.delete(name);
    }
  }
}
