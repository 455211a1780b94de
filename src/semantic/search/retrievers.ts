import { ApiError, illegalArgument, unsupported } from '../../common/errors.ts';
import { entriesIn, type Json, type JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { NORMALIZERS, RESCORE_MODES, type Normalizer, type RescoreMode } from './fusion.ts';

/** A way of ranking documents, as plain data. Its queries are as the request has them. */
export type Retriever = Standard | Knn | Words | Fused | Rescored;

interface Common {
  readonly filters: readonly Json[];
  readonly minScore?: number | undefined;
}

export interface Standard extends Common {
  readonly kind: 'standard';
  readonly query: Json;
  /** Members that go into its search as they are, such as `sort`. */
  readonly options: JsonObject;
}

export interface Knn extends Common {
  readonly kind: 'knn';
  readonly section: JsonObject;
}

export interface Fusion extends Common {
  readonly method: 'rrf' | 'linear';
  /** How many hits of each retriever count, and how many it gives. */
  readonly window: number | undefined;
  readonly rankConstant: number;
}

export interface Fused extends Fusion {
  readonly kind: 'fused';
  readonly parts: readonly Part[];
}

/** The short form, which stands for a fusion of a search by words and one by meaning. */
export interface Words extends Fusion {
  readonly kind: 'words';
  readonly text: string;
  readonly fields: readonly string[] | undefined;
  readonly normalizer: Normalizer;
}

export interface Part {
  readonly retriever: Retriever;
  readonly weight: number;
  readonly normalizer: Normalizer;
}

export interface Rescored extends Common {
  readonly kind: 'rescored';
  readonly retriever: Retriever;
  readonly rescores: readonly Rescore[];
}

export interface Rescore {
  readonly query: Json;
  readonly window: number | undefined;
  readonly weight: number;
  readonly rescoreWeight: number;
  readonly mode: RescoreMode;
}

export const MAX_WINDOW = 10_000;
const MOST_RETRIEVERS = 64;
const RANK_CONSTANT = 60;
const LACKING = ['text_similarity_reranker', 'rule', 'pinned', 'diversify'];

/** Parses the retrievers of one search. */
export class RetrieverParser {
  private count = 0;

  parse(json: Json): Retriever {
    const [[type, body] = ['', null], second] = entriesIn(json);
    if (second || type === '')
      throw new ApiError('parsing_exception', 'a retriever must be an object with one member, its type');
    if (LACKING.includes(type)) throw unsupported(`the retriever [${type}]`);
    if (++this.count > MOST_RETRIEVERS)
      throw illegalArgument(`a search may have at most [${MOST_RETRIEVERS}] retrievers`);
    const members = new Members(body, type);
    const common = { filters: members.objects('filter') ?? [], minScore: members.double('min_score') };
    const retriever = this.read(type, members, common);
    members.finish(['_name', 'inner_hits']);
    return retriever;
  }

  /** The older form, in which the request's own `query`, `sub_searches` and `knn` are fused. */
  parseRank(rank: Json, search: Members): Retriever {
    const outer = new Members(rank, 'rank');
    const body = outer.object('rrf');
    outer.finish();
    if (!body) throw outer.error('must have [rrf]');
    const query = search.object('query');
    const retrievers = [
      ...[...(query ? [{ query }] : []), ...(search.objects('sub_searches') ?? [])].map((standard) => ({ standard })),
      ...(search.objects('knn') ?? []).map((knn) => ({ knn })),
    ];
    if (retrievers.length < 2)
      throw illegalArgument('[rank] requires a minimum of [2] result sets, from queries and knn searches');
    return this.parse({ rrf: { ...body, retrievers } });
  }

  private read(type: string, members: Members, common: Common): Retriever {
    if (type === 'rrf' || type === 'linear') return this.readFusion(type, members, common);
    if (type === 'knn')
      return {
        kind: 'knn',
        ...common,
        section: take(
          members,
          members.remaining().filter((name) => name !== 'inner_hits'),
        ),
      };
    if (type === 'standard') {
      const options = take(members, ['sort', 'search_after', 'terminate_after', 'collapse']);
      return { kind: 'standard', ...common, query: members.object('query') ?? { match_all: {} }, options };
    }
    if (type !== 'rescorer') throw new ApiError('parsing_exception', `unknown retriever [${type}]`);
    const [inner, rescores] = [members.object('retriever'), members.objects('rescore') ?? []];
    if (!inner || rescores.length === 0) throw members.error('needs a [retriever] and a [rescore]');
    return { kind: 'rescored', ...common, retriever: this.parse(inner), rescores: rescores.map(parseRescore) };
  }

  private readFusion(method: Fusion['method'], members: Members, common: Common): Retriever {
    const window = readWindow(members, 'rank_window_size') ?? readWindow(members, 'window_size');
    const rankConstant = (method === 'rrf' ? members.integer('rank_constant') : undefined) ?? RANK_CONSTANT;
    if (rankConstant < 1) throw illegalArgument(`[rank_constant] must be at least 1, got [${rankConstant}]`);
    const readNormalizer = (owner: Members): Normalizer | undefined =>
      method === 'linear' ? owner.choice('normalizer', NORMALIZERS) : undefined;
    const fusion = { ...common, method, window, rankConstant };
    const [normalizer, text, children] = [
      readNormalizer(members),
      members.string('query'),
      members.objects('retrievers') ?? [],
    ];
    if ((text === undefined) === (children.length === 0)) throw members.error('needs either [retrievers] or a [query]');
    if (text !== undefined)
      return { kind: 'words', ...fusion, text, fields: members.strings('fields'), normalizer: normalizer ?? 'minmax' };

    const parts = children.map((child): Part => {
      const part = new Members(child.retriever === undefined ? { retriever: child } : child, 'retrievers');
      const [inner, weight, own] = [
        part.object('retriever') as JsonObject,
        part.double('weight') ?? 1,
        readNormalizer(part),
      ];
      part.finish();
      if (!(weight >= 0 && Number.isFinite(weight)))
        throw illegalArgument(`[weight] must not be negative, got [${weight}]`);
      return { retriever: this.parse(inner), weight, normalizer: own ?? normalizer ?? 'none' };
    });
    return { kind: 'fused', ...fusion, parts };
  }
}

export function parseRescore(json: JsonObject): Rescore {
  const outer = new Members(json, 'rescore');
  const window = readWindow(outer, 'window_size');
  const members = new Members(outer.object('query') ?? {}, 'query');
  outer.finish();
  const query = members.object('rescore_query');
  const [weight, rescoreWeight] = [members.double('query_weight') ?? 1, members.double('rescore_query_weight') ?? 1];
  const mode = members.choice('score_mode', RESCORE_MODES) ?? 'total';
  members.finish();
  if (!query) throw illegalArgument('[rescore] needs a [query] with a [rescore_query]');
  return { query, window, weight, rescoreWeight, mode };
}

function readWindow(members: Members, name: string): number | undefined {
  const window = members.integer(name);
  if (window === undefined || (window >= 1 && window <= MAX_WINDOW)) return window;
  throw illegalArgument(`[${name}] must be from 1 to ${MAX_WINDOW}, got [${window}]`);
}

/** Those of the named members that are there. */
export function take(members: Members, names: readonly string[]): JsonObject {
  const entries = names.map((name) => [name, members.any(name)] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as JsonObject;
}
