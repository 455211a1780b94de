import { illegalArgument } from '../common/errors.ts';
import { javaFloat } from '../json/java-number.ts';
import type { Members } from '../request/members.ts';
import type { Params } from '../request/params.ts';
import { parseHitShape, type HitShape } from './fetch/hit-shape.ts';
import { parseSort, parseSortParam, SCORE_KEY, type SortKey } from './sort/sort-keys.ts';

/** Which of some matches are shown, and how. A search has one, and so have inner hits. */
export interface HitList {
  /** Empty for relevance. */
  readonly sort: readonly SortKey[];
  readonly from: number;
  readonly size: number;
  readonly trackScores: boolean;
  readonly shape: HitShape;
}

/** Where the URL and the body both give something, the URL counts. */
export function readHitList(members: Members, params: Params, defaultSize: number): HitList {
  const sort = [...parseSort(members.any('sort') ?? []), ...parseSortParam(params.list('sort') ?? [])];
  const trackScores = members.boolean('track_scores');
  return {
    sort: sort.length === 1 && isByScore(sort) ? [] : sort,
    from: readCount('from', members, params) ?? 0,
    size: readCount('size', members, params) ?? defaultSize,
    trackScores: params.boolean('track_scores') ?? trackScores ?? false,
    shape: parseHitShape(members, params),
  };
}

export function showsScores({ sort, trackScores }: HitList): boolean {
  return sort.length === 0 || trackScores || sort.some(({ field }) => field === SCORE_KEY);
}

/** `maxScore` is -Infinity if there is no hit. */
export function renderMaxScore({ sort, trackScores }: HitList, maxScore: number): string {
  return maxScore > -Infinity && (trackScores || isByScore(sort)) ? javaFloat(Math.fround(maxScore)) : 'null';
}

function isByScore([first]: readonly SortKey[]): boolean {
  return !first || (first.field === SCORE_KEY && first.descending);
}

function readCount(name: string, members: Members, params: Params): number | undefined {
  const inBody = members.integer(name);
  const value = params.integer(name) ?? inBody;
  if (value === undefined || value >= 0) return value;
  throw illegalArgument(`[${name}] parameter cannot be negative, found [${value}]`);
}
