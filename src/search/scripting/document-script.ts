import { performance } from 'node:perf_hooks';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { DataMiss, type Job } from '../../runtime/job.ts';
import { compileScript } from '../../script/compile.ts';
import type { ContextName } from '../../script/contexts.ts';
import { missingScript, type ScriptSpec, type StoredScripts } from '../../script/script-spec.ts';
import type { CompiledScript } from '../../script/script.ts';
import type { Value } from '../../script/values.ts';
import { WINDOW_SHIFT, WINDOW_SIZE } from '../../segment/format.ts';
import type { Segment } from '../../segment/segment.ts';
import type { SearchableIndex } from '../searchable-index.ts';
import { SegmentDocument } from './segment-document.ts';

/** A `PlanContext` is one. */
export interface ScriptSetting {
  readonly index: SearchableIndex;
  readonly job: Job;
  readonly now: number;
  readonly surroundings: { readonly storedScripts: StoredScripts };
  readonly nestedPath?: string;
}

/** Runs a script for a document. It is part of a repeatable step. */
export type RunOnDocument = (doc: number, score: number) => Value;

export const STEPS_BETWEEN_LOOKS_AT_THE_CLOCK = 2 ** 13;
/** A window that takes no longer is finished without a break. */
const QUICK_WINDOW_MILLIS = 3;
const MAX_TEXT_LENGTH = 32_766;
const MOST_SLOW_WINDOWS = 16;
const BYTES_PER_RESULT = 48;

export function bindScript(spec: ScriptSpec, context: ContextName, setting: ScriptSetting): DocumentScript {
  const { index, job, now, surroundings, nestedPath } = setting;
  // The search is at fault, and not the address that it was sent to.
  if (spec.id !== undefined && !surroundings.storedScripts.has(spec.id))
    throw new ApiError('resource_not_found_exception', missingScript(spec.id).message, { status: 400 });
  const document = new SegmentDocument(index, now, job, nestedPath);
  return new DocumentScript(
    compileScript(spec, context, surroundings.storedScripts, document.extraParams),
    document,
    job,
  );
}

/** A script that runs on the documents of one index. */
export class DocumentScript {
  readonly usesScore: boolean;
  private readonly bySegment = new Map<Segment, RunOnDocument>();

  constructor(
    private readonly script: CompiledScript,
    private readonly document: SegmentDocument,
    private readonly job: Job,
  ) {
    this.usesScore = script.uses('_score');
  }

  /** For a step that visits one document. The result may be a list that the next run reuses. */
  runOn(segment: Segment, doc: number, score: number, value: Value = null): Value {
    this.document.moveTo(segment, doc);
    return this.script.run(this.document, Math.fround(score), value);
  }

  /** The work of the last run, in steps. */
  get cost(): number {
    return this.script.steps + (this.document.sourceBytes >> 1);
  }

  /** For steps that visit whole windows. */
  in(segment: Segment): RunOnDocument {
    const run = this.bySegment.get(segment) ?? this.withBreaks(segment);
    this.bySegment.set(segment, run);
    return run;
  }

  /**
   * A slow script would keep the thread for a whole window. So it breaks off the step as a missing page does,
   * and remembers that window's results, which lets each repetition of the step get further.
   */
  private withBreaks(segment: Segment): RunOnDocument {
    const { job } = this;
    const slowWindows = new Map<number, (Value | undefined)[]>();
    let results: (Value | undefined)[] | undefined;
    let [window, steps, slowFrom] = [-1, 0, 0];
    return (doc, score) => {
      if (doc >> WINDOW_SHIFT !== window) {
        window = doc >> WINDOW_SHIFT;
        results = slowWindows.get(window);
        steps = slowFrom = 0;
      }
      let result = results?.[doc % WINDOW_SIZE];
      if (result !== undefined) return result;
      result = this.runOn(segment, doc, score);
      steps += this.cost;
      if (typeof result === 'string' && result.length > MAX_TEXT_LENGTH)
        throw illegalArgument(`a script gave a text of more than ${MAX_TEXT_LENGTH} characters for a document`);
      if (results) results[doc % WINDOW_SIZE] = result;
      if (steps < STEPS_BETWEEN_LOOKS_AT_THE_CLOCK) return result;
      steps = 0;
      const now = performance.now();
      if (now < (slowFrom ||= now + QUICK_WINDOW_MILLIS) || !job.sliceIsOver()) return result;
      if (!results) {
        if (slowWindows.size < MOST_SLOW_WINDOWS) job.charge(WINDOW_SIZE * BYTES_PER_RESULT);
        else slowWindows.delete(slowWindows.keys().next().value as number);
        slowWindows.set(window, (results = new Array<Value | undefined>(WINDOW_SIZE)));
        results[doc % WINDOW_SIZE] = result;
      }
      throw new DataMiss(Promise.resolve());
    };
  }
}
