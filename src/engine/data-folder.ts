import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf, StartupError } from '../common/errors.ts';
import { makeFolder, replaceFile } from '../store/files.ts';
import { FORMAT_VERSION } from '../store/page-format.ts';
import { lockFolder } from './folder-lock.ts';

const IDENTITY_FILE = 'ballast.json';
export const INDICES_FOLDER = 'indices';
export const DICTIONARIES_FOLDER = 'dictionaries';

export interface DataFolder {
  readonly path: string;
  /** Stays the same for as long as the folder exists. */
  readonly uuid: string;
  unlock(): void;
}

export function newUuid(): string {
  return randomBytes(16).toString('base64url');
}

/** Creates the folder if need be, and takes it for this server alone. */
export async function openDataFolder(given: string): Promise<DataFolder> {
  const path = resolve(given);
  let unlock: (() => void) | undefined;
  try {
    await makeFolder(join(path, INDICES_FOLDER));
    unlock = await lockFolder(path);
    return { path, uuid: await identityOf(path), unlock };
  } catch (error) {
    unlock?.();
    throw error instanceof StartupError
      ? error
      : new StartupError(`Cannot use the data folder ${path}: ${messageOf(error)}`);
  }
}

async function identityOf(folder: string): Promise<string> {
  const path = join(folder, IDENTITY_FILE);
  if (!existsSync(path)) await replaceFile(path, `${JSON.stringify({ format: FORMAT_VERSION, uuid: newUuid() })}\n`);
  const text = readFileSync(path, 'utf8');
  // A newer release may have changed all that follows the version.
  const format = Number(/^\{"format":(\d+)/.exec(text)?.[1]);
  if (format > FORMAT_VERSION)
    throw new Error(`it has format version ${format}, and this Ballast reads up to ${FORMAT_VERSION}`);
  const uuid = /^\{"format":\d+,"uuid":"([\w-]+)"/.exec(text)?.[1];
  if (uuid === undefined) throw new Error(`${IDENTITY_FILE} is damaged; remove it to have a new one made`);
  return uuid;
}
