import type { Task } from '../../runtime/job.ts';
import { WINDOW_SHIFT } from '../../segment/format.ts';
import { NESTED_PATH_FIELD } from '../../segment/nesting.ts';
import type { Segment } from '../../segment/segment.ts';
import { Conjunction } from '../match/conjunction.ts';
import type { Matcher } from '../match/matcher.ts';
import { Rescored, type Rescore } from '../match/rescored.ts';
import { onlyRoots } from '../nested/nested-objects.ts';
import type { Plan, PlanContext } from '../plan/plan.ts';
import { termSetPlan } from '../plan/term-set-plans.ts';

/**
 * Gives a plan's documents to a user's function, which may fail on one that lacks a value. So it never sees a document
 * that is deleted, that lies at another level of nesting, or that another clause of a conjunction keeps out.
 */
export function rescoredPlan(
  context: PlanContext,
  inner: Plan,
  rescoreIn: (segment: Segment) => Rescore | Task<Rescore>,
  { onlyFilters = false, mayFail = true, nanosPerDoc = 0 } = {},
): Plan {
  const { job, nestedPath } = context;
  const atPath =
    nestedPath === undefined ? undefined : termSetPlan(context, NESTED_PATH_FIELD, [Buffer.from(nestedPath)], 0);
  function* atLevel(segment: Segment, matcher: Matcher): Task<Matcher | undefined> {
    if (!atPath) return yield* job.once(() => onlyRoots(job, segment, matcher));
    const objects = yield* atPath.matcher(segment);
    return objects && new Conjunction([matcher, objects]);
  }
  return {
    *matcher(segment) {
      const found = yield* inner.matcher(segment);
      const matcher = found && (yield* atLevel(segment, found));
      if (!matcher) return undefined;
      context.knownNanos += nanosPerDoc * matcher.leastCount;
      const made = rescoreIn(segment);
      const rescored = new Rescored(
        matcher,
        onlyLive(segment, typeof made === 'function' ? made : yield* made),
        onlyFilters ? 1 : Infinity,
      );
      if (mayFail) rescored.cost = segment.docCount + 1;
      return rescored;
    },
  };
}

function onlyLive({ deletions }: Segment, rescore: Rescore): Rescore {
  if (!deletions) return rescore;
  return (batch, spare) => {
    const bits = deletions.pinWindow(batch.firstDoc >> WINDOW_SHIFT);
    batch.count = batch.kernels.keepUnmarked(batch.docsAddress, batch.scoresAddress, batch.count, bits);
    if (batch.count > 0) rescore(batch, spare);
  };
}
