import { illegalArgument } from '../../common/errors.ts';
import type { Segment } from '../../segment/segment.ts';
import { borrowBatch, returnBatches } from '../match/batch.ts';
import { NO_MATCH, type Matcher } from '../match/matcher.ts';
import type { Rescore } from '../match/rescored.ts';
import type { Evaluate } from './score-function.ts';

type Combine = (first: number, second: number) => number;

const sum: Combine = (a, b) => a + b;
const multiply: Combine = (a, b) => a * b;

/** How the results of the functions that apply to a document combine. */
export const SCORE_MODES: Readonly<Record<string, Combine>> = {
  multiply,
  sum,
  avg: sum,
  first: (first) => first,
  max: Math.max,
  min: Math.min,
};

/** How the query's score and the functions' result combine. */
export const BOOST_MODES: Readonly<Record<string, Combine>> = {
  multiply,
  replace: (_, result) => result,
  sum,
  avg: (score, result) => (score + result) / 2,
  max: Math.max,
  min: Math.min,
};

export interface FunctionModes {
  readonly scoreMode: string;
  readonly boostMode: string;
  readonly maxBoost: number;
  readonly minScore: number;
}

export interface SegmentFunction {
  readonly filter: Matcher;
  readonly weight: number;
  readonly evaluate: Evaluate | undefined;
}

/** Without `functions`, scores stay as they are. With an empty list, none of them applies in this segment. */
export function functionScorer(
  segment: Segment,
  functions: readonly SegmentFunction[] | undefined,
  { scoreMode, boostMode, maxBoost, minScore }: FunctionModes,
): Rescore {
  const [combine, boost] = [SCORE_MODES[scoreMode], BOOST_MODES[boostMode]];
  const isWeighed = combine === sum;
  return (batch, results) => {
    const { scores, count } = batch;
    const totals = borrowBatch().scores.fill(NO_MATCH, 0, count);
    const weights = borrowBatch().scores.fill(0, 0, count);
    for (const { filter, weight, evaluate } of functions ?? []) {
      filter.probe(batch, results);
      for (let i = 0; i < count; i++)
        results[i] = results[i] === NO_MATCH || (scoreMode === 'first' && totals[i] !== NO_MATCH) ? NO_MATCH : 1;
      evaluate?.(segment, batch, results);
      for (let i = 0; i < count; i++) {
        if (results[i] === NO_MATCH) continue;
        totals[i] = totals[i] === NO_MATCH ? results[i] * weight : combine(totals[i], results[i] * weight);
        weights[i] += weight;
      }
    }
    for (let i = 0; i < count; i++) {
      const isNeutral = isWeighed ? weights[i] === 0 : totals[i] === NO_MATCH;
      const result = isNeutral ? 1 : scoreMode === 'avg' ? totals[i] / weights[i] : totals[i];
      const score = Math.fround(functions ? boost(Math.fround(scores[i]), Math.min(result, maxBoost)) : scores[i]);
      if (!(score >= 0 && score < Infinity))
        throw illegalArgument(`[function_score] gave the invalid score [${score}]`);
      scores[i] = score >= minScore ? score : NO_MATCH;
    }
    returnBatches(2);
  };
}
