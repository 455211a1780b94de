import { ApiError, validationFailed } from '../../../common/errors.ts';
import { stringifyJson } from '../../../json/stringify.ts';
import type { JsonOutputObject } from '../../../json/value.ts';
import { optionalJson } from '../../../request/bodies.ts';
import type { Task } from '../../../runtime/job.ts';
import { filtered, parseQueryBody } from '../../../search/explain/explained-query.ts';
import { Notation } from '../../../search/explain/notation.ts';
import { Outline } from '../../../search/plan/outline.ts';
import type { Query } from '../../../search/plan/plan.ts';
import { parseQuery } from '../../../search/queries/parse-query.ts';
import { Planner } from '../../../search/queries/planner.ts';
import { readUrlQuery } from '../../../search/queries/url-query.ts';
import type { SearchableIndex } from '../../../search/searchable-index.ts';
import { readSetting } from '../../../settings/settings.ts';
import type { ThreadReply } from '../../protocol.ts';
import type { ReadAction, ReadCall } from './read-action.ts';

export const validateQuery: ReadAction = function* (call) {
  const { params, indices } = call;
  const [explains, rewrites, allShards] = ['explain', 'rewrite', 'all_shards'].map((name) => params.boolean(name));
  const inUrl = readUrlQuery(params);
  params.finish();
  let query: Query | undefined;
  try {
    const body = optionalJson(call.body);
    query = body === undefined ? parseQuery(inUrl ?? { match_all: {} }) : parseQueryBody(body);
  } catch (error) {
    const problem = problemOf(error);
    return reply({ valid: false, error: explains ? problem : undefined });
  }
  if (!query) throw validationFailed('query cannot be null');

  const explanations: JsonOutputObject[] = [];
  for (const index of indices) {
    const outcome = yield* validate(query, index, call, rewrites ?? false);
    const shardCount = allShards ? readSetting(index.schema.settings, 'index.number_of_shards') : 1;
    for (let shard = 0; shard < shardCount; shard++)
      explanations.push({ index: index.name, shard: allShards ? shard : undefined, ...outcome });
  }
  return reply({
    _shards: { total: explanations.length, successful: explanations.length, failed: 0 },
    valid: explanations.every(({ valid }) => valid),
    explanations: (explains || rewrites) && explanations.length > 0 ? explanations : undefined,
  });
};

function* validate(query: Query, index: SearchableIndex, call: ReadCall, rewrites: boolean): Task<JsonOutputObject> {
  const observer = new Outline();
  const planner = new Planner(index, call.job, { ...call.plannerOptions, observer });
  try {
    const plan = yield* planner.planRoot(filtered(query, call.indexFilters?.get(index.name)), 1);
    const explanation = new Notation(observer, index.schema, rewrites).of(plan);
    call.job.charge(4 * explanation.length);
    return { valid: true, explanation };
  } catch (error) {
    return { valid: false, error: `[${index.name}/${index.uuid}] ${problemOf(error)}` };
  }
}

/** Such as `ParsingException[unknown query [x]]`. An error that is not the query's fault is thrown again. */
function problemOf(error: unknown): string {
  if (!(error instanceof ApiError) || error.status > 404 || error.type === 'task_cancelled_exception') throw error;
  return `${error.type.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase())}[${error.message}]`;
}

function reply(body: JsonOutputObject): ThreadReply {
  return { status: 200, body: stringifyJson(body) };
}
