import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import { systemCodeOf } from '../common/errors.ts';
import { replaceFile } from './files.ts';
import { checkFormatVersion, damagedFile, FORMAT_VERSION } from './page-format.ts';

/** The file is two lines of JSON: the format version with the second line's checksum, and the value. */
export function checkedJsonOf(value: unknown): string {
  const body = `${JSON.stringify(value)}\n`;
  return `{"format":${FORMAT_VERSION},"checksum":${crc32(body)}}\n${body}`;
}

export async function writeCheckedJson(path: string, value: unknown): Promise<void> {
  await replaceFile(path, checkedJsonOf(value));
}

/** Undefined if there is no such file. */
export function readCheckedJson(path: string): unknown {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
  return parseCheckedJson(basename(path), bytes);
}

export function parseCheckedJson(name: string, bytes: Buffer): unknown {
  const start = bytes.toString('latin1', 0, 64);
  // A newer release may have changed all that follows the version.
  const version = /^\{"format":(\d+)/.exec(start)?.[1];
  if (version !== undefined) checkFormatVersion(name, Number(version));
  const header = /^\{"format":\d+,"checksum":(\d+)\}\n/.exec(start);
  if (!header) throw damagedFile(name, `it does not start as a ${name} file does`);
  const body = bytes.subarray(header[0].length);
  if (crc32(body) !== Number(header[1])) throw damagedFile(name, 'its checksum does not match');
  return JSON.parse(body.toString());
}
