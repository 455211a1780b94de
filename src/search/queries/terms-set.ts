import { illegalArgument } from '../../common/errors.ts';
import { isJsonScalar, type JsonScalar } from '../../json/value.ts';
import type { Task } from '../../runtime/job.ts';
import { parseValue, stringifyValue } from '../../script/json-values.ts';
import { parseScript, type ScriptSpec } from '../../script/script-spec.ts';
import { numberOf, type ValueMap } from '../../script/values.ts';
import type { Segment } from '../../segment/segment.ts';
import { ofValues } from '../functions/document-values.ts';
import { rescoredPlan } from '../functions/rescored-plan.ts';
import type { Evaluate } from '../functions/score-function.ts';
import { borrowBatch, returnBatches } from '../match/batch.ts';
import { ANY_SUMMED } from '../match/disjunction.ts';
import { NO_MATCH } from '../match/matcher.ts';
import type { Rescore } from '../match/rescored.ts';
import { combine, matchersOf } from '../plan/compound-plans.ts';
import { noDocs, type Plan, type PlanContext } from '../plan/plan.ts';
import { numberColumnField, valuePlan } from '../plan/value-plans.ts';
import { bindScript } from '../scripting/document-script.ts';
import { finishQuery, parsingError, readFieldQuery, type QueryNode, type QueryType } from './query-type.ts';

export interface TermsSetQuery extends QueryNode<'terms_set'> {
  readonly field: string;
  readonly values: readonly JsonScalar[];
  /** Holds, for each document, how many of the values it must have. */
  readonly countField: string | undefined;
  readonly countScript: ScriptSpec | undefined;
}

export const termsSetQuery: QueryType<TermsSetQuery> = {
  parse(body) {
    const { field, members } = readFieldQuery(body, 'terms_set');
    const values = members.any('terms') ?? [];
    if (!Array.isArray(values) || !values.every(isJsonScalar))
      throw parsingError('[terms_set] terms must be an array of values');
    const countField = members.string('minimum_should_match_field');
    const script = members.any('minimum_should_match_script');
    if (script !== undefined && countField !== undefined)
      throw illegalArgument('A field has already been specified. Cannot specify both a field and script');
    const countScript = script === undefined ? undefined : parseScript(script);
    return { type: 'terms_set', field, values, countField, countScript, boost: finishQuery(members) };
  },

  *plan({ field, values, countField, countScript }, context, weight) {
    if (values.length === 0) return noDocs(context);
    const readNeeded = countScript
      ? neededByScript(countScript, values.length, context)
      : neededByField(countField, context);
    context.addClauses(values.length - 1);
    const plans: Plan[] = [];
    for (const value of values) plans.push(yield* valuePlan(context, field, value, weight));
    const any: Plan = {
      *matcher(segment) {
        return combine(yield* matchersOf(plans, segment), ANY_SUMMED);
      },
    };
    function* filterIn(segment: Segment): Task<Rescore> {
      const matchers = yield* matchersOf(plans, segment);
      return (batch, probed) => {
        const { scores, count } = batch;
        const lacking = borrowBatch().scores.fill(Infinity, 0, count);
        readNeeded(segment, batch, lacking);
        for (const matcher of matchers) {
          matcher.probe(batch, probed);
          for (let i = 0; i < count; i++) if (probed[i] !== NO_MATCH) lacking[i]--;
        }
        for (let i = 0; i < count; i++) if (lacking[i] > 0) scores[i] = NO_MATCH;
        returnBatches(1);
      };
    }
    return rescoredPlan(context, any, filterIn, { onlyFilters: true, mayFail: countScript !== undefined });
  },
};

function neededByField(field: string | undefined, context: PlanContext): Evaluate {
  if (field === undefined) throw illegalArgument('No minimum should match has been specified');
  const { name } = numberColumnField(context, field) ?? {};
  if (name === undefined) throw illegalArgument(`failed to find minimum_should_match field [${field}]`);
  return ofValues(name, context.job, (values, from, to) => (from < to ? Math.trunc(values[from]) : Infinity));
}

function neededByScript(spec: ScriptSpec, termCount: number, context: PlanContext): Evaluate {
  const params = stringifyValue((parseValue(spec.params) as ValueMap).set('num_terms', termCount));
  const script = bindScript({ ...spec, params }, 'terms_set', context);
  return (segment, { docs, count }, needed) => {
    const run = script.in(segment);
    for (let i = 0; i < count; i++) needed[i] = Math.trunc(numberOf(run(docs[i], 0)) ?? Infinity);
  };
}
