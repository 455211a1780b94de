import type { NodeState } from '../../backend/node-state.ts';
import { rangeOf, textOfRange, type ByteRange } from '../../common/bytes.ts';
import { ApiError } from '../../common/errors.ts';
import type { DocumentState } from '../../index/stored-document.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';
import { checkUnchanged } from '../../index/writer/versioning.ts';
import { mergeJson } from '../../json/merge.ts';
import type { UpdateBody } from '../../request/update-body.ts';
import type { WriteOperation } from '../../request/write-operation.ts';

export interface Success extends DocumentState {
  readonly result: 'created' | 'updated' | 'deleted' | 'not_found' | 'noop';
  /** The whole document after an update, if the request wants to see it. */
  readonly source?: ByteRange;
}

export function writeOne(
  writer: IndexWriter,
  id: ByteRange,
  { id: givenId, routing, source, condition }: WriteOperation,
): Success {
  const { version, seqNo, existed } = writer.write({ id, isIdNew: !givenId, routing, source, condition });
  if (source) return { result: existed ? 'updated' : 'created', version, seqNo };
  return { result: existed ? 'deleted' : 'not_found', version, seqNo };
}

export function updateOne(
  writer: IndexWriter,
  id: ByteRange,
  operation: WriteOperation,
  { doc, upsert, detectNoop }: UpdateBody,
  _state: NodeState,
): Success {
  const { condition } = operation;
  const current = writer.get(id);
  if (!current || !doc) {
    if (!upsert) throw new ApiError('document_missing_exception', `[${textOfRange(id)}]: document missing`);
    return { ...writeOne(writer, id, { ...operation, source: upsert }), source: upsert };
  }
  if (condition?.kind === 'unchanged') checkUnchanged(id, condition, current);
  const { text, changed } = mergeJson(rangeOf(current.source), doc);
  const source = rangeOf(text);
  const shown = operation.update?.source ? source : undefined;
  if (!changed && detectNoop) return { result: 'noop', version: current.version, seqNo: current.seqNo, source: shown };
  return {
    ...writeOne(writer, id, { ...operation, source, routing: operation.routing ?? current.routing }),
    source: shown,
  };
}
