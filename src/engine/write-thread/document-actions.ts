import { performance } from 'node:perf_hooks';
import { rangeOf } from '../../common/bytes.ts';
import { ApiError, illegalArgument, validationFailed } from '../../common/errors.ts';
import { requiredBody } from '../../request/bodies.ts';
import { BulkParser } from '../../request/bulk.ts';
import type { Params } from '../../request/params.ts';
import { toLongValue } from '../../request/scalars.ts';
import { readSourceParams } from '../../request/source-filter.ts';
import { parseUpdateBody } from '../../request/update-body.ts';
import {
  checkId,
  conditionOf,
  type OperationKind,
  type Versioning,
  type WriteOperation,
} from '../../request/write-operation.ts';
import type { Task } from '../../runtime/job.ts';
import type { ThreadReply } from '../protocol.ts';
import { applyWrites, type RefreshPolicy } from './apply-writes.ts';
import { renderBulkReply } from './bulk-reply.ts';
import type { WriteAction, WriteCall } from './write-action.ts';
import { locateError, renderSuccess, statusOf } from './write-replies.ts';

const OPERATIONS_PER_STEP = 512;
/** About what an operation takes on the heap and in the reply. */
const BYTES_PER_OPERATION = 600;

export const indexDocument: WriteAction = (call) => {
  const { params } = call;
  // A new id cannot replace a document, so such a write is one that a data stream takes.
  const usual = params.string('id') === undefined ? 'create' : 'index';
  return singleWrite(call, params.choice('op_type', ['index', 'create']) ?? usual);
};
export const createDocument: WriteAction = (call) =>
  singleWrite(call, call.params.choice('op_type', ['create']) ?? 'create');
export const updateDocument: WriteAction = (call) => singleWrite(call, 'update');
export const deleteDocument: WriteAction = (call) => singleWrite(call, 'delete');

export const bulk: WriteAction = function* ({ params, body, catalog, job }) {
  const started = performance.now();
  const defaults = {
    index: params.string('index'),
    routing: params.string('routing') || undefined,
    source: readSourceParams(params),
    pipeline: params.string('pipeline'),
    requireAlias: params.boolean('require_alias'),
  };
  const refresh = readWriteParams(params);
  const parser = new BulkParser(requiredBody(body), defaults);
  // Messages are taken in bursts. Yielding lets the syncs of earlier requests be answered between them.
  yield;
  const operations: WriteOperation[] = [];
  yield* job.repeat(() => {
    job.charge(OPERATIONS_PER_STEP * BYTES_PER_OPERATION);
    for (let i = 0, operation; i < OPERATIONS_PER_STEP; i++) {
      if (!(operation = parser.next())) return false;
      operations.push(operation);
    }
    return true;
  });

  const outcomes = yield* applyWrites(operations, refresh, catalog, job);
  return { status: 200, body: yield* renderBulkReply(outcomes, Math.floor(performance.now() - started), job) };
};

function* singleWrite({ params, body, catalog, job }: WriteCall, kind: OperationKind): Task<ThreadReply> {
  const index = params.required('index');
  const givenId = params.string('id');
  const id = givenId === undefined ? undefined : rangeOf(givenId);
  const routing = params.string('routing') || undefined;
  const version = params.string('version');
  const versioning: Versioning = {
    version: version === undefined ? undefined : toLongValue(version),
    versionType: params.string('version_type'),
    ifSeqNo: params.integer('if_seq_no'),
    ifPrimaryTerm: params.integer('if_primary_term'),
  };
  const shownSource = kind === 'update' ? readSourceParams(params) : undefined;
  if (kind === 'update') params.integer('retry_on_conflict');
  const pipeline = kind === 'index' || kind === 'create' ? params.string('pipeline') : undefined;
  const requireAlias = kind !== 'delete' && params.boolean('require_alias');
  const refresh = readWriteParams(params);

  const problems: string[] = [];
  const document = kind === 'delete' ? undefined : rangeOf(requiredBody(body));
  let update = kind === 'update' && document ? parseUpdateBody(document, versioning, problems) : undefined;
  if (update) update = { ...update, source: update.source ?? shownSource };
  checkId(kind, id, problems);
  const condition = conditionOf(kind, id !== undefined, versioning, problems);
  if (problems.length > 0) throw validationFailed(...problems);

  const source = update ? undefined : document;
  const operation = { kind, index, id, routing, condition, source, update, pipeline, requireAlias };
  const [outcome] = yield* applyWrites([operation], refresh, catalog, job);
  if (outcome.end instanceof ApiError) throw locateError(outcome.end, outcome.writer);
  return { status: statusOf(outcome), body: `{${renderSuccess(outcome, outcome.end, false)}}` };
}

/** Reads the parameters that all writes have, and refuses any that are left. */
function readWriteParams(params: Params): RefreshPolicy {
  const refresh = params.string('refresh') ?? 'false';
  params.duration('timeout');
  params.accept('wait_for_active_shards');
  params.finish();
  if (refresh === 'true' || refresh === 'false' || refresh === 'wait_for') return refresh;
  if (refresh === '') return 'true';
  throw illegalArgument(`Unknown value for refresh: [${refresh}].`);
}
