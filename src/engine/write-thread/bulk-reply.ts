import { ByteWriter } from '../../codec/byte-writer.ts';
import { rangeOf, type ByteRange } from '../../common/bytes.ts';
import { ApiError } from '../../common/errors.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { Outcome } from './apply-writes.ts';
import type { Success } from './write-one.ts';
import { renderBulkItem } from './write-replies.ts';

const ITEMS_PER_STEP = 512;
const BYTES_PER_ITEM = 200;
const COMMA = 0x2c;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
/** No index name has an asterisk, so it marks where the values of an item go. */
const BLANK = '*';

/** Most items differ only in id, version and sequence number, so the rest is rendered once and then copied. */
export function* renderBulkReply(outcomes: readonly Outcome[], took: number, job: Job): Task<Buffer> {
  const out = new ByteWriter(outcomes.length * BYTES_PER_ITEM);
  const templates = new Templates();
  out.text(`{"took":${took},"errors":${outcomes.some(({ end }) => end instanceof ApiError)},"items":[`);
  for (let i = 0; i < outcomes.length; i++) {
    if (i > 0) out.byte(COMMA);
    if (!templates.write(outcomes[i], out)) out.text(renderBulkItem(outcomes[i]));
    if (i % ITEMS_PER_STEP === 0 && job.sliceIsOver()) yield;
  }
  out.text(']}');
  return out.view();
}

class Templates {
  private readonly byKey = new Map<string, readonly Buffer[]>();
  private last = { index: '', kind: '', result: '', pieces: [] as readonly Buffer[] };

  /** Returns false if the item is not one that a template can render. */
  write(outcome: Outcome, out: ByteWriter): boolean {
    const { id, end } = outcome;
    if (end instanceof ApiError || end.source || typeof end.version === 'bigint' || !id || needsEscape(id))
      return false;
    if (end.seqNo < 0) return false;
    const pieces = this.piecesOf(outcome, end);
    out.all(pieces[0]);
    out.range(id.bytes, id.start, id.end);
    out.all(pieces[1]);
    out.decimal(end.version);
    out.all(pieces[2]);
    out.decimal(end.seqNo);
    out.all(pieces[3]);
    return true;
  }

  private piecesOf(outcome: Outcome, { result }: Success): readonly Buffer[] {
    const { index, kind } = outcome.operation;
    const { last } = this;
    if (index === last.index && kind === last.kind && result === last.result) return last.pieces;
    const key = `${kind} ${result} ${index}`;
    let pieces = this.byKey.get(key);
    if (!pieces) {
      const sample = renderBulkItem({ ...outcome, id: rangeOf(BLANK), end: { result, version: 0, seqNo: 0 } });
      pieces = sample.split(/\*|(?<="_version":|"_seq_no":)0/).map((piece) => Buffer.from(piece));
      this.byKey.set(key, pieces);
    }
    this.last = { index, kind, result, pieces };
    return pieces;
  }
}

function needsEscape({ bytes, start, end }: ByteRange): boolean {
  for (let i = start; i < end; i++) if (bytes[i] < 0x20 || bytes[i] === QUOTE || bytes[i] === BACKSLASH) return true;
  return false;
}
