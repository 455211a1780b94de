import { mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { settingsInForce } from '../../backend/cluster-settings.ts';
import { perState, type NodeState, type StateDraft } from '../../backend/node-state.ts';
import { ApiError, messageOf } from '../../common/errors.ts';
import { inTurn } from '../../common/in-turn.ts';
import { Slots } from '../../common/slots.ts';
import { diskFull, indexFailure, indexNotFound } from '../../index/index-errors.ts';
import { frozenPlaceOf, readCommit, type Commit, type IndexMetadata, type Place } from '../../index/manifest.ts';
import { IndexWriter } from '../../index/writer/index-writer.ts';
import type { WriterHost } from '../../index/writer/writer-host.ts';
import { serverStopping } from '../../runtime/threads/spawn.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { isOutOfSpace } from '../../store/files.ts';
import { Allocator } from '../allocation/allocator.ts';
import { DataFolders } from '../allocation/data-folders.ts';
import { storeOf, type ColdLink } from '../cold/frozen-store.ts';
import { ColdStores } from '../cold/stores.ts';
import { INDICES_FOLDER } from '../data-folder.ts';
import { ColdWork } from '../freezing/cold-work.ts';
import { memorySharesOf } from '../memory-shares.ts';
import { Names } from '../names/names.ts';
import { SnapshotWork } from '../snapshots/snapshot-work.ts';
import { CatalogEntry } from './catalog-entry.ts';
import {
  createIndexFolder,
  discardIndexFolder,
  indexNameIn,
  listIndexFolders,
  markDeleted,
  removeIndexFolder,
} from './index-folders.ts';
import type { MergeClient } from './merge-client.ts';
import { pruneState } from './prune-state.ts';
import type { Publisher } from './publisher.ts';
import type { StateStore } from './state-store.ts';

export interface CatalogHost extends Pick<WriterHost, 'cache' | 'log' | 'nextCacheKey' | 'dictionaries'> {
  readonly nodeId: string;
  readonly coldLink: ColdLink;
  readonly background: Pick<MergeClient, 'request'>;
  /** Rejects if the JSON text is not a query. */
  checkQuery(text: string): Promise<unknown>;
}

export type StateEdit = (draft: StateDraft) => void;

/**
 * The indices of the data folder: opening, creating and deleting them, and the memory that their buffers share.
 *
 * A folder and the node's state cannot be changed in one step. Where they must change together, the state decides: it
 * disowns a folder until that is whole, or before it is deleted, and a disowned folder is removed on opening.
 */
export class Catalog {
  readonly snapshots = new SnapshotWork();
  readonly cold: ColdWork;
  readonly folders: DataFolders;
  private readonly allocator: Allocator;
  private readonly indices = new Map<string, CatalogEntry>();
  private readonly root: string;
  private readonly settingsIn: (state: NodeState) => Settings;
  private knownNames: Names<CatalogEntry> | undefined;
  private readonly turns = new Slots(() => 1);

  constructor(
    private readonly startSettings: Settings,
    readonly state: StateStore,
    private readonly publisher: Publisher,
    readonly host: CatalogHost,
  ) {
    this.root = join(readSetting(startSettings, 'path.data'), INDICES_FOLDER);
    this.cold = new ColdWork(this, new ColdStores(startSettings, host.coldLink.counters));
    this.folders = new DataFolders(startSettings);
    this.allocator = new Allocator(this.folders, host.log);
    this.settingsIn = perState((each) => settingsInForce(startSettings, each));
  }

  get settings(): Settings {
    return this.settingsIn(this.state.current);
  }

  /** Ask for it anew after every wait. */
  get names(): Names<CatalogEntry> {
    if (this.knownNames?.state !== this.state.current) this.knownNames = new Names(this.state.current, this.indices);
    return this.knownNames;
  }

  /** An index that cannot be opened is listed as failed, and does not keep the others from serving. */
  openAll(): void {
    for (const folder of listIndexFolders(this.root, this.state.current.disownedIndices, this.folders)) {
      const uuid = basename(folder);
      // Policies, followers and cold tasks know an index by this setting, and would drop their records of one without.
      const settings = { 'index.uuid': uuid };
      let metadata: IndexMetadata = { name: indexNameIn(folder), uuid, settings, mapping: '{}' };
      let place: Place | undefined;
      try {
        const commit = readCommit(folder);
        ({ metadata, place } = commit);
        this.open(folder, commit);
        this.folders.removeOthers(folder, place);
      } catch (error) {
        if (!this.indices.has(metadata.name)) this.listAsFailed(folder, metadata, error, place);
      }
      this.limitBuffers();
    }
    this.cold.leftovers.removeNoted();
  }

  /** Changes to indices and to their names take turns, so what one has checked holds until it ends. */
  inTurn<T>(change: () => Promise<T>): Promise<T> {
    return this.turns.run(change);
  }

  /** Within a turn. */
  changeState(edit: StateEdit): Promise<void> {
    return this.state.change(async (draft) => {
      await pruneState(draft, this.root, this.indices.values());
      edit(draft);
    });
  }

  /** Within a turn. The index and the edit come to be together. The commit's segments are taken from `segmentsFrom`. */
  async create(commit: Commit, edit?: StateEdit, segmentsFrom?: string): Promise<void> {
    const { name, uuid } = commit.metadata;
    const folder = join(this.root, uuid);
    if (edit) await this.changeState((draft) => draft.disownedIndices.set(uuid, ''));
    try {
      await createIndexFolder(folder, commit, segmentsFrom);
      this.open(folder, commit);
      if (!edit) return;
      await this.changeState((draft) => {
        draft.disownedIndices.delete(uuid);
        edit(draft);
      });
    } catch (error) {
      const opened = this.indices.get(name);
      if (opened) await this.remove(opened);
      // If the folder stayed unlisted, a second try would make its twin, and a restart might open the empty one.
      else await discardIndexFolder(folder).catch(() => edit ?? this.listAsFailed(folder, commit.metadata, error));
      throw isOutOfSpace(error) ? diskFull() : error;
    }
  }

  /**
   * Within a turn. The indices end together with the edit. Without one they end one by one, which needs no disk space.
   * `freed` settles when their searches are over and their files are gone.
   */
  async delete(entries: readonly CatalogEntry[], edit?: StateEdit): Promise<{ freed: Promise<unknown> }> {
    for (const { name, metadata } of entries) this.snapshots.checkNotBeingRead(name, metadata.uuid);
    const objects = await inTurn(entries, (entry) => this.cold.leftovers.noteAllOf(entry));
    if (edit) {
      await this.changeState((draft) => {
        edit(draft);
        for (const { metadata } of entries) draft.disownedIndices.set(metadata.uuid, '');
      });
    }
    const removals: Promise<void>[] = [];
    for (const [i, entry] of entries.entries()) {
      const { freed } = await this.remove(entry);
      removals.push(
        freed,
        ...objects[i].map((place) => this.cold.leftovers.removeWhen(freed, place, entry.metadata.uuid)),
      );
    }
    return { freed: Promise.all(removals) };
  }

  /**
   * Writes the largest buffers out until the rest fit in their share of memory. Returns the writers whose buffers could
   * not be written, with the reason: they must take no more. A full disk stops them all; other faults stop only theirs.
   */
  limitBuffers(): Map<IndexWriter, ApiError> {
    const stuck = new Map<IndexWriter, ApiError>();
    const { allBuffers, oneBuffer } = memorySharesOf(this.startSettings);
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

  byUuid(uuid: string): CatalogEntry | undefined {
    return this.entries().find(({ metadata }) => metadata.uuid === uuid);
  }

  entries(): CatalogEntry[] {
    return [...this.indices.values()];
  }

  writers(): IndexWriter[] {
    return [...this.indices.values()].flatMap(({ opened }) => (opened instanceof IndexWriter ? [opened] : []));
  }

  /** Commits every index. One that cannot be committed loses nothing, since its log stays. */
  async close(): Promise<void> {
    this.cold.stop();
    await this.snapshots.stop();
    // The changes that have begun end first.
    await this.inTurn(() => Promise.resolve());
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

  private async remove({ name, folder, opened, metadata, place }: CatalogEntry): Promise<{ freed: Promise<void> }> {
    const copying = [this.cold.abort(metadata.uuid, indexNotFound(name))];
    if (opened instanceof IndexWriter) {
      await opened.close(indexNotFound(name));
      copying.push(this.allocator.ended(opened));
    }
    try {
      await markDeleted(folder);
    } catch (error) {
      // It is closed and yet it exists. As a failed index it shows in the health, and can be deleted again.
      if (!this.state.current.disownedIndices.has(metadata.uuid))
        throw opened instanceof IndexWriter ? this.listAsFailed(folder, metadata, error, place) : error;
    }
    this.indices.delete(name);
    this.knownNames = undefined;
    const freed = Promise.all([this.publisher.withdraw(name, folder), ...copying])
      .then(() => removeIndexFolder(folder, this.folders))
      .catch((error: unknown) =>
        this.host.log.warn({ folder, reason: messageOf(error) }, 'a folder could not be removed'),
      );
    return { freed };
  }

  private list(entry: CatalogEntry): void {
    this.indices.set(entry.name, entry);
    this.knownNames = undefined;
  }

  private listAsFailed(folder: string, metadata: IndexMetadata, cause: unknown, place?: Place): ApiError {
    const failure = indexFailure(metadata, ApiError.from(cause));
    this.list(new CatalogEntry(metadata, folder, failure, place));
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
    const writer: IndexWriter = new IndexWriter(folder, commit, {
      ...this.host,
      bufferLimit: memorySharesOf(this.startSettings).oneBuffer,
      mergeMemory: memorySharesOf(this.startSettings).merges,
      runMerge: (order) => this.host.background.request('merge', order),
      locate: (place) => {
        const files = this.folders.folderOf(folder, place);
        // Footers that are lost are read from their objects.
        if (frozenPlaceOf(place)) mkdirSync(files, { recursive: true });
        return { folder: files, store: storeOf(files, frozenPlaceOf(place), this.host.coldLink) };
      },
      publish: (snapshot) => {
        this.publisher.publish(folder, snapshot);
        // The writer may be in the middle of a change, or of being made.
        if (this.folders.hasSeveral) queueMicrotask(() => this.allocator.check(writer));
      },
      onFailure: (metadata, failure) => this.onFailure(folder, metadata, failure),
    });
    this.list(new CatalogEntry(commit.metadata, folder, writer));
  }

  private onFailure(folder: string, metadata: IndexMetadata, failure: ApiError): void {
    this.host.log.error({ index: metadata.name, folder, reason: failure.message }, 'an index has failed');
    this.publisher.publishFailure(folder, metadata, failure);
  }
}
