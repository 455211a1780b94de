import type { Metric } from './values.ts';

/** Turns a distance, as `plainDistance` defines it, into a score that falls as it grows. */
export type Scoring = (distance: number) => number;

const reciprocal: Scoring = (distance) => 1 / (1 + distance);

/** What every dialect gives, unless it says otherwise. */
export const USUAL_SCORING: Readonly<Record<Metric, Scoring>> = {
  euclidean: reciprocal,
  cosine: (distance) => Math.min(Math.max((1 - distance) / 2, 0), 1),
  inner_product: (distance) => (distance > 0 ? 1 / (1 + distance) : 1 - distance),
  manhattan: reciprocal,
  chebyshev: reciprocal,
  hamming: reciprocal,
};

const LARGEST_FLOAT = 3.4028234663852886e38;

export function weighted(score: number, weight: number): number {
  return Math.min(Math.fround(weight * Math.fround(Math.min(score, LARGEST_FLOAT))), LARGEST_FLOAT);
}
