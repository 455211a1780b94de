import type { Json } from '../../json/value.ts';
import type { Segment } from '../../segment/segment.ts';
import type { Batch } from '../match/batch.ts';
import type { PlanContext } from '../plan/plan.ts';

/**
 * Sets `results[i]` for the batch's document `i`, where it is not `NO_MATCH` already.
 * It is part of a repeatable step.
 */
export type Evaluate = (segment: Segment, batch: Batch, results: Float64Array) => void;

/** One kind of function of `function_score`. Its options are plain data. */
export interface ScoreFunctionType<Options> {
  parse(body: Json, name: string): Options;
  bind(options: Options, context: PlanContext): Evaluate;
}
