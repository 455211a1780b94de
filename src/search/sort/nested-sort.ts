import { DoubleList, IntList, lowerBound } from '../../codec/lists.ts';
import { illegalArgument } from '../../common/errors.ts';
import { Members } from '../../request/members.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { WINDOW_SHIFT } from '../../segment/format.ts';
import type { Segment } from '../../segment/segment.ts';
import { joinToParents, levelsDownTo, nestedObjectsPlan, type Joined } from '../nested/nested-objects.ts';
import type { Plan, PlanContext, Query } from '../plan/plan.ts';
import { parseQuery } from '../queries/parse-query.ts';
import type { ValueSource } from './sort-modes.ts';

/** The nested objects whose values a document sorts by. */
export interface NestedSort {
  /** From the outermost on. The objects of each level lie in those that the level before lets through. */
  readonly levels: readonly { readonly path: string; readonly filter: Query | undefined }[];
  readonly maxChildren: number;
}

/** Reads `nested`, or the older `nested_path` and `nested_filter`. */
export function readNestedSort(members: Members): NestedSort | undefined {
  const [olderPath, olderFilter] = [members.string('nested_path'), members.object('nested_filter')];
  let json = members.object('nested');
  if (json && (olderPath ?? olderFilter) !== undefined)
    throw members.error('Setting both nested_path/nested_filter and nested not allowed');
  if (olderPath !== undefined) json = { path: olderPath, ...(olderFilter && { filter: olderFilter }) };
  if (!json) return undefined;
  const levels = [];
  let maxChildren: number | undefined;
  while (json) {
    const level: Members = new Members(json, 'nested', 'x_content_parse_exception');
    const [path, filter, most] = [level.string('path'), level.object('filter'), level.integer('max_children')];
    json = level.object('nested');
    level.finish();
    if (path === undefined) throw level.error('needs a [path]');
    if (most !== undefined && (json || levels.length > 0))
      throw illegalArgument('max_children is only supported on last level of nested sort');
    levels.push({ path, filter: filter && parseQuery(filter) });
    maxChildren = most;
  }
  return { levels, maxChildren: maxChildren ?? Infinity };
}

/** Finds a sort's objects in the segments of one index. */
export class SortedObjects {
  private plans: { plan: Plan; depth: number }[] | undefined;
  /** Inner hits ask again for each hit. */
  private readonly found = new Map<Segment, Objects>();

  constructor(
    private readonly sort: NestedSort,
    private readonly context: PlanContext,
  ) {}

  /** Makes a source of the objects' values one of their documents'. */
  *lift(segment: Segment, source: ValueSource): Task<ValueSource> {
    const objects = this.found.get(segment) ?? (yield* this.find(segment));
    this.found.set(segment, objects);
    return liftedSource(source, objects, this.sort.maxChildren, this.context.job);
  }

  private *find(segment: Segment): Task<Objects> {
    const { job } = this.context;
    let objects: Objects | undefined;
    for (const { plan, depth } of (this.plans ??= yield* this.plan())) {
      const joined = yield* joinToParents(job, segment, depth > 0 ? yield* plan.matcher(segment) : undefined, depth);
      objects = objects ? within(joined, objects) : joined;
    }
    return objects as Objects;
  }

  private *plan(): Task<{ plan: Plan; depth: number }[]> {
    const { context } = this;
    const outerPath = context.nestedPath;
    const plans = [];
    for (const { path, filter } of this.sort.levels) {
      plans.push({ plan: yield* nestedObjectsPlan(context, path, filter, 0), depth: levelsDownTo(context, path) });
      context.nestedPath = path;
    }
    context.nestedPath = outerPath;
    return plans;
  }
}

type Objects = Pick<Joined, 'docs' | 'parents'>;

/** Keeps the inner objects that lie in some outer ones, and gives them those ones' parents. */
function within({ docs, parents }: Objects, outer: Objects): Objects {
  let kept = 0;
  for (let i = 0, at = 0; i < docs.length; i++) {
    while (outer.docs[at] < parents[i]) at++;
    if (outer.docs[at] !== parents[i]) continue;
    docs[kept] = docs[i];
    parents[kept++] = outer.parents[at];
  }
  return { docs: docs.subarray(0, kept), parents: parents.subarray(0, kept) };
}

function liftedSource(source: ValueSource, objects: Objects, maxChildren: number, job: Job): ValueSource {
  const [children, childRows, rows] = [new IntList(job), new IntList(job), new IntList(job)];
  const [childScores, values, residuals] = [new DoubleList(job), new DoubleList(job), new DoubleList(job)];
  const { parents } = objects;
  return (docs, count, scores) => {
    for (const list of [children, childRows, childScores, rows, values, residuals]) list.length = 0;
    for (let row = 0; row < count; row++) {
      const first = lowerBound(parents, 0, parents.length, docs[row]);
      for (let at = first; parents[at] === docs[row] && at - first < maxChildren; at++) {
        children.push(objects.docs[at]);
        childRows.push(row);
        childScores.push(scores[row]);
      }
    }
    // The objects of one window's documents reach into later windows.
    for (let from = 0, to; from < children.length; from = to) {
      const nextWindow = ((children.values[from] >> WINDOW_SHIFT) + 1) << WINDOW_SHIFT;
      to = lowerBound(children.values, from, children.length, nextWindow);
      const found = source(children.values.subarray(from, to), to - from, childScores.values.subarray(from, to));
      for (let i = 0; i < found.count; i++) {
        rows.push(childRows.values[from + (found.rows ? found.rows[i] : i)]);
        values.push(found.values[i]);
        residuals.push(found.residuals ? found.residuals[i] : 0);
      }
    }
    return { count: rows.length, rows: rows.values, values: values.values, residuals: residuals.values };
  };
}
