import { textOfRange } from '../../common/bytes.ts';
import { ApiError } from '../../common/errors.ts';
import { PRIMARY_TERM, visibleSource } from '../../index/stored-document.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';
import { renderCause } from '../../json/error-body.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import { filterSource } from '../../request/source-filter.ts';
import { shardCountsOf } from '../shard-counts.ts';
import type { Outcome } from './apply-writes.ts';
import type { Success } from './write-one.ts';

const STATUS_BY_RESULT: Record<Success['result'], number> = {
  created: 201,
  updated: 200,
  deleted: 200,
  not_found: 404,
  noop: 200,
};
const ABOUT_ONE_SHARD = ['version_conflict_engine_exception', 'document_missing_exception'];
const NO_SHARDS = '"_shards":{"total":0,"successful":0,"failed":0}';

export function statusOf({ end }: Outcome): number {
  return end instanceof ApiError ? end.status : STATUS_BY_RESULT[end.result];
}

/** Adds the index to the errors in which OpenSearch names it. */
export function locateError(error: ApiError, writer: IndexWriter | undefined): ApiError {
  if (!writer || !ABOUT_ONE_SHARD.includes(error.type)) return error;
  return new ApiError(error.type, error.message, {
    details: { index: writer.metadata.name, shard: '0', index_uuid: writer.metadata.uuid },
  });
}

/** The members of a success, without braces. Outside a bulk request, OpenSearch counts no shards for a no-op. */
export function renderSuccess(outcome: Outcome, success: Success, isInBulk: boolean): string {
  const { operation, id, writer } = outcome;
  const { result, version, seqNo, source } = success;
  const position = `"_seq_no":${seqNo},"_primary_term":${PRIMARY_TERM}`;
  const members =
    `"_index":${quote(operation.index)},"_id":${id ? quote(textOfRange(id)) : 'null'},"_version":${version},` +
    `"result":"${result}",${result === 'noop' && !isInBulk ? NO_SHARDS : renderShards(outcome)}`;
  const filter = operation.update?.source;
  // A scripted upsert that chose not to create has no document, and so no position.
  if (seqNo < 0) return filter ? `${members},"get":{"found":false}` : members;
  if (!filter || !source) return `${members},${position}`;
  const whole = source.bytes.subarray(source.start, source.end);
  const visible = writer && visibleSource(writer.schema, whole);
  const shown = visible ? `,"_source":${filterSource(visible, filter)}` : '';
  return `${members},${position},"get":{${position},"found":true${shown}}`;
}

export function renderBulkItem(outcome: Outcome): string {
  const { operation, id, writer, end } = outcome;
  if (!(end instanceof ApiError)) {
    return `{"${operation.kind}":{${renderSuccess(outcome, end, true)},"status":${statusOf(outcome)}}}`;
  }
  const error = renderCause(locateError(end, writer));
  const item = { _index: operation.index, _id: id ? textOfRange(id) : null, status: end.status, error };
  return stringifyJson({ [operation.kind]: item });
}

function renderShards({ writer, isRefreshed }: Outcome): string {
  const total = 1 + shardCountsOf(writer?.metadata.settings ?? {}).replicasEach;
  return `${isRefreshed ? '"forced_refresh":true,' : ''}"_shards":{"total":${total},"successful":1,"failed":0}`;
}
