import { illegalArgument } from '../../common/errors.ts';
import { isJsonScalar, type JsonScalar } from '../../json/value.ts';
import { ColumnCursor } from '../../segment/column.ts';
import { borrowBatch, returnBatches } from '../match/batch.ts';
import { ANY_SUMMED } from '../match/disjunction.ts';
import { NO_MATCH } from '../match/matcher.ts';
import { Rescored } from '../match/rescored.ts';
import { combine, matchersOf } from '../plan/compound-plans.ts';
import { noDocs, type Plan } from '../plan/plan.ts';
import { numberColumnField, valuePlan } from '../plan/value-plans.ts';
import { finishQuery, parsingError, readFieldQuery, type QueryNode, type QueryType } from './query-type.ts';

export interface TermsSetQuery extends QueryNode<'terms_set'> {
  readonly field: string;
  readonly values: readonly JsonScalar[];
  /** Holds, for each document, how many of the values it must have. */
  readonly countField: string | undefined;
}

export const termsSetQuery: QueryType<TermsSetQuery> = {
  parse(body) {
    const { field, members } = readFieldQuery(body, 'terms_set');
    const values = members.any('terms') ?? [];
    if (!Array.isArray(values) || !values.every(isJsonScalar))
      throw parsingError('[terms_set] terms must be an array of values');
    const countField = members.string('minimum_should_match_field');
    const boost = finishQuery(members, ['minimum_should_match_script']);
    return { type: 'terms_set', field, values, countField, boost };
  },

  *plan({ field, values, countField }, context, weight) {
    if (values.length === 0) return noDocs(context);
    if (countField === undefined) throw illegalArgument('No minimum should match has been specified');
    if (!numberColumnField(context, countField))
      throw illegalArgument(`failed to find minimum_should_match field [${countField}]`);
    context.addClauses(values.length - 1);
    const plans: Plan[] = [];
    for (const value of values) plans.push(yield* valuePlan(context, field, value, weight));
    const cursor = new ColumnCursor(context.job);
    return {
      *matcher(segment) {
        const column = yield* context.job.once(() => segment.column(countField));
        const matchers = yield* matchersOf(plans, segment);
        const any = combine(matchers, ANY_SUMMED);
        if (!column || !any) return undefined;
        return new Rescored(
          any,
          (batch, probed) => {
            const { docs, scores, count } = batch;
            const lacking = borrowBatch().scores.fill(Infinity, 0, count);
            const { values: needed, rows, count: valueCount } = cursor.read(column, docs, count);
            for (let i = valueCount - 1; i >= 0; i--) lacking[rows ? rows[i] : i] = Math.trunc(needed[i]);
            for (const matcher of matchers) {
              matcher.probe(batch, probed);
              for (let i = 0; i < count; i++) if (probed[i] !== NO_MATCH) lacking[i]--;
            }
            for (let i = 0; i < count; i++) if (lacking[i] > 0) scores[i] = NO_MATCH;
            returnBatches(1);
          },
          1,
        );
      },
    };
  },
};
