import { ApiError } from '../../../common/errors.ts';
import type { Long } from '../../../common/long.ts';
import { DataMiss } from '../../../runtime/job.ts';
import { allocate } from '../../../runtime/memory.ts';
import type { ScriptSpec } from '../../../script/script-spec.ts';
import type { Value } from '../../../script/values.ts';
import { WINDOW_SIZE } from '../../../segment/format.ts';
import type { Batch } from '../../match/batch.ts';
import type { PlanContext } from '../../plan/plan.ts';
import { bindScript, STEPS_BETWEEN_LOOKS_AT_THE_CLOCK, type DocumentScript } from '../../scripting/document-script.ts';
import type { Scope } from '../aggregator.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { ComputedReader, type ValueRange } from './computed-reader.ts';
import type { ValueReader } from './value-reader.ts';

const STEPS_PER_FAILURE = 2000;
const STEPS_PER_RESULT = 8;
/** A script that has run away is not tried on the other documents. */
const COSTLY_FAILURE = 2 ** 17;

/** An aggregation's script, in each index. Making one compiles it. */
export class SourceScript {
  private readonly byContext = new Map<PlanContext, DocumentScript>();

  constructor(
    private readonly spec: ScriptSpec,
    private readonly scope: Scope,
  ) {
    if (scope.contexts.length > 0 && this.in(scope.contexts[0]).usesScore) scope.askForScores();
  }

  in(context: PlanContext): DocumentScript {
    const { index, job, now, surroundings } = context;
    const setting = { index, job, now, surroundings, nestedPath: this.scope.nestedPath };
    const script = this.byContext.get(context) ?? bindScript(this.spec, 'aggs', setting);
    this.byContext.set(context, script);
    return script;
  }
}

/** How the values of one segment come about. */
export interface Derivation {
  /** Without one, each value of the input is its own result. */
  readonly script: DocumentScript | undefined;
  /** With one, the script runs for each of its values, as `_value`. Without, it runs once for each document. */
  readonly input?: { readonly reader: ValueReader; valueOf(value: number, residual: number): Value };
  readonly range: ValueRange;
  readonly standIn: Long | undefined;
  /** Adds the number that stands for a result, which is not null. */
  take(result: NonNullable<Value>, values: ComputedReader): void;
}

/** A slow script breaks off the step as a missing page does. Loading the same documents again goes on from there. */
export class ScriptedReader extends ComputedReader {
  private readonly docs: Int32Array;
  private batchSize = 0;
  private runsDone = 0;

  constructor(
    private readonly derivation: Derivation,
    private readonly scope: SegmentScope,
  ) {
    super(scope, derivation.range, derivation.standIn);
    this.docs = allocate(scope, Int32Array, WINDOW_SIZE);
  }

  override load(batch: Batch): void {
    if (!this.holds(batch)) {
      this.docs.set(batch.docs.subarray(0, batch.count));
      this.batchSize = batch.count;
      this.runsDone = 0;
      this.begin(batch.count);
    }
    const input = this.derivation.input?.reader;
    input?.load(batch);
    for (let steps = 0; this.row < batch.count; this.endDocument()) {
      const lastRun = input?.starts ? input.starts[this.row + 1] : this.row + 1;
      while (this.runsDone < lastRun) {
        steps += this.run(batch.scores[this.row]);
        this.runsDone++;
        if (steps < STEPS_BETWEEN_LOOKS_AT_THE_CLOCK) continue;
        if (this.scope.job.sliceIsOver()) throw new DataMiss(Promise.resolve());
        steps = 0;
      }
    }
    this.end();
  }

  private holds({ docs, count }: Batch): boolean {
    if (count !== this.batchSize) return false;
    for (let i = 0; i < count; i++) if (docs[i] !== this.docs[i]) return false;
    return true;
  }

  /** Returns what it has cost. A failure waits for `check`, since a filter above may leave the document out. */
  private run(score: number): number {
    const { derivation, row, runsDone, count } = this;
    const { script, input } = derivation;
    try {
      const value = input?.valueOf(input.reader.values[runsDone], input.reader.residuals?.[runsDone] ?? 0) ?? null;
      const result = script ? script.runOn(this.scope.segment, this.docs[row], score, value) : value;
      if (Array.isArray(result) || result instanceof Set) {
        for (const item of result) if (item !== null) derivation.take(item, this);
      } else if (result !== null) {
        derivation.take(result, this);
      }
      return (script?.cost ?? 0) + STEPS_PER_RESULT * (this.count - count);
    } catch (error) {
      const cost = script?.cost ?? 0;
      if (!(error instanceof ApiError) || error.status !== 400 || cost >= COSTLY_FAILURE) throw error;
      (this.failures ??= new Map()).set(row, error);
      return cost + STEPS_PER_FAILURE;
    }
  }
}
