import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { ApiError, messageOf } from '../../common/errors.ts';
import { Slots } from '../../common/slots.ts';
import { PART_BYTES, writeBytes, type ObjectStore, type StoredObject } from '../../objects/object-store.ts';
import { checkedJsonOf, parseCheckedJson } from '../../store/checked-json.ts';
import { checkFileNames, type FileRef } from '../../store/page-format.ts';
import { newUuid } from '../data-folder.ts';
import { filesIn, type Snapshot } from './snapshot.ts';

export interface RepositoryOptions {
  readonly isReadOnly: boolean;
  /** 0 for no limit. */
  readonly snapshotBytesPerSecond: number;
  readonly restoreBytesPerSecond: number;
}

/** Of a copy in either direction. */
export interface Transfer {
  readonly signal: AbortSignal;
  /** How much of each file has been copied. */
  readonly bytes: Map<string, number>;
}

/** Where the files of an index are read from. */
export type FileSource = ObjectStore['read'];

const SNAPSHOT_KEY = /^snapshots\/[\w-]+\.json$/;
/** Also what a kill leaves of one. Nothing else in a repository is ever removed. */
const OWN_FILE = /^files\/[\w.-]+\.(seg|del|graph|dict)(\.unfinished)?$/;

/** By location, since two repositories may name one. */
const turns = new Map<string, Slots>();

/** The snapshots in one store. */
export class Repository {
  /** By key. A snapshot never changes. */
  private known = new Map<string, Snapshot>();

  constructor(
    readonly name: string,
    readonly store: ObjectStore,
    readonly options: RepositoryOptions,
  ) {}

  error(problem: string): ApiError {
    return new ApiError('repository_exception', `[${this.name}] ${problem}`);
  }

  checkWritable(): void {
    if (this.options.isReadOnly)
      throw new ApiError('repository_exception', `[${this.name}] is read-only`, { status: 400 });
  }

  /** What copies or removes files takes turns, so no file goes while another step counts on it. */
  inTurn<T>(step: () => Promise<T>): Promise<T> {
    const slots = turns.get(this.store.location) ?? new Slots(() => 1);
    turns.set(this.store.location, slots);
    return slots.run(step);
  }

  /** Oldest first. */
  async snapshots(): Promise<Snapshot[]> {
    const found = new Map<string, Snapshot>();
    try {
      for (const { key } of await this.store.list('snapshots')) {
        const bytes = this.known.has(key) || !SNAPSHOT_KEY.test(key) ? undefined : await this.store.read(key);
        const snapshot = bytes ? checked(parseCheckedJson(key, bytes) as Snapshot) : this.known.get(key);
        if (snapshot) found.set(key, snapshot);
      }
    } catch (error) {
      throw this.error(`cannot be read: ${messageOf(error)}`);
    }
    return [...(this.known = found).values()].sort((a, b) => a.startedAt - b.startedAt);
  }

  async verify(): Promise<void> {
    const { store } = this;
    const key = `tests/${newUuid()}`;
    try {
      if (this.options.isReadOnly) return void (await store.list('snapshots'));
      await writeBytes(store, key, Buffer.from(key));
      const read = await store.read(key);
      await store.delete(key);
      if (read?.toString() !== key) throw new Error('it does not give back what was written');
    } catch (error) {
      throw new ApiError('repository_verification_exception', `[${this.name}] cannot be used: ${messageOf(error)}`);
    }
  }

  add(snapshot: Snapshot): Promise<void> {
    return writeBytes(this.store, `snapshots/${snapshot.uuid}.json`, Buffer.from(checkedJsonOf(snapshot)));
  }

  /** Within a turn. Removes a snapshot, and then the files that no other has. */
  async remove(snapshot: Snapshot): Promise<void> {
    const kept = keysOf((await this.snapshots()).filter(({ uuid }) => uuid !== snapshot.uuid));
    await this.store.delete(`snapshots/${snapshot.uuid}.json`);
    for (const key of keysOf([snapshot])) if (!kept.has(key)) await this.store.delete(key);
  }

  /** Within a turn. Removes what interrupted snapshots and deletions have left. */
  async cleanUp(): Promise<StoredObject[]> {
    const kept = keysOf(await this.snapshots());
    const strays = (await this.store.list('files')).filter(({ key }) => OWN_FILE.test(key) && !kept.has(key));
    for (const { key } of strays) await this.store.delete(key);
    return strays;
  }

  /** Returns the file's checksum. */
  async upload({ name, size }: FileRef, source: FileSource, transfer: Transfer): Promise<number> {
    let [done, checksum] = [0, 0];
    const nextPart = async (length: number): Promise<Buffer> => {
      await pace(length, this.options.snapshotBytesPerSecond, transfer);
      const buffer = await source(name, { offset: done, length });
      if (buffer?.length !== length)
        throw new Error(`the file [${name}] is missing, or shorter than its manifest says`);
      checksum = crc32(buffer, checksum);
      transfer.bytes.set(name, (done += length));
      return buffer;
    };
    await this.store.write(`files/${name}`, size, nextPart);
    return checksum;
  }

  async download({ name, size }: FileRef, expected: number, folder: string, transfer: Transfer): Promise<void> {
    const file = await open(join(folder, name), 'w');
    let checksum = 0;
    try {
      for (let offset = 0; offset < size; offset += PART_BYTES) {
        const length = Math.min(PART_BYTES, size - offset);
        await pace(length, this.options.restoreBytesPerSecond, transfer);
        const bytes = await this.store.read(`files/${name}`, { offset, length });
        if (bytes?.length !== length) throw this.error(`lacks ${bytes ? 'a part of ' : ''}the file [${name}]`);
        checksum = crc32(bytes, checksum);
        await file.appendFile(bytes);
        transfer.bytes.set(name, offset + length);
      }
      await file.sync();
    } finally {
      await file.close();
    }
    if (checksum !== expected) throw this.error(`has a damaged copy of the file [${name}]`);
  }
}

function keysOf(snapshots: readonly Snapshot[]): Set<string> {
  return new Set(snapshots.flatMap(filesIn).map(({ name }) => `files/${name}`));
}

function checked(snapshot: Snapshot): Snapshot {
  checkFileNames(snapshot.name, [snapshot.uuid, ...filesIn(snapshot).map(({ name }) => name)]);
  return snapshot;
}

async function pace(bytes: number, bytesPerSecond: number, { signal }: Transfer): Promise<void> {
  if (bytesPerSecond > 0) await sleep((1000 * bytes) / bytesPerSecond, undefined, { signal }).catch(() => undefined);
  signal.throwIfAborted();
}
