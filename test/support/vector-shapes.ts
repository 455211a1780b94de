import type { Random } from './random.ts';

export function gaussian(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
}

function noise(random: Random, dimension: number): Float32Array {
  return Float32Array.from({ length: dimension }, () => gaussian(random));
}

/** As embeddings do, these vary in fewer directions than they have dimensions. */
function embeddings(random: Random, dimension: number) {
  const directions = Array.from({ length: 10 }, () => noise(random, dimension));
  return () => {
    const vector = noise(random, dimension).map((value) => value / 2);
    for (const direction of directions) {
      const weight = gaussian(random);
      for (let i = 0; i < dimension; i++) vector[i] += weight * direction[i];
    }
    return vector;
  };
}

function changed(change: (random: Random) => (value: number, i: number) => number) {
  return (random: Random, dimension: number) => {
    const next = embeddings(random, dimension);
    return () => next().map(change(random));
  };
}

function clusters(count: number, spread: number) {
  return (random: Random, dimension: number) => {
    const centres = Array.from({ length: count }, () => noise(random, dimension));
    const next = embeddings(random, dimension);
    let made = 0;
    return () => {
      const centre = centres[made++ % count];
      return next().map((value, i) => centre[i] + spread * value);
    };
  };
}

/** Kinds of data that trouble quantizers and graphs. Each makes a source of vectors. */
export const SHAPES: Record<string, (random: Random, dimension: number) => () => Float32Array> = {
  embeddings,
  offset: changed(() => (value) => value + 100),
  tiny: changed(() => (value) => value * 1e-3),
  skewed: changed(() => (value) => Math.exp(value / 2)),
  sparse: changed(() => (value, i) => (i === 0 ? 1 : Math.max(0, value - 3))),
  'one wide dimension': changed(() => (value, i) => (i === 3 ? 300 * value : value)),
  'many lengths': changed((random) => {
    const length = Math.exp(gaussian(random));
    return (value) => length * value;
  }),
  outliers: changed((random) => {
    const length = random.chance(0.005) ? 1e6 : 1;
    return (value) => length * value;
  }),
  clusters: clusters(50, 0.05),
  'tight clusters': clusters(10, 0.002),
  duplicates(random, dimension) {
    const next = embeddings(random, dimension);
    const common = Array.from({ length: 100 }, next);
    return () => (random.chance(0.7) ? random.pickSkewed(common) : next());
  },
};
