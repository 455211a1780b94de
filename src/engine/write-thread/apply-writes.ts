import { performance } from 'node:perf_hooks';
import type { ByteRange } from '../../common/bytes.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';
import type { WriteOperation } from '../../request/write-operation.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { countWrites } from '../monitoring/counting.ts';
import type { Catalog } from './catalog.ts';
import { addressed, checkRouting, Destinations } from './destinations.ts';
import { IdGenerator } from './generated-ids.ts';
import { updateOne, writeOne, type Success } from './write-one.ts';

export type RefreshPolicy = 'false' | 'true' | 'wait_for';

export interface Outcome {
  /** Once its index is known, it has that index's own name. */
  readonly operation: WriteOperation;
  id: ByteRange | undefined;
  writer: IndexWriter | undefined;
  end: Success | ApiError;
  /** Whether this request refreshed the index. */
  isRefreshed: boolean;
}

/** Between looks at the clock and at the buffers' size. */
const BYTES_PER_STEP = 256 * 1024;
const BYTES_PER_OPERATION = 100;

const ids = new IdGenerator();

/** Carries out operations in order. It returns when each has failed, or is on disk and as visible as `refresh` asks. */
export function* applyWrites(
  operations: readonly WriteOperation[],
  refresh: RefreshPolicy,
  catalog: Catalog,
  job: Job,
): Task<Outcome[]> {
  const destinations = new Destinations(catalog);
  yield* destinations.createMissing(operations);
  const outcomes: Outcome[] = [];
  const allWriters = new Set<IndexWriter>();
  const failAll = (writer: IndexWriter, from: number, error: unknown): void => {
    for (let i = from; i < outcomes.length; i++)
      if (outcomes[i].writer === writer) outcomes[i].end = ApiError.from(error);
  };

  yield* job.repeat(() => {
    const started = performance.now();
    const from = outcomes.length;
    const writers = new Set<IndexWriter>();
    const stuck = catalog.limitBuffers();
    destinations.forget();
    for (let bytes = 0; bytes < BYTES_PER_STEP && outcomes.length < operations.length;) {
      const operation = operations[outcomes.length];
      const outcome = applyOne(operation, catalog, destinations, stuck);
      outcomes.push(outcome);
      if (outcome.writer) writers.add(outcome.writer);
      bytes += BYTES_PER_OPERATION + (operation.source ? operation.source.end - operation.source.start : 1000);
      // One script can take longer than a whole step of other writes.
      if (operation.update?.script && job.sliceIsOver()) break;
    }
    for (const writer of writers) {
      const error = attempt(() => writer.endWrites());
      if (error) failAll(writer, from, error);
      allWriters.add(writer);
    }
    countWrites(outcomes, from, started);
    return outcomes.length < operations.length;
  });

  const synced = [...allWriters].map((writer) => writer.sync().catch((error: unknown) => failAll(writer, 0, error)));
  const visible = [...allWriters].map(async (writer) => {
    if (refresh === 'wait_for') await writer.nextRefresh();
    if (refresh !== 'true') return;
    writer.refresh();
    for (const outcome of outcomes) if (outcome.writer === writer) outcome.isRefreshed = true;
  });
  // A write that is on disk has succeeded, even if the disk then had no room for its refresh.
  yield Promise.allSettled([...synced, ...visible]);
  return outcomes;
}

function applyOne(
  given: WriteOperation,
  catalog: Catalog,
  destinations: Destinations,
  stuck: ReadonlyMap<IndexWriter, ApiError>,
): Outcome {
  let operation = given;
  let { id } = operation;
  let writer: IndexWriter | undefined;
  try {
    const target = destinations.find(given);
    operation = addressed(given, target);
    writer = target.index.writer;
    checkRouting(writer, operation.routing, id);
    const noRoom = stuck.get(writer);
    if (noRoom) throw noRoom;
    if (id && id.end === id.start) throw illegalArgument('if _id is specified it must not be empty');
    id ??= ids.next();
    const end = operation.update
      ? updateOne(writer, id, operation, operation.update, catalog.state.current)
      : writeOne(writer, id, operation);
    return { operation, id, writer, end, isRefreshed: false };
  } catch (error) {
    return { operation, id, writer, end: ApiError.from(error), isRefreshed: false };
  }
}

function attempt(action: () => void): ApiError | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    return ApiError.from(error);
  }
}
