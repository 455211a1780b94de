import { textOfRange, type ByteRange } from '../common/bytes.ts';

/** Scripts and templates tell `1.0` from `1`, so the text of an object under this key is remembered. */
export const SPELT_KEY = 'params';

const spellings = new WeakMap<object, ByteRange>();
/** No string has these, unless escaped. */
const LAYOUT = /[\t\r\n] */g;

export function rememberSpelling(object: object, text: ByteRange): void {
  spellings.set(object, text);
}

/** The text, on one line, that an object under `SPELT_KEY` was parsed from. */
export function spellingOf(object: object): string | undefined {
  const text = spellings.get(object);
  return text && textOfRange(text).replace(LAYOUT, '');
}
