import type { NodeState } from '../../backend/node-state.ts';
import type { ByteRange } from '../../common/bytes.ts';
import type { DocumentState } from '../../index/stored-document.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';
import { checkUnchanged } from '../../index/writer/versioning.ts';
import type { UpdateBody } from '../../request/update-body.ts';
import type { WriteOperation } from '../../request/write-operation.ts';
import { decideUpdate } from '../../script/update.ts';

export interface Success extends DocumentState {
  readonly result: 'created' | 'updated' | 'deleted' | 'not_found' | 'noop';
  /** The whole document after an update, if the request wants to see it. */
  readonly source?: ByteRange;
}

/** The state of a document that a script has chosen not to create. */
const NO_DOCUMENT: DocumentState = { version: -1, seqNo: -1 };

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
  update: UpdateBody,
  { scripts }: NodeState,
): Success {
  const { index, condition } = operation;
  const current = writer.get(id);
  if (current && condition?.kind === 'unchanged') checkUnchanged(id, condition, current);
  const { op, source } = decideUpdate({ index, id, current }, update, scripts);
  const shown = update.source ? source : undefined;
  if (op === 'noop') {
    const { version, seqNo } = current ?? NO_DOCUMENT;
    return { result: 'noop', version, seqNo, source: shown };
  }
  const routing = operation.routing ?? current?.routing;
  return {
    ...writeOne(writer, id, { ...operation, source: op === 'index' ? source : undefined, routing }),
    source: shown,
  };
}
