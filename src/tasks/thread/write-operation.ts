import type { ByteWriter } from '../../codec/byte-writer.ts';
import type { ByteRange } from '../../common/bytes.ts';
import { stringifyJson } from '../../json/stringify.ts';
import type { Operation } from './operations.ts';

const NEWLINE = 0x0a;
const SPACE = 0x20;

/** Writes the lines of a bulk request, and returns where they end. */
export function writeOperation({ kind, target, source }: Operation, out: ByteWriter): number {
  out.text(`{"${kind}":${stringifyJson(target)}}\n`);
  if (source) {
    putOnOneLine(source);
    out.range(source.bytes, source.start, source.end);
    out.byte(NEWLINE);
  }
  return out.length;
}

/** A bulk request cannot hold a line break, which in JSON is never more than a blank. */
function putOnOneLine({ bytes, start, end }: ByteRange): void {
  const source = bytes.subarray(start, end);
  for (let at = source.indexOf(NEWLINE); at >= 0; at = source.indexOf(NEWLINE, at)) source[at] = SPACE;
}
