import { readJson } from '../../../json/parse.ts';
import { Token, type JsonScanner } from '../../../json/scanner.ts';
import type { Json } from '../../../json/value.ts';

/** The whole value that a field which `readsStructures` is given. */
export function scannedJson(scanner: JsonScanner, token: Token): Json {
  if (token === Token.Object || token === Token.Array) return readJson(scanner);
  if (token === Token.String) return scanner.text();
  if (token === Token.Number) return scanner.exactNumber();
  return token === Token.Null ? null : token === Token.True;
}
