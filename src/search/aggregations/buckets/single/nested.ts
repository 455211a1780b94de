import { lowerBound } from '../../../../codec/lists.ts';
import { ApiError, illegalArgument } from '../../../../common/errors.ts';
import type { Members } from '../../../../request/members.ts';
import type { Task } from '../../../../runtime/job.ts';
import { allocate } from '../../../../runtime/memory.ts';
import { ColumnCursor } from '../../../../segment/column.ts';
import { WINDOW_SHIFT, WINDOW_SIZE } from '../../../../segment/format.ts';
import { ancestorsOf, NESTED_ANCESTORS_FIELD } from '../../../../segment/nesting.ts';
import { scanWindows } from '../../../collect/scan.ts';
import { NO_FLOOR } from '../../../match/matcher.ts';
import { nestedObjectsPlan } from '../../../nested/nested-objects.ts';
import { parsingError } from '../../../queries/query-type.ts';
import type { AggregationType, Collector, Scope } from '../../aggregator.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { RowLog } from '../row-log.ts';
import { refuseUnknown } from '../unknown-options.ts';
import { CountingBucket, type CountsPartial } from './single-bucket.ts';

export const nested: AggregationType<string> = {
  takesChildren: true,

  parse(members) {
    const path = readPath(members);
    if (path === undefined) throw parsingError('Missing [path] field for nested aggregation');
    return path;
  },

  create: (path, scope) => new MoveAggregator(path, scope),
};

export const reverseNested: AggregationType<string | undefined> = {
  takesChildren: true,
  parse: readPath,

  create(path, scope) {
    if (scope.ancestors.includes('nested')) return new MoveAggregator(path, scope);
    throw illegalArgument(`Reverse nested aggregation [${scope.name}] can only be used inside a [nested] aggregation`);
  },
};

function readPath(members: Members): string | undefined {
  const path = members.any('path');
  refuseUnknown(members);
  if (path === undefined || typeof path === 'string') return path;
  throw parsingError(`[path] of [${members.owner}] must be a string`);
}

/**
 * Puts the objects at a path, or whole documents, in place of those that it is given. They lie in other windows, so
 * it notes the rows and moves them when the segment is done: up to the level that both paths share, and then down.
 */
class MoveAggregator extends CountingBucket {
  constructor(
    private readonly path: string | undefined,
    scope: Scope,
  ) {
    super(scope, { nestedPath: path });
    if (
      path !== undefined &&
      scope.contexts.some(({ index: { schema } }) => schema.hasObject(path) && !schema.isNested(path))
    )
      throw new ApiError('aggregation_execution_exception', `[${scope.type}] nested path [${path}] is not nested`);
  }

  collector(scope: SegmentScope): Task<Collector<CountsPartial>> {
    const log = new RowLog(scope, this.inner.needsScores ?? false);
    return scope.job.once(() => log.collector(() => this.move(log)));
  }

  private *move(given: RowLog): Task<CountsPartial> {
    const { schema } = given.scope.context.index;
    if (this.path !== undefined && !schema.isNested(this.path)) return yield* given.blank().aggregate(this.inner);
    const [from, to] = [this.scope.nestedPath, this.path].map((path) =>
      path === undefined ? [] : schema.nestingOf(path),
    );
    const shared = from.filter((path) => to.includes(path)).length;
    let log = yield* given.sorted();
    if (from.length > shared) log = yield* moveUp(log, from[from.length - 1], from.length - shared);
    if (to.length > shared) log = yield* moveDown(log, to[to.length - 1], to.length - shared);
    return yield* log.aggregate(this.inner);
  }
}

/** An ancestor is in a bucket once, however many of its objects are. */
function* moveUp(log: RowLog, path: string, levels: number): Task<RowLog> {
  const [moved, docs, owners] = [log.blank(), log.docs.values, log.owners.values];
  const lastAncestors = allocate(log.scope, Int32Array, log.ownerCount).fill(-1);
  let row = 0;
  yield* visitObjects(log, path, levels, (object, ancestor) => {
    for (; row < log.count && docs[row] === object; row++) {
      if (lastAncestors[owners[row]] !== ancestor) moved.addLike(ancestor, log, row);
      lastAncestors[owners[row]] = ancestor;
    }
  });
  return moved;
}

function* moveDown(log: RowLog, path: string, levels: number): Task<RowLog> {
  const [moved, docs] = [log.blank(), log.docs.values];
  let first = 0;
  yield* visitObjects(log, path, levels, (object, ancestor) => {
    while (first < log.count && docs[first] < ancestor) first++;
    for (let row = first; row < log.count && docs[row] === ancestor; row++) moved.addLike(object, log, row);
  });
  return moved;
}

/** Names the objects at a path with their ancestors `levels` up, in the windows that the log's documents reach into. */
function* visitObjects(
  { scope, docs, count }: RowLog,
  path: string,
  levels: number,
  visit: (object: number, ancestor: number) => void,
): Task<void> {
  const { context, segment, job } = scope;
  const objects = count > 0 && (yield* (yield* nestedObjectsPlan(context, path, undefined, 0)).matcher(segment));
  const ancestors = yield* job.once(() => segment.column(NESTED_ANCESTORS_FIELD));
  if (!objects || !ancestors) return;
  const cursor = new ColumnCursor(scope);
  yield* scanWindows(job, segment, objects, {
    floorFor(window) {
      const start = window << WINDOW_SHIFT;
      const row = lowerBound(docs.values, 0, count, ancestorsOf(segment, start).at(-1) ?? start);
      return row < count && docs.values[row] < start + WINDOW_SIZE ? NO_FLOOR : Infinity;
    },
    visit({ docs: found, count: foundCount }) {
      const distances = cursor.read(ancestors, found, foundCount);
      const depth = distances.count / foundCount;
      for (let i = 0; i < foundCount; i++) visit(found[i], found[i] - distances.values[i * depth + levels - 1]);
    },
  });
}
