import type { ByteRange } from '../common/bytes.ts';
import { illegalArgument, type ApiError } from '../common/errors.ts';
import type { Long } from '../common/long.ts';
import type { UpdateBody } from './update-body.ts';

export const OPERATION_KINDS = ['index', 'create', 'update', 'delete'] as const;
export type OperationKind = (typeof OPERATION_KINDS)[number];

export type WriteCondition =
  | { readonly kind: 'absent' }
  | { readonly kind: 'unchanged'; readonly seqNo: number; readonly primaryTerm: number }
  | { readonly kind: 'external'; readonly version: Long; readonly orEqual: boolean };

/** One write of a document, from a bulk request or a request of its own. */
export interface WriteOperation {
  readonly kind: OperationKind;
  readonly index: string;
  /** Undefined to have one generated. */
  readonly id: ByteRange | undefined;
  readonly routing: string | undefined;
  readonly condition: WriteCondition | undefined;
  /** Of `index` and `create`. */
  readonly source: ByteRange | undefined;
  readonly update: UpdateBody | undefined;
  /** The ingest pipeline that is named for `source` or for the upsert. */
  readonly pipeline?: string;
  /** Whether `index` must be an alias. */
  readonly requireAlias?: boolean;
}

/** In place of a pipeline's name, this turns off an index's default pipeline. */
export const NO_PIPELINE = '_none';
export const EMPTY_PIPELINE = 'pipeline cannot be an empty string';

/** What a request says about versions, before it is checked. */
export interface Versioning {
  version?: Long;
  versionType?: string;
  ifSeqNo?: number;
  ifPrimaryTerm?: number;
}

/** How Java clients spell what has not been set. Their creations carry `NO_DOCUMENT`. */
export const ANY_VERSION = -3;
const NO_DOCUMENT = -4;
const NO_SEQ_NO = -2;

const MAX_ID_BYTES = 512;
const ABSENT: WriteCondition = { kind: 'absent' };
const USE_SEQ_NO = 'use `if_seq_no` and `if_primary_term` instead';

export function missingPipeline(name: string): ApiError {
  return illegalArgument(`pipeline with id [${name}] does not exist`);
}

/** Pipelines run above the backend, which takes their names off the writes. A name that is still there was not found. */
export function checkNoPipeline({ pipeline }: WriteOperation): void {
  if (pipeline !== undefined && pipeline !== NO_PIPELINE) throw missingPipeline(pipeline);
}

export function checkId(kind: OperationKind, id: ByteRange | undefined, problems: string[]): void {
  const length = id ? id.end - id.start : 0;
  if (length === 0 && (kind === 'update' || kind === 'delete')) problems.push('id is missing');
  if (length > MAX_ID_BYTES)
    problems.push(`id is too long, must be no longer than ${MAX_ID_BYTES} bytes but was: ${length}`);
}

/** Adds to `problems` if the options contradict each other or the operation. */
export function conditionOf(
  kind: OperationKind,
  hasId: boolean,
  given: Versioning,
  problems: string[],
): WriteCondition | undefined {
  const { versionType = 'internal', ifPrimaryTerm } = given;
  const isImplied = given.version === ANY_VERSION || (given.version === NO_DOCUMENT && kind === 'create');
  const version = isImplied ? undefined : given.version;
  const ifSeqNo = given.ifSeqNo === NO_SEQ_NO ? undefined : given.ifSeqNo;
  const isExternal = versionType !== 'internal';
  if (isExternal && !['external', 'external_gt', 'external_gte'].includes(versionType)) {
    throw illegalArgument(`No version type match [${versionType}]`);
  }
  if (ifSeqNo !== undefined && ifSeqNo < 0)
    throw illegalArgument(`sequence numbers must be non negative. got [${ifSeqNo}].`);
  if (ifPrimaryTerm !== undefined && ifPrimaryTerm < 0)
    throw illegalArgument(`primary term must be non negative. got [${ifPrimaryTerm}]`);
  const isVersioned = isExternal || version !== undefined;
  const comparesSeqNo = ifSeqNo !== undefined || Boolean(ifPrimaryTerm);
  if (!isVersioned && !comparesSeqNo) return kind === 'create' ? ABSENT : undefined;

  if (kind === 'create')
    problems.push('create operations support neither explicit versions nor compare and set. use index instead');
  else if (!hasId) problems.push('an id must be provided if version type or value are set');
  else if (isVersioned && comparesSeqNo) problems.push('compare and write operations can not use versioning');
  else if (isVersioned && (!isExternal || kind === 'update')) {
    problems.push(`internal versioning can not be used for optimistic concurrency control. Please ${USE_SEQ_NO}`);
  } else if (isVersioned) {
    if (version !== undefined && version >= 0)
      return { kind: 'external', version, orEqual: versionType === 'external_gte' };
    problems.push(`illegal version value [${version ?? 'none'}] for version type [${versionType.toUpperCase()}]`);
  } else if (ifSeqNo === undefined) problems.push(`ifSeqNo is unassigned, but primary term is [${ifPrimaryTerm}]`);
  else if (!ifPrimaryTerm) problems.push('ifSeqNo is set, but primary term is [0]');
  else return { kind: 'unchanged', seqNo: ifSeqNo, primaryTerm: ifPrimaryTerm };
  return undefined;
}
