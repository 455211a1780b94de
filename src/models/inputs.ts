import { illegalArgument } from '../common/errors.ts';
import { formatBytes } from '../common/units.ts';
import { javaFloat } from '../json/java-number.ts';
import { RawJson } from '../json/value.ts';
import { LARGEST_IMAGE_FILE } from './image-files.ts';
import type { Input, Model } from './model.ts';

const DATA_URL = /^data:image\/[\w.+-]{1,32};base64,/;

/** An image file in base64, bare or as a `data:` URL. No other URL is fetched. */
export function imageFrom(text: string): Uint8Array {
  const encoded = text.replace(DATA_URL, '');
  if (/[^\w+/=\s-]/.test(encoded)) throw illegalArgument('an image must be given in base64, or as a [data:] URL');
  if (encoded.length * 0.75 > LARGEST_IMAGE_FILE)
    throw illegalArgument(`an image file may be at most [${formatBytes(LARGEST_IMAGE_FILE)}] long`);
  return Buffer.from(encoded, 'base64');
}

/** Where a request does not say which it is. A model for both takes only a `data:` URL for an image. */
export function inputFor({ takesText, takesImages }: Model, text: string): Input {
  return takesImages && (!takesText || DATA_URL.test(text)) ? imageFrom(text) : text;
}

/** With the fewest digits that give the same floats. */
export function vectorJson(vector: Float32Array): RawJson {
  return new RawJson(`[${Array.from(vector, javaFloat).join()}]`);
}
