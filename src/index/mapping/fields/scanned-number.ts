import { illegalArgument } from '../../../common/errors.ts';
import { Token, type JsonScanner } from '../../../json/scanner.ts';
import { readSetting, type Settings } from '../../../settings/settings.ts';

export function coerces(options: { readonly coerce: boolean | undefined }, settings: Settings): boolean {
  return options.coerce ?? readSetting(settings, 'index.mapping.coerce');
}

/** The text of the number that was read last. Undefined for null, and for the empty string that stands for it. */
export function scannedNumber(scanner: JsonScanner, token: Token, coerce: boolean): string | undefined {
  if (token === Token.Null) return undefined;
  if (token === Token.True || token === Token.False) throw illegalArgument('a boolean is not a number');
  if (token === Token.String && !coerce) throw illegalArgument('a number was passed as a string');
  return scanner.text() || undefined;
}
