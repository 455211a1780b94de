import { textOfRange, type ByteRange } from '../../common/bytes.ts';
import { ApiError } from '../../common/errors.ts';
import { plus, type Long } from '../../common/long.ts';
import type { WriteCondition } from '../../request/write-operation.ts';
import { PRIMARY_TERM, type DocumentState } from '../stored-document.ts';

export function versionConflict(id: ByteRange, problem: string): ApiError {
  return new ApiError('version_conflict_engine_exception', `[${textOfRange(id)}]: version conflict, ${problem}`);
}

/** The version that a write gets. Throws if its condition does not hold of the live document, or of the deleted one. */
export function nextVersion(
  id: ByteRange,
  condition: WriteCondition | undefined,
  live: DocumentState | undefined,
  deletedVersion: Long | undefined,
): Long {
  const current = live?.version ?? deletedVersion;
  if (condition?.kind === 'external') {
    const { version, orEqual } = condition;
    if (current === undefined || version > current || (orEqual && version >= current)) return version;
    throw versionConflict(
      id,
      `current version [${current}] is higher ${orEqual ? 'than' : 'or equal to'} the one provided [${version}]`,
    );
  }
  if (condition?.kind === 'absent' && live)
    throw versionConflict(id, `document already exists (current version [${live.version}])`);
  if (condition?.kind === 'unchanged') checkUnchanged(id, condition, live);
  return plus(current ?? 0, 1);
}

export function checkUnchanged(
  id: ByteRange,
  { seqNo, primaryTerm }: Extract<WriteCondition, { kind: 'unchanged' }>,
  live: DocumentState | undefined,
): void {
  if (live?.seqNo === seqNo && primaryTerm === PRIMARY_TERM) return;
  const found = live
    ? `current document has seqNo [${live.seqNo}] and primary term [${PRIMARY_TERM}]`
    : 'but no document was found';
  throw versionConflict(id, `required seqNo [${seqNo}], primary term [${primaryTerm}]. ${found}`);
}
