import { illegalArgument } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import { inTurn } from '../../common/in-turn.ts';
import type { JsonOutput, JsonOutputObject } from '../../json/value.ts';
import { fuse, rescore, type Ranked } from './fusion.ts';
import type { Place, QueryRewriter } from './query-rewriter.ts';
import {
  MAX_WINDOW,
  type Fused,
  type Knn,
  type Part,
  type Rescored,
  type Retriever,
  type Standard,
  type Words,
} from './retrievers.ts';

export interface Ranking {
  readonly hits: readonly Ranked[];
  /** Together these match all that the retriever does, also beyond its window. */
  readonly queries: readonly JsonOutput[];
  readonly sections: readonly JsonOutput[];
  /** The queries as they were given, for highlights and names. */
  readonly shown: readonly JsonOutput[];
}

/** Gives the hits of a search's body. */
export type Search = (body: JsonOutputObject) => Promise<Ranked[]>;

/** Runs retrievers, as one plain search after another. */
export class Ranker {
  constructor(
    private readonly rewriter: QueryRewriter,
    private readonly search: Search,
    /** Whether its searches show only some of their matches, while aggregations count all. */
    private readonly isPostFiltered: boolean,
  ) {}

  /** Gives the best `place.depth` hits, or as many as the retriever's own window holds. */
  async rank(retriever: Retriever, place: Place): Promise<Ranking> {
    if (retriever.kind === 'words') return this.rank(this.spellOut(retriever), place);
    if (retriever.kind === 'standard' || retriever.kind === 'knn') return this.rankLeaf(retriever, place);
    const inner = await within(retriever, place, this.rewriter);
    const ranking = await (retriever.kind === 'fused'
      ? this.rankFused(retriever, inner)
      : this.rankRescored(retriever, inner));
    const { minScore } = retriever;
    if (minScore === undefined) return ranking;
    const hits = ranking.hits.filter(({ score }) => score >= Math.fround(minScore));
    return { hits, queries: [idsQuery(hits)], sections: [], shown: ranking.shown };
  }

  private async rankLeaf(retriever: Standard | Knn, place: Place): Promise<Ranking> {
    const leaf =
      retriever.kind === 'knn' && retriever.section.k === undefined ? withCount(retriever, place.depth) : retriever;
    const body = await bodyOf(leaf, place, this.rewriter);
    // One more shows whether there are more. If not, their ids spare a second search for neighbours.
    const size = Math.min(place.depth + 1, MAX_WINDOW);
    const found = await this.search({ ...body, size, track_scores: body.sort && true });
    const { query, knn, min_score: minScore, ...options } = body;
    const own = { hits: found.slice(0, place.depth), shown: query === undefined ? [] : [query] };
    const isWhole = found.length < size && !this.isPostFiltered && Object.keys(options).length === 0;
    if (isWhole || (query === undefined && minScore !== undefined))
      return { ...own, queries: [idsQuery(found)], sections: [] };
    if (query === undefined) return { ...own, queries: [], sections: [knn as JsonOutput] };
    return {
      ...own,
      queries: [minScore === undefined ? query : { function_score: { query, min_score: minScore } }],
      sections: [],
    };
  }

  private async rankFused(fusion: Fused, place: Place): Promise<Ranking> {
    const depth = fusion.window ?? place.depth;
    const rankings = await inTurn(fusion.parts, ({ retriever }) => this.rank(retriever, { ...place, depth }));
    const lists = rankings.map(({ hits }) => hits.slice(0, depth));
    return {
      hits: fuse(lists, fusion.parts, fusion).slice(0, depth),
      queries: rankings.flatMap(({ queries }) => queries),
      sections: rankings.flatMap(({ sections }) => sections),
      shown: rankings.flatMap(({ shown }) => shown),
    };
  }

  private async rankRescored({ retriever, rescores }: Rescored, place: Place): Promise<Ranking> {
    const depth = Math.max(place.depth, ...rescores.map(({ window = 0 }) => window));
    const ranking = await this.rank(retriever, { ...place, depth });
    let { hits } = ranking;
    for (const each of rescores) {
      const window = hits.slice(0, each.window ?? depth);
      const filter = idsQuery(window);
      const must = await this.rewriter.query(each.query, { depth: Math.max(window.length, 1), filters: [filter] });
      const matches = await this.search({ query: { bool: { must, filter } }, size: window.length });
      hits = [...rescore(window, matches, each), ...rescore(hits.slice(window.length), [], each)];
    }
    return { ...ranking, hits };
  }

  /** The search by words and that by meaning weigh alike, however many fields each has. */
  private spellOut({ text, fields, normalizer, ...fusion }: Words): Fused {
    const part = (retriever: Retriever, weight = 1): Part => ({ retriever, weight, normalizer });
    const standard = (query: Standard['query']): Standard => ({ kind: 'standard', query, filters: [], options: {} });
    const boosts = (fields ?? ['*']).map((field) => {
      const [pattern, boost = '1'] = field.split('^');
      if (!(Number(boost) >= 0)) throw illegalArgument(`the boost of [${field}] must be a number that is not negative`);
      return { pattern, boost: Number(boost) };
    });
    const byMeaning = this.rewriter.semanticNames.flatMap((field) => {
      const boost = boosts.find(({ pattern }) => matchesGlob(pattern, field))?.boost;
      return boost === undefined ? [] : [part(standard({ semantic: { field, query: text } }), boost)];
    });
    const byWords = standard({
      multi_match: { query: text, ...(fields && { fields: [...fields] }), type: 'most_fields', lenient: true },
    });
    const inner: Fused = { ...fusion, kind: 'fused', parts: byMeaning, filters: [], minScore: undefined };
    const others = byMeaning.length > 1 ? [part(inner)] : byMeaning.map(({ retriever }) => part(retriever));
    return { ...fusion, kind: 'fused', parts: [part(byWords), ...others] };
  }
}

/** The members of the search that a retriever without others in it stands for. */
export async function bodyOf(
  retriever: Standard | Knn,
  outer: Place,
  rewriter: QueryRewriter,
): Promise<JsonOutputObject> {
  const place = await within(retriever, outer, rewriter);
  const { minScore } = retriever;
  if (retriever.kind === 'knn') return { knn: await rewriter.section(retriever.section, place), min_score: minScore };
  const own = await rewriter.query(retriever.query, place);
  const query = place.filters.length > 0 ? { bool: { must: own, filter: place.filters } } : own;
  return { ...retriever.options, query, min_score: minScore };
}

async function within({ filters }: Retriever, place: Place, rewriter: QueryRewriter): Promise<Place> {
  const own = await inTurn(filters, (filter) => rewriter.query(filter, { ...place, filters: [] }));
  return { ...place, filters: [...place.filters, ...own] };
}

function withCount(retriever: Knn, depth: number): Knn {
  const { num_candidates: candidates } = retriever.section;
  return {
    ...retriever,
    section: { ...retriever.section, k: Math.min(depth, typeof candidates === 'number' ? candidates : depth) },
  };
}

export function idsQuery(hits: readonly Ranked[]): JsonOutput {
  const indices = [...new Set(hits.map(({ index }) => index))];
  const should = indices.map((name) => {
    const values = hits.filter(({ index }) => index === name).map(({ id }) => id);
    return { bool: { filter: [{ term: { _index: name } }, { ids: { values } }] } };
  });
  return should.length > 0 ? { bool: { should } } : { match_none: {} };
}
