import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { systemCodeOf } from '../common/errors.ts';
import { parseJson } from '../json/parse.ts';
import { stringifyJson } from '../json/stringify.ts';
import type { JsonObject } from '../json/value.ts';
import type { SegmentEntry } from '../segment/format.ts';
import type { Settings } from '../settings/settings.ts';
import { replaceFile } from '../store/files.ts';
import { checkFormatVersion, damagedFile, FORMAT_VERSION } from '../store/page-format.ts';
import { parseMapping } from './mapping/parse-mapping.ts';
import { Schema } from './mapping/schema.ts';
import { renderMapping } from './mapping/tree.ts';

export const MANIFEST_FILE = 'manifest';

export interface IndexMetadata {
  readonly name: string;
  readonly uuid: string;
  readonly settings: Settings;
  /** As JSON text, in the API's own form. */
  readonly mapping: string;
}

/** One state of an index. With the files that it names, it is a whole copy of that state. */
export interface Manifest {
  readonly metadata: IndexMetadata;
  readonly segments: readonly SegmentEntry[];
  /** Every operation before this one is in the segments. */
  readonly nextSeqNo: number;
}

/** The manifest on disk, from which an index is opened. */
export interface Commit extends Manifest {
  /** The logs from this generation on hold what came after. */
  readonly firstLog: number;
}

export function schemaOf({ mapping, settings }: IndexMetadata): Schema {
  return new Schema(parseMapping(parseJson(mapping) as JsonObject), settings);
}

export function withSchema(
  metadata: Pick<IndexMetadata, 'name' | 'uuid'>,
  { mapping, settings }: Schema,
): IndexMetadata {
  return { name: metadata.name, uuid: metadata.uuid, settings, mapping: stringifyJson(renderMapping(mapping)) };
}

/** The file is two lines of JSON: the format version with the second line's checksum, and the commit. */
export async function writeCommit(folder: string, commit: Commit): Promise<void> {
  const body = `${JSON.stringify(commit)}\n`;
  await replaceFile(join(folder, MANIFEST_FILE), `{"format":${FORMAT_VERSION},"checksum":${crc32(body)}}\n${body}`);
}

export function readCommit(folder: string): Commit {
  let bytes: Buffer;
  try {
    bytes = readFileSync(join(folder, MANIFEST_FILE));
  } catch (error) {
    throw systemCodeOf(error) === 'ENOENT' ? damagedFile(MANIFEST_FILE, 'it is missing') : error;
  }
  const header = /^\{"format":(\d+),"checksum":(\d+)\}\n/.exec(bytes.toString('latin1', 0, 64));
  if (!header) throw damagedFile(MANIFEST_FILE, 'it does not start as a manifest does');
  checkFormatVersion(MANIFEST_FILE, Number(header[1]));
  const body = bytes.subarray(header[0].length);
  if (crc32(body) !== Number(header[2])) throw damagedFile(MANIFEST_FILE, 'its checksum does not match');
  return JSON.parse(body.toString()) as Commit;
}
