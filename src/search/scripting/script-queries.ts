import { illegalArgument } from '../../common/errors.ts';
import { javaDouble } from '../../json/java-number.ts';
import { Members } from '../../request/members.ts';
import { parseScript, type ScriptSpec } from '../../script/script-spec.ts';
import type { Segment } from '../../segment/segment.ts';
import { rescoredPlan } from '../functions/rescored-plan.ts';
import { AllDocs } from '../match/constant-matchers.ts';
import { NO_MATCH } from '../match/matcher.ts';
import type { Rescore } from '../match/rescored.ts';
import { constantPlan } from '../plan/compound-plans.ts';
import { planOf, type Query } from '../plan/plan.ts';
import { finishQuery, parsingError, type QueryNode, type QueryType } from '../queries/query-type.ts';
import { bindScript } from './document-script.ts';
import { bindScoreScript } from './score-script.ts';

interface ScriptQuery extends QueryNode<'script'> {
  readonly script: ScriptSpec;
}

interface ScriptScoreQuery extends QueryNode<'script_score'> {
  readonly query: Query;
  readonly script: ScriptSpec;
  readonly minScore: number | undefined;
}

const scriptQuery: QueryType<ScriptQuery> = {
  parse(body) {
    const members = new Members(body, 'script');
    const script = members.any('script');
    if (Array.isArray(script))
      throw parsingError(
        '[script] query does not support an array of scripts. Use a bool query with a clause per script instead.',
      );
    const boost = finishQuery(members);
    if (script === undefined) throw parsingError('script must be provided with a [script] filter');
    return { type: 'script', script: parseScript(script), boost };
  },

  plan(query, context, weight) {
    const script = bindScript(query.script, 'filter', context);
    const all = planOf(context.job, ({ docCount }) => new AllDocs(docCount, weight));
    const filterIn = (segment: Segment): Rescore => {
      const run = script.in(segment);
      return ({ docs, scores, count }) => {
        for (let i = 0; i < count; i++) if (!run(docs[i], 0)) scores[i] = NO_MATCH;
      };
    };
    return rescoredPlan(context, all, filterIn, { onlyFilters: true });
  },
};

const scriptScoreQuery: QueryType<ScriptScoreQuery> = {
  parse(body, parseInner) {
    const members = new Members(body, 'script_score', 'x_content_parse_exception');
    const [inner, given] = [members.object('query'), members.object('script')];
    const query = inner && members.within('query', () => parseInner(inner));
    const script = given && members.within('script', () => parseScript(given));
    const minScore = members.double('min_score');
    const boost = finishQuery(members);
    if (!query || !script) throw illegalArgument(`Required [${query ? 'script' : 'query'}]`);
    return { type: 'script_score', query, script, minScore, boost };
  },

  *plan({ query, script: spec, minScore, boost }, context, weight) {
    const script = bindScoreScript(spec, context);
    const isNeeded = weight > 0 || minScore !== undefined;
    const inner = yield* context.plan(query, isNeeded && script.usesScore ? 1 : 0);
    if (!isNeeded) return inner;
    const [factor, least] = [weight || boost, Math.fround(minScore ?? 0)];
    const plan = rescoredPlan(
      context,
      inner,
      (segment) => (batch) => {
        const { docs, scores } = batch;
        script.run(segment, batch, scores, (i, result) => {
          const score = Math.fround(checkedScore(result, docs[i]) * factor);
          scores[i] = score >= least ? score : NO_MATCH;
        });
      },
      { nanosPerDoc: script.nanosPerDoc },
    );
    return weight === 0 ? constantPlan(plan, 0) : plan;
  },
};

function checkedScore(value: number, doc: number): number {
  const score = Math.fround(value);
  if (score >= 0 && score < Infinity) return score;
  throw illegalArgument(
    `script_score script returned an invalid score [${javaDouble(value)}] for doc [${doc}]. Must be a non-negative score!`,
  );
}

export const SCRIPT_QUERIES: Readonly<Record<string, QueryType<Query>>> = {
  script: scriptQuery,
  script_score: scriptScoreQuery,
};
