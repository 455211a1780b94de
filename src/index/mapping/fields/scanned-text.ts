import type { JsonScanner } from '../../../json/scanner.ts';

export interface ByteRange {
  readonly bytes: Buffer;
  readonly tokenStart: number;
  readonly tokenEnd: number;
}

/** The UTF-8 of the scalar that was read last: in place, unless it has escapes. */
export function scannedText(scanner: JsonScanner): ByteRange {
  if (!scanner.escaped) return scanner;
  const bytes = Buffer.from(scanner.text());
  return { bytes, tokenStart: 0, tokenEnd: bytes.length };
}
