import { Members } from '../../request/members.ts';
import { NO_MATCH } from '../match/matcher.ts';
import { Rescored, type Rescore } from '../match/rescored.ts';
import type { Query } from '../plan/plan.ts';
import { finishQuery, parsingError, type QueryNode, type QueryType } from './query-type.ts';

export interface BoostingQuery extends QueryNode<'boosting'> {
  readonly positive: Query;
  readonly negative: Query;
  readonly negativeBoost: number;
}

export const boostingQuery: QueryType<BoostingQuery> = {
  parse(body, parseInner) {
    const members = new Members(body, 'boosting');
    const [positive, negative] = [members.object('positive'), members.object('negative')];
    const negativeBoost = Math.fround(members.double('negative_boost') ?? -1);
    const boost = finishQuery(members);
    if (!positive || !negative) throw parsingError("[boosting] query requires a 'positive' and a 'negative' query");
    if (!(negativeBoost >= 0 && negativeBoost < Infinity))
      throw parsingError("[boosting] query requires 'negative_boost' to be set to be a positive value");
    return { type: 'boosting', positive: parseInner(positive), negative: parseInner(negative), negativeBoost, boost };
  },

  *plan({ positive, negative, negativeBoost }, context, weight) {
    context.addClauses(1);
    const wanted = yield* context.plan(positive, weight);
    const unwanted = yield* context.plan(negative, 0);
    if (weight === 0) return wanted;
    return {
      *matcher(segment) {
        const matcher = yield* wanted.matcher(segment);
        const demoted = matcher && (yield* unwanted.matcher(segment));
        if (!demoted) return matcher;
        const demote: Rescore = (batch, probed) => {
          demoted.probe(batch, probed);
          const { scores, count } = batch;
          for (let i = 0; i < count; i++) if (probed[i] !== NO_MATCH) scores[i] *= negativeBoost;
        };
        return new Rescored(matcher, demote, Math.max(1, negativeBoost));
      },
    };
  },
};
