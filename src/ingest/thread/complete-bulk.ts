import { ByteWriter } from '../../codec/byte-writer.ts';
import { JsonScanner } from '../../json/scanner.ts';
import type { SettledItems } from '../protocol.ts';

const COMMA = 0x2c;

/** Puts the items that pipelines settled among those of the backend's reply, which is empty if it was not asked. */
export function completeBulk(reply: Buffer, settled: SettledItems, ingestMillis: number): Buffer {
  const scanner = new JsonScanner().reset(reply.length > 0 ? reply : Buffer.from('{"items":[]}'));
  let took = 0;
  let { hasErrors } = settled;
  scanner.peek();
  for (scanner.firstKey(); scanner.text() !== 'items'; scanner.nextKey()) {
    const key = scanner.text();
    scanner.readScalar(scanner.peek());
    if (key === 'took') took = scanner.double();
    else if (key === 'errors') hasErrors ||= scanner.text() === 'true';
  }

  const out = new ByteWriter(reply.length + 1024);
  out.text(`{"took":${took},"ingest_took":${ingestMillis},"errors":${hasErrors},"items":[`);
  scanner.peek();
  let hasMore = scanner.firstElement();
  let position = 0;
  for (const [settledAt, item] of settled.items) {
    const start = scanner.position;
    for (; position < settledAt; position++) {
      scanner.skipValue();
      if (position === settledAt - 1) {
        out.range(reply, start, scanner.position);
        out.byte(COMMA);
      }
      hasMore = scanner.nextElement();
    }
    out.text(item);
    if (hasMore || position < settled.items[settled.items.length - 1][0]) out.byte(COMMA);
    position++;
  }
  if (hasMore) out.range(reply, scanner.position, reply.length);
  else out.text(']}');
  return out.view();
}
