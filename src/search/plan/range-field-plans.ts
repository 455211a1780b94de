import type { RangeField } from '../../index/mapping/field.ts';
import type { Plan, PlanContext } from './plan.ts';
import { ordinalsIn, prefixRange, TermUnion, type TermRange } from './term-set-plans.ts';

export const RELATIONS = ['intersects', 'within', 'contains'] as const;
/** How a document's range must lie to the query's. */
export type Relation = (typeof RELATIONS)[number];

/** The keys of a range's least and greatest value. */
export type KeyRange = readonly [low: string, high: string];

const TERMS_PER_STEP = 256;

/** Documents with a range that has a relation to any of some ranges, all with one score. */
export function relationPlan(
  { job }: PlanContext,
  { name }: RangeField,
  relation: Relation,
  ranges: readonly KeyRange[],
  score: number,
): Plan {
  return {
    *matcher(segment) {
      const terms = yield* job.once(() => segment.terms(name));
      if (!terms) return undefined;
      const union = new TermUnion(segment, score, job);
      const cursor = terms.cursor();
      for (const [low, high] of ranges) {
        // The dictionary's order settles the lower ends, and the upper ones are looked at one by one.
        const [first, end] = yield* job.once(() => ordinalsIn(terms, lowerEnds(relation, low, high)));
        const limit = Buffer.from(relation === 'intersects' ? low : high);
        const sign = relation === 'within' ? -1 : 1;
        let next = first;
        const findMatch = (): boolean => {
          for (const stop = Math.min(end, next + TERMS_PER_STEP); next < stop;) {
            cursor.seekOrdinal(next);
            next++;
            if (sign * limit.compare(cursor.term, limit.length, cursor.termLength) <= 0) return true;
          }
          return false;
        };
        while (next < end) if (yield* job.once(findMatch)) yield* union.add(cursor.postings());
      }
      return union.matcher();
    },
  };
}

function lowerEnds(relation: Relation, low: string, high: string): TermRange {
  if (relation === 'within') return [prefixRange(low)[0], prefixRange(high)[1]];
  return [undefined, prefixRange(relation === 'contains' ? low : high)[1]];
}
