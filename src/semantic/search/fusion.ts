import type { Fusion, Part, Rescore } from './retrievers.ts';

/** A hit of a retriever. Lists of them are best first. */
export interface Ranked {
  readonly index: string;
  readonly id: string;
  readonly score: number;
}

const SCALERS = {
  none: () => (score: number) => score,
  minmax(scores: readonly number[]) {
    const [min, max] = [Math.min(...scores), Math.max(...scores)];
    return (score: number) => (min === max ? 1 : (score - min) / (max - min));
  },
  l2_norm(scores: readonly number[]) {
    const length = Math.hypot(...scores);
    return (score: number) => (length === 0 ? score : score / length);
  },
};

const COMBINERS = {
  total: (a: number, b: number) => a + b,
  multiply: (a: number, b: number) => a * b,
  avg: (a: number, b: number) => (a + b) / 2,
  max: Math.max,
  min: Math.min,
};

export type Normalizer = keyof typeof SCALERS;
export type RescoreMode = keyof typeof COMBINERS;
export const NORMALIZERS = Object.keys(SCALERS) as Normalizer[];
export const RESCORE_MODES = Object.keys(COMBINERS) as RescoreMode[];

/** The name of an index has no space. */
export function keyOf({ index, id }: Omit<Ranked, 'score'>): string {
  return `${index} ${id}`;
}

/** Of equal hits, the one that an earlier list ranks higher goes first. */
export function fuse(
  lists: readonly (readonly Ranked[])[],
  parts: readonly Omit<Part, 'retriever'>[],
  { method, rankConstant }: Pick<Fusion, 'method' | 'rankConstant'>,
): Ranked[] {
  const fused = new Map<string, Ranked>();
  lists.forEach((hits, i) => {
    const scaled = SCALERS[parts[i].normalizer](hits.map(({ score }) => score));
    hits.forEach((hit, position) => {
      const gain = parts[i].weight * (method === 'rrf' ? 1 / (rankConstant + position + 1) : scaled(hit.score));
      fused.set(keyOf(hit), { ...hit, score: (fused.get(keyOf(hit))?.score ?? 0) + gain });
    });
  });
  return bestFirst([...fused.values()]);
}

/** `matches` are those of the hits that the rescoring query matches, with its scores. */
export function rescore(
  hits: readonly Ranked[],
  matches: readonly Ranked[],
  { weight, rescoreWeight, mode }: Rescore,
): Ranked[] {
  const scores = new Map(matches.map((match) => [keyOf(match), match.score]));
  return bestFirst(
    hits.map((hit) => {
      const second = scores.get(keyOf(hit));
      return {
        ...hit,
        score: second === undefined ? weight * hit.score : COMBINERS[mode](weight * hit.score, rescoreWeight * second),
      };
    }),
  );
}

/** Scores are compared as the floats that are shown. */
function bestFirst(hits: readonly Ranked[]): Ranked[] {
  return hits.map((hit) => ({ ...hit, score: Math.fround(hit.score) })).sort((a, b) => b.score - a.score);
}
