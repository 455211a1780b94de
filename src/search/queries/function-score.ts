import { illegalArgument } from '../../common/errors.ts';
import { emptyRecord, type Json, type JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import {
  BOOST_MODES,
  functionScorer,
  SCORE_MODES,
  type FunctionModes,
  type SegmentFunction,
} from '../functions/function-scorer.ts';
import { SCORE_FUNCTIONS } from '../functions/functions.ts';
import { rescoredPlan } from '../functions/rescored-plan.ts';
import { constantPlan } from '../plan/compound-plans.ts';
import type { Query } from '../plan/plan.ts';
import { planAll } from './bool.ts';
import { MATCH_ALL } from './match-all.ts';
import { finishQuery, type QueryNode, type QueryType } from './query-type.ts';

interface ScoreFunction {
  readonly filter: Query;
  readonly weight: number;
  /** Undefined if it is only a weight. */
  readonly name: string | undefined;
  readonly options: unknown;
}

export interface FunctionScoreQuery extends QueryNode<'function_score'> {
  readonly query: Query;
  readonly functions: readonly ScoreFunction[];
  readonly modes: FunctionModes;
}

const MAX_FLOAT = 3.4028234663852886e38;

export const functionScoreQuery: QueryType<FunctionScoreQuery> = {
  parse(body, parseInner) {
    const members = new Members(body, 'function_score');
    const inner = members.object('query');
    const lone = readFunction(members, MATCH_ALL);
    const listed = members.objects('functions')?.map((json) => parseListedFunction(json, parseInner));
    if (lone && (listed || (lone.name && 'weight' in body)))
      throw members.error('takes either one function or a [functions] array');
    const functions = lone ? [lone] : (listed ?? []);
    const scoreMode = members.choice('score_mode', Object.keys(SCORE_MODES)) ?? 'multiply';
    const modes = {
      // OpenSearch does not divide a lone function by its weight.
      scoreMode: functions.length === 1 && functions[0].filter.type === 'match_all' ? 'first' : scoreMode,
      boostMode: members.choice('boost_mode', Object.keys(BOOST_MODES)) ?? 'multiply',
      maxBoost: Math.fround(members.double('max_boost') ?? MAX_FLOAT),
      minScore: Math.fround(members.double('min_score') ?? -Infinity),
    };
    const boost = finishQuery(members);
    return { type: 'function_score', query: inner ? parseInner(inner) : MATCH_ALL, functions, modes, boost };
  },

  *plan({ query, functions, modes }, context, weight) {
    context.addClauses(functions.length);
    const filters = yield* planAll(
      context,
      functions.map(({ filter }) => filter),
      0,
    );
    const evaluators = functions.map(({ name, options }) =>
      name ? SCORE_FUNCTIONS[name].bind(options, context) : undefined,
    );
    const hasMinimum = modes.minScore > -Infinity;
    const inner = yield* context.plan(query, weight === 0 && hasMinimum ? 1 : weight);
    if (weight === 0 && !hasMinimum) return inner;
    const plan = rescoredPlan(context, inner, function* (segment) {
      const present: SegmentFunction[] = [];
      for (const [i, { weight }] of functions.entries()) {
        const filter = yield* filters[i].matcher(segment);
        if (filter) present.push({ filter, weight, evaluate: evaluators[i] });
      }
      return functionScorer(segment, functions.length > 0 ? present : undefined, modes);
    });
    return weight === 0 ? constantPlan(plan, 0) : plan;
  },
};

function parseListedFunction(json: Json, parseInner: (json: Json) => Query): ScoreFunction {
  const members = new Members(json, 'function_score');
  const filter = members.object('filter');
  const found = readFunction(members, filter ? parseInner(filter) : MATCH_ALL);
  // A name shows only in explanations.
  members.string('_name');
  members.finish();
  if (!found) throw members.error('has an entry in [functions] without a function');
  return found;
}

function readFunction(members: Members, filter: Query): ScoreFunction | undefined {
  const [name, second] = members.remaining().filter((key) => Object.hasOwn(SCORE_FUNCTIONS, key));
  if (second) throw members.error(`found the functions [${name}] and [${second}] where only one may be`);
  const weight = members.double('weight');
  if (weight !== undefined && !(weight >= 0))
    throw illegalArgument('[weight] cannot be negative for a filtering function');
  if (!name && weight === undefined) return undefined;
  const options = name && SCORE_FUNCTIONS[name].parse(withoutName(members.object(name) ?? {}), name);
  return { filter, weight: Math.fround(weight ?? 1), name, options };
}

function withoutName(body: JsonObject): JsonObject {
  if (typeof body._name !== 'string') return body;
  const rest = Object.assign(emptyRecord<Json>(), body);
  delete rest._name;
  return rest;
}
