import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import { systemCodeOf } from '../common/errors.ts';
import { replaceFile } from './files.ts';
import { checkFormatVersion, damagedFile, FORMAT_VERSION } from './page-format.ts';

/** The file is two lines of JSON: the format version with the second line's checksum, and the value. */
export async function writeCheckedJson(path: string, value: unknown): Promise<void> {
  const body = `${JSON.stringify(value)}\n`;
  await replaceFile(path, `{"format":${FORMAT_VERSION},"checksum":${crc32(body)}}\n${body}`);
}

/** Undefined if there is no such file. */
export function readCheckedJson(path: string): unknown {
  const name = basename(path);
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
  const header = /^\{"format":(\d+),"checksum":(\d+)\}\n/.exec(bytes.toString('latin1', 0, 64));
  if (!header) throw damagedFile(name, `it does not start as a ${name} file does`);
  checkFormatVersion(name, Number(header[1]));
  const body = bytes.subarray(header[0].length);
  if (crc32(body) !== Number(header[2])) throw damagedFile(name, 'its checksum does not match');
  return JSON.parse(body.toString());
}
