import { createReadStream, createWriteStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline as chain } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { ClientError } from '../client/endpoint.ts';
import { messageOf } from '../common/errors.ts';
import { isImageFile } from '../models/image-files.ts';
import type { DataSet, Reader, ReadOptions } from './data-set.ts';
import { openJson } from './json/json-file.ts';
import { openTable } from './table/table.ts';
import { openText } from './text/open-text.ts';

const CHUNK_BYTES = 256 * 1024;
const LOOKS_LIKE_JSON = /^\s*(\{\s*["}]|\[\s*([{[\]]|("[^"\n]*"|[\d.-]+)\s*,))/;
/* eslint-disable no-control-regex -- files begin with such bytes */
const NOT_READ: readonly (readonly [RegExp, string])[] = [
  [/^PK\x03\x04/, 'a ZIP archive or a spreadsheet: unpack it, or save it as CSV'],
  [/^\xd0\xcf\x11\xe0/, 'a spreadsheet or a document: save it as CSV'],
  [/^%PDF-/, 'a PDF file'],
  [/^[^]{257}ustar/, 'a tar archive: unpack it'],
  [/^(BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)/, 'compressed otherwise than by gzip: unpack it'],
  [/^\s*<(\?xml|!doctype|html)/i, 'XML or HTML'],
];
/* eslint-enable no-control-regex */

/** Tells a file's kind by its content. What cannot be read twice, such as `-`, is first copied to `scratch`. */
export async function openFile(given: string, scratch: string, options: ReadOptions): Promise<DataSet> {
  const spool = async (name: string, chunks: AsyncIterable<Buffer>): Promise<string> => {
    await pipeline(chunks, createWriteStream(join(scratch, name)));
    return join(scratch, name);
  };
  const isPlain = given !== '-' && (await stat(given)).isFile();
  const path = isPlain ? given : await spool('input', given === '-' ? process.stdin : createReadStream(given));
  const plain: Reader<Buffer> = () => createReadStream(path, { highWaterMark: CHUNK_BYTES });
  const isZipped = (await headOf(plain)).toString('latin1').startsWith('\x1f\x8b');
  const bytes = isZipped ? () => gunzipped(path) : plain;

  const head = await headOf(bytes);
  const signature = head.toString('latin1', 0, 512);
  if (/^PAR1[^ -~]/.test(signature))
    return (await import('./parquet-file.ts')).openParquet(isZipped ? await spool('unzipped', bytes()) : path, options);
  if (isImageFile(head)) throw new ClientError('it is an image: import the folder that it lies in');
  const other = NOT_READ.find(([pattern]) => pattern.test(signature));
  if (other) throw new ClientError(`it is no CSV, TSV, JSON, NDJSON or Parquet, but ${other[1]}`);
  const text = await openText(bytes, head, options.encoding);
  if (text.start.trim() === '') throw new ClientError('it is empty');
  if (text.start.startsWith('```'))
    throw new ClientError('it stands between the ``` marks of Markdown: remove those lines');
  if (/^\s*((#|\/\/|\/\*).*\n\s*)+[[{]/.test(text.start.slice(0, 4096)))
    throw new ClientError('it is JSON with comments: remove them');
  return LOOKS_LIKE_JSON.test(text.start) ? openJson(text, options) : openTable(text, options);
}

async function headOf(read: Reader<Buffer>): Promise<Buffer> {
  for await (const chunk of read()) return chunk;
  return Buffer.alloc(0);
}

async function* gunzipped(path: string): AsyncGenerator<Buffer> {
  try {
    yield* chain(createReadStream(path), createGunzip({ chunkSize: CHUNK_BYTES }), () => {}) as AsyncIterable<Buffer>;
  } catch (error) {
    throw new ClientError(`its gzip is damaged: ${messageOf(error)}`);
  }
}
