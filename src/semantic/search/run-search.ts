import { performance } from 'node:perf_hooks';
import type { Call, Reply } from '../../backend/backend.ts';
import { ReadCall } from '../../backend/calls.ts';
import { illegalArgument, unsupported } from '../../common/errors.ts';
import { inTurn } from '../../common/in-turn.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { isJsonObject, type Json, type JsonObject, type JsonOutput, type JsonOutputObject } from '../../json/value.ts';
import { rewriteFilters } from '../../request/inner-queries.ts';
import { Members } from '../../request/members.ts';
import { Params } from '../../request/params.ts';
import { CallEmbeddings, parseLimited, type SemanticParts } from '../semantic-parts.ts';
import { QueryRewriter, type Place } from './query-rewriter.ts';
import { QueryVectors } from './query-vectors.ts';
import { RankedSearch } from './ranked-search.ts';
import { bodyOf } from './ranker.ts';
import { MAX_WINDOW, parseRescore, RetrieverParser, take, type Retriever } from './retrievers.ts';

/** So many hits are ranked even for a short page, so that the first pages agree with each other. */
const USUAL_DEPTH = 100;
const NOT_BESIDE_RETRIEVER = ['query', 'knn', 'sub_searches', 'rank'];
const NOT_FOR_COMPOUNDS = [
  'sort',
  'search_after',
  'terminate_after',
  'collapse',
  'slice',
  'scroll',
  'explain',
  'profile',
  'q',
];

/** For a call whose body is a search, or has its `query`. */
export async function runSearch(call: Call, body: Buffer, parts: SemanticParts): Promise<Reply> {
  const began = performance.now();
  const json = parseLimited(body);
  if (!isJsonObject(json)) return parts.below.execute(new ReadCall(call, body));
  const members = new Members(json, 'search');
  const params = new Params(call.params, call.url);
  const [from, size] = [['from', 0] as const, ['size', 10] as const].map(
    ([name, usual]) => params.integer(name) ?? new Members(json, 'search').integer(name) ?? usual,
  );
  const place = {
    depth: call.action === 'search' ? Math.min(Math.max(from + size, USUAL_DEPTH), MAX_WINDOW) : USUAL_DEPTH,
    filters: [],
  };
  const rewriter = await rewriterFor(call, call.params, parts);
  const retriever = call.action === 'search' ? readRetriever(members) : undefined;
  const send = (search: JsonOutput): Promise<Reply> => {
    const text = stringifyJson(search);
    // A field may be named as one of our members is, and then the search stays as it was spelt.
    return parts.below.execute(new ReadCall(call, text === stringifyJson(json) ? body : Buffer.from(text)));
  };
  if (!retriever) return send(await rewritten(json, rewriter, place));
  if (retriever.kind === 'standard' || retriever.kind === 'knn') {
    if (params.string('q') !== undefined) throw illegalArgument('cannot specify [retriever] and [q]');
    const own = await bodyOf(retriever, place, rewriter);
    const twice = members.remaining().find((name) => own[name] !== undefined);
    if (twice !== undefined) throw illegalArgument(`cannot specify [${twice}] both in the [retriever] and beside it`);
    return send({ ...own, ...(await rewritten(take(members, members.remaining()), rewriter, place)) });
  }

  const whole = withOwnSteps(retriever, members);
  checkCompound(retriever, take(members, NOT_FOR_COMPOUNDS), call.params, from, size);
  take(members, ['from', 'size']);
  const rest = await rewritten(take(members, members.remaining()), rewriter, place);
  const request = { retriever: whole, from, size, depth: place.depth, showsRanks: json.rank !== undefined, rest };
  return new RankedSearch(call, request, parts.below).run(rewriter, began);
}

export async function rewriterFor(
  call: Call,
  params: Call['params'],
  { host, models }: SemanticParts,
): Promise<QueryRewriter> {
  const vectors = new QueryVectors(models, new CallEmbeddings(call, models));
  return new QueryRewriter(await host.mappingsOf(params), vectors, call.action.endsWith('ByQuery'));
}

/** The members of a search, with every query in them rewritten. */
export async function rewritten(
  search: JsonObject,
  rewriter: QueryRewriter,
  place: Place = { depth: USUAL_DEPTH, filters: [] },
): Promise<JsonOutputObject> {
  const rewrite = (name: string, json: Json): Promise<JsonOutput> => {
    if (name === 'query' || name === 'post_filter') return rewriter.query(json, place);
    if (name === 'aggs' || name === 'aggregations')
      return rewriteFilters(json, (query) => rewriter.query(query, place));
    if (name === 'knn') return inTurn([json].flat(), (section) => rewriter.section(section, place));
    if (name === 'rescore')
      return inTurn([json].flat(), (each) => rewriter.at(each, ['query', 'rescore_query'], place));
    return Promise.resolve(json);
  };
  return Object.fromEntries(
    await inTurn(Object.entries(search), async ([name, json]) => [name, await rewrite(name, json)] as const),
  );
}

function readRetriever(search: Members): Retriever | undefined {
  const json = search.object('retriever');
  if (!json) {
    const rank = search.object('rank');
    return rank && new RetrieverParser().parseRank(rank, search);
  }
  const other = NOT_BESIDE_RETRIEVER.find((name) => search.any(name) !== undefined);
  if (other !== undefined) throw illegalArgument(`cannot specify [retriever] and [${other}]`);
  return new RetrieverParser().parse(json);
}

/** The search's own `min_score` and `rescore` apply to what the retriever has ranked. */
function withOwnSteps(retriever: Retriever, search: Members): Retriever {
  const minScore = search.double('min_score');
  const cut: Retriever =
    minScore === undefined ? retriever : { ...retriever, minScore: Math.max(minScore, retriever.minScore ?? minScore) };
  const rescores = search.objects('rescore')?.map(parseRescore) ?? [];
  return rescores.length > 0 ? { kind: 'rescored', retriever: cut, rescores, filters: [] } : cut;
}

function checkCompound(
  retriever: Retriever,
  given: JsonObject,
  params: Call['params'],
  from: number,
  size: number,
): void {
  const refused = NOT_FOR_COMPOUNDS.find((name) => (params[name] ?? stringifyJson(given[name] ?? false)) !== 'false');
  if (refused !== undefined) throw unsupported(`[${refused}] together with a ranking of several retrievers`);
  if (from < 0 || size < 0 || from + size > MAX_WINDOW)
    throw illegalArgument(`[from] and [size] cannot be negative, nor more than [${MAX_WINDOW}] together`);
  if ('window' in retriever && retriever.window !== undefined && retriever.window < size)
    throw illegalArgument(
      `[rank_window_size] must be at least [size], which is [${size}], but is [${retriever.window}]`,
    );
}
