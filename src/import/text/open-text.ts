import iconv from 'iconv-lite';
import { ClientError } from '../../client/endpoint.ts';
import type { Reader } from '../data-set.ts';
import { findEncoding } from './encodings.ts';

/** A file as text, without a byte-order mark. */
export interface TextFile {
  readonly encoding: string;
  /** Its first lines, and whether that is all. */
  readonly start: string;
  readonly isShort: boolean;
  readonly read: Reader<string>;
}

const START_CHARACTERS = 256 * 1024;

export async function openText(bytes: Reader<Buffer>, head: Buffer, given: string | undefined): Promise<TextFile> {
  if (given !== undefined && !iconv.encodingExists(given))
    throw new ClientError(`--encoding ${given as string} is not known`);
  const encoding = given ?? (await findEncoding(bytes, head));
  async function* read(): AsyncGenerator<string> {
    // This one refuses what is not UTF-8, where the other would put another character.
    const strict = /^utf-?8$/i.test(encoding) ? new TextDecoder('utf-8', { fatal: true }) : undefined;
    const other = iconv.getDecoder(encoding);
    const decode = (chunk?: Buffer): string => {
      try {
        return strict
          ? strict.decode(chunk, { stream: chunk !== undefined })
          : ((chunk ? other.write(chunk) : other.end()) ?? '');
      } catch {
        throw new ClientError('it is UTF-8 only in part: save it again in one encoding, or name one with --encoding');
      }
    };
    for await (const chunk of bytes()) yield decode(chunk);
    yield decode();
  }
  let start = '';
  for await (const chunk of read()) if ((start += chunk).length >= START_CHARACTERS) break;
  return { encoding, start, isShort: start.length < START_CHARACTERS, read };
}
