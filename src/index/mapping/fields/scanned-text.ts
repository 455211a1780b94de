import type { JsonScanner } from '../../../json/scanner.ts';

/** The UTF-8 of the scalar that was read last: in place, unless it has escapes. */
export function scannedText(scanner: JsonScanner): Pick<JsonScanner, 'bytes' | 'tokenStart' | 'tokenEnd'> {
  if (!scanner.escaped) return scanner;
  const bytes = Buffer.from(scanner.text());
  return { bytes, tokenStart: 0, tokenEnd: bytes.length };
}
