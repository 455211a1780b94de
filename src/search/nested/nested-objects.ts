import { DoubleList, IntList } from '../../codec/lists.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { ColumnCursor } from '../../segment/column.ts';
import { NESTED_ANCESTORS_FIELD, NESTED_PATH_FIELD } from '../../segment/nesting.ts';
import type { Segment } from '../../segment/segment.ts';
import { scanWindows } from '../collect/scan.ts';
import { ColumnFilter } from '../match/column-filter.ts';
import { Conjunction } from '../match/conjunction.ts';
import { NO_FLOOR, type Matcher } from '../match/matcher.ts';
import { type Plan, type PlanContext, type Query } from '../plan/plan.ts';
import { termSetPlan } from '../plan/term-set-plans.ts';

/** Nested objects in ascending order, each with its score and the document that it was joined to. */
export interface Joined {
  readonly docs: Int32Array;
  readonly scores: Float64Array;
  readonly parents: Int32Array;
}

/** The objects at a nested path that match a query, or all of them. */
export function* nestedObjectsPlan(
  context: PlanContext,
  path: string,
  query: Query | undefined,
  weight: number,
): Task<Plan> {
  const atPath = termSetPlan(context, NESTED_PATH_FIELD, [Buffer.from(path)], 0);
  if (!query) return atPath;
  const outerPath = context.nestedPath;
  context.nestedPath = path;
  try {
    return bothOf(yield* context.plan(query, weight), atPath);
  } finally {
    context.nestedPath = outerPath;
  }
}

/** How many levels the objects at `path` lie below the documents that are being searched. Zero if they do not. */
export function levelsDownTo({ index, nestedPath }: PlanContext, path: string): number {
  const levels = index.schema.nestingOf(path);
  if (nestedPath === undefined) return levels.length;
  return levels.includes(nestedPath) ? levels.length - 1 - levels.indexOf(nestedPath) : 0;
}

/** Lists the live objects that a matcher finds, which have one path, each with its ancestor `levels` up. */
export function* joinToParents(job: Job, segment: Segment, objects: Matcher | undefined, levels: number): Task<Joined> {
  const [docs, parents, scores] = [new IntList(job), new IntList(job), new DoubleList(job)];
  const ancestors = yield* job.once(() => segment.column(NESTED_ANCESTORS_FIELD));
  if (objects && ancestors) {
    const cursor = new ColumnCursor(job);
    yield* scanWindows(job, segment, objects, {
      floorFor: () => NO_FLOOR,
      visit(batch) {
        const distances = cursor.read(ancestors, batch.docs, batch.count);
        const depth = distances.count / batch.count;
        for (let i = 0; i < batch.count; i++) {
          docs.push(batch.docs[i]);
          scores.push(batch.scores[i]);
          parents.push(batch.docs[i] - distances.values[i * depth + levels - 1]);
        }
      },
    });
  }
  return {
    docs: docs.values.subarray(0, docs.length),
    scores: scores.values.subarray(0, docs.length),
    parents: parents.values.subarray(0, docs.length),
  };
}

/** Leaves nested objects out of a matcher's documents. A repeatable step. */
export function onlyRoots(job: Job, segment: Segment, matcher: Matcher): Matcher {
  const paths = segment.column(NESTED_PATH_FIELD);
  return paths ? new ColumnFilter(matcher, paths, (value) => value === undefined, job) : matcher;
}

function bothOf(scored: Plan, filter: Plan): Plan {
  return {
    *matcher(segment) {
      const allowed = yield* filter.matcher(segment);
      const matcher = allowed && (yield* scored.matcher(segment));
      return matcher && new Conjunction([matcher, allowed]);
    },
  };
}
