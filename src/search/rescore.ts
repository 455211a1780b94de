import { ApiError, illegalArgument } from '../common/errors.ts';
import type { JsonObject } from '../json/value.ts';
import { Members } from '../request/members.ts';
import type { Task } from '../runtime/job.ts';
import { readSetting } from '../settings/settings.ts';
import type { Matcher } from './match/matcher.ts';
import { scoreDoc } from './match/score-doc.ts';
import type { Query } from './plan/plan.ts';
import { parseQuery } from './queries/parse-query.ts';
import type { Planner } from './queries/planner.ts';
import type { QueryNotes } from './queries/query-notes.ts';
import { hitOrder, type RankedHit } from './sort/ranked-hit.ts';

const COMBINERS = {
  total: (first: number, second: number) => first + second,
  multiply: (first: number, second: number) => first * second,
  avg: (first: number, second: number) => (first + second) / 2,
  max: Math.max,
  min: Math.min,
};

/** Scores the best hits of each index again, with a query that would be too costly for all matches. */
export interface Rescore {
  readonly windowSize: number;
  readonly query: Query;
  readonly firstWeight: number;
  readonly secondWeight: number;
  readonly mode: keyof typeof COMBINERS;
}

export function parseRescore(json: JsonObject, notes: QueryNotes): Rescore {
  const outer = new Members(json, 'rescore');
  const [body, byVector] = [outer.object('query'), outer.object('vector_rescore')];
  const windowSize = outer.integer('window_size') ?? (byVector ? 100 : 10);
  outer.finish();
  if (windowSize < 0) throw illegalArgument(`[window_size] cannot be negative, found [${windowSize}]`);
  if (body && byVector)
    throw new ApiError('parsing_exception', 'a rescore takes [query] or [vector_rescore], not both');
  if (byVector) {
    const script = { lang: 'vector', source: 'vector_score', params: byVector };
    const query = parseQuery({ script_score: { query: { match_all: {} }, script } });
    return { windowSize, query, firstWeight: 0, secondWeight: 1, mode: 'total' };
  }
  if (!body) throw new ApiError('parsing_exception', 'missing rescore type');
  const members = new Members(body, 'query', 'x_content_parse_exception');
  const query = members.object('rescore_query');
  const firstWeight = members.double('query_weight') ?? 1;
  const secondWeight = members.double('rescore_query_weight') ?? 1;
  const mode = members.choice('score_mode', Object.keys(COMBINERS) as Rescore['mode'][]) ?? 'total';
  members.finish();
  if (!query) throw illegalArgument('[rescore] requires a [rescore_query]');
  return {
    windowSize,
    query: members.within('rescore_query', () => parseQuery(query, notes)),
    firstWeight,
    secondWeight,
    mode,
  };
}

export function checkRescoreWindow({ windowSize }: Rescore, { schema: { settings } }: Planner['index']): void {
  const limit = readSetting(settings, 'index.max_rescore_window') ?? readSetting(settings, 'index.max_result_window');
  if (windowSize <= limit) return;
  throw illegalArgument(
    `Rescore window [${windowSize}] is too large. It must be less than [${limit}]. This prevents allocating massive heaps ` +
      'for storing the results to be rescored. This limit can be set by changing the [index.max_rescore_window] index level setting.',
  );
}

/** `hits` are of the planner's index, best first, and so is the result. */
export function* rescoreHits(hits: readonly RankedHit[], rescore: Rescore, planner: Planner): Task<RankedHit[]> {
  const { fround } = Math;
  const plan = yield* planner.planRoot(rescore.query, 1);
  const matchers = new Map<number, Matcher | undefined>();
  const rescored: RankedHit[] = [];
  for (const [rank, hit] of hits.entries()) {
    let score = fround(fround(hit.score) * fround(rescore.firstWeight));
    if (rank < rescore.windowSize) {
      const segment = planner.index.segments[hit.segment];
      if (!matchers.has(hit.segment)) matchers.set(hit.segment, yield* plan.matcher(segment));
      const second = yield* planner.job.once(() => scoreDoc(segment, matchers.get(hit.segment), hit.doc));
      if (second !== undefined)
        score = fround(COMBINERS[rescore.mode](score, fround(second * fround(rescore.secondWeight))));
    }
    rescored.push({ ...hit, score });
  }
  return rescored.sort(hitOrder([]));
}
