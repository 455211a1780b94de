import { basename, join } from 'node:path';
import { ApiError, messageOf } from '../../common/errors.ts';
import { BALLAST_VERSION } from '../../common/version.ts';
import { diskFull, indexFailure, indexNotFound } from '../../index/index-errors.ts';
import { readCommit, withSchema, type Commit, type IndexMetadata } from '../../index/manifest.ts';
import { Schema } from '../../index/mapping/schema.ts';
import { EMPTY_MAPPING } from '../../index/mapping/tree.ts';
import { IndexWriter } from '../../index/writer/index-writer.ts';
import type { WriterHost } from '../../index/writer/writer-host.ts';
import { serverStopping } from '../../runtime/threads/spawn.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { isOutOfSpace } from '../../store/files.ts';
import { INDICES_FOLDER, newUuid } from '../data-folder.ts';
import { checkIndexName } from '../index-names.ts';
import { memorySharesOf } from '../memory-shares.ts';
import {
  createIndexFolder,
  discardIndexFolder,
  indexNameIn,
  listIndexFolders,
  markDeleted,
  removeIndexFolder,
} from './index-folders.ts';
import type { Publisher } from './publisher.ts';
import type { StateStore } from './state-store.ts';

/** An index that exists. */
export class CatalogEntry {
  constructor(
    readonly name: string,
    readonly folder: string,
    /** The error, if the index could not even be opened. */
    readonly opened: IndexWriter | ApiError,
  ) {}

  /** Throws if the index has failed. */
  get writer(): IndexWriter {
    if (this.opened instanceof ApiError) throw this.opened;
    if (this.opened.failure) throw this.opened.failure;
    return this.opened;
  }
}

export type CatalogHost = Pick<WriterHost, 'cache' | 'log' | 'nextCacheKey' | 'runMerge'>;

/** Deleting an index waits this long for its searches to end, so that its space is usually free when it is answered. */
const REMOVAL_WAIT_MILLIS = 1000;

/** The indices of the data folder: opening, creating and deleting them, and the memory that their buffers share. */
export class Catalog {
  readonly indices = new Map<string, CatalogEntry>();
  /** For each name that is being created or deleted, the end of that. */
  private readonly changing = new Map<string, Promise<unknown>>();
  private readonly root: string;

  constructor(
    private readonly settings: Settings,
    readonly state: StateStore,
    private readonly publisher: Publisher,
    private readonly host: CatalogHost,
  ) {
    this.root = join(readSetting(settings, 'path.data'), INDICES_FOLDER);
  }

  /** An index that cannot be opened is listed as failed, and does not keep the others from serving. */
  openAll(): void {
    for (const folder of listIndexFolders(this.root)) {
      let metadata: IndexMetadata = { name: indexNameIn(folder), uuid: basename(folder), settings: {}, mapping: '{}' };
      try {
        const commit = readCommit(folder);
        ({ metadata } = commit);
        this.open(folder, commit);
      } catch (error) {
        if (!this.indices.has(metadata.name)) this.listAsFailed(folder, metadata, error);
      }
      this.limitBuffers();
    }
  }

  writerOf(name: string): IndexWriter {
    const entry = this.indices.get(name);
    if (!entry) throw indexNotFound(name);
    return entry.writer;
  }

  create(name: string, schema: Schema): Promise<void> {
    return this.change(name, async () => {
      const existing = this.indices.get(name);
      if (!existing) return this.createNew(name, schema);
      const details = { index: name, index_uuid: basename(existing.folder) };
      throw new ApiError('resource_already_exists_exception', `index [${name}/${details.index_uuid}] already exists`, {
        details,
      });
    });
  }

  /** Creates an index that is written to, if it does not exist and the settings allow that. */
  ensure(name: string): Promise<void> {
    return this.change(name, async () => {
      if (this.indices.has(name) || !readSetting(this.settings, 'action.auto_create_index')) return;
      await this.createNew(name, new Schema(EMPTY_MAPPING, {}));
    });
  }

  delete(entry: CatalogEntry): Promise<void> {
    const { name, folder, opened } = entry;
    return this.change(name, async () => {
      if (this.indices.get(name)?.folder !== folder) return;
      if (opened instanceof IndexWriter) await opened.close(indexNotFound(name));
      try {
        await markDeleted(folder);
      } catch (error) {
        // It is closed and yet it exists. As a failed index it shows in the health, and can be deleted again.
        throw opened instanceof IndexWriter ? this.listAsFailed(folder, opened.metadata, error) : error;
      }
      this.indices.delete(name);
      const removed = this.publisher
        .withdraw(name, folder)
        .then(() => removeIndexFolder(folder))
        .catch((error: unknown) =>
          this.host.log.warn({ folder, reason: messageOf(error) }, 'a folder could not be removed'),
        );
      await Promise.race([removed, new Promise((resolve) => setTimeout(resolve, REMOVAL_WAIT_MILLIS).unref())]);
    });
  }

  /**
   * Writes the largest buffers out until the rest fit in their share of memory. Returns the writers whose buffers could
   * not be written, with the reason: they must take no more. A full disk stops them all; other faults stop only theirs.
   */
  limitBuffers(): Map<IndexWriter, ApiError> {
    const stuck = new Map<IndexWriter, ApiError>();
    const { allBuffers, oneBuffer } = memorySharesOf(this.settings);
    for (;;) {
      let total = 0;
      let largest: IndexWriter | undefined;
      for (const { opened } of this.indices.values()) {
        if (opened instanceof ApiError || stuck.has(opened)) continue;
        total += opened.bufferedBytes;
        if (!largest || opened.bufferedBytes > largest.bufferedBytes) largest = opened;
      }
      if (!largest || (total <= allBuffers && largest.bufferedBytes <= oneBuffer)) return stuck;
      try {
        largest.flushBuffer();
      } catch (error) {
        const refusal = ApiError.from(error);
        if (refusal.type === 'cluster_block_exception') return new Map(this.writers().map((each) => [each, refusal]));
        stuck.set(largest, refusal);
      }
    }
  }

  writers(): IndexWriter[] {
    return [...this.indices.values()].flatMap(({ opened }) => (opened instanceof IndexWriter ? [opened] : []));
  }

  /** Commits every index. One that cannot be committed loses nothing, since its log stays. */
  async close(): Promise<void> {
    await Promise.allSettled(this.changing.values());
    const stopping = serverStopping();
    await Promise.all(
      this.writers().map((writer) =>
        writer
          .commit()
          .catch(() => undefined)
          .then(() => writer.close(stopping)),
      ),
    );
  }

  private async createNew(name: string, { mapping, settings: given }: Schema): Promise<void> {
    checkIndexName(name);
    const uuid = newUuid();
    const settings = {
      'index.number_of_shards': String(readSetting(given, 'index.number_of_shards')),
      'index.number_of_replicas': String(readSetting(given, 'index.number_of_replicas')),
      ...given,
      'index.uuid': uuid,
      'index.provided_name': name,
      'index.creation_date': String(Date.now()),
      'index.version.created': BALLAST_VERSION,
    };
    const commit = {
      metadata: withSchema({ name, uuid }, new Schema(mapping, settings)),
      segments: [],
      nextSeqNo: 0,
      firstLog: 1,
    };
    const folder = join(this.root, uuid);
    try {
      await createIndexFolder(folder, commit);
      this.open(folder, commit);
    } catch (error) {
      // If the folder stayed unlisted, a second try would make its twin, and a restart might open the empty one.
      await discardIndexFolder(folder).catch(() => this.listAsFailed(folder, commit.metadata, error));
      throw isOutOfSpace(error) ? diskFull() : error;
    }
  }

  private listAsFailed(folder: string, metadata: IndexMetadata, cause: unknown): ApiError {
    const failure = indexFailure(metadata, ApiError.from(cause));
    this.indices.set(metadata.name, new CatalogEntry(metadata.name, folder, failure));
    this.onFailure(folder, metadata, failure);
    return failure;
  }

  private open(folder: string, commit: Commit): void {
    const { name } = commit.metadata;
    const twin = this.indices.get(name);
    if (twin) {
      this.host.log.error(
        { index: name, folder, inUse: twin.folder },
        'two folders hold an index of one name; one is ignored',
      );
      return;
    }
    const writer = new IndexWriter(folder, commit, {
      ...this.host,
      bufferLimit: memorySharesOf(this.settings).oneBuffer,
      mergeMemory: memorySharesOf(this.settings).merges,
      publish: (snapshot) => this.publisher.publish(folder, snapshot),
      onFailure: (metadata, failure) => this.onFailure(folder, metadata, failure),
    });
    this.indices.set(name, new CatalogEntry(name, folder, writer));
  }

  private onFailure(folder: string, metadata: IndexMetadata, failure: ApiError): void {
    this.host.log.error({ index: metadata.name, folder, reason: failure.message }, 'an index has failed');
    this.publisher.publishFailure(folder, metadata, failure);
  }

  /** Changes to one name take turns. */
  private change(name: string, action: () => Promise<void>): Promise<void> {
    const turn = (this.changing.get(name) ?? Promise.resolve()).then(action);
    const over: Promise<unknown> = turn
      .catch(() => undefined)
      .then(() => this.changing.get(name) === over && this.changing.delete(name));
    this.changing.set(name, over);
    return turn;
  }
}
