import { performance } from 'node:perf_hooks';
import type { ByteRange } from '../../common/bytes.ts';
import { messageOf, type ApiError } from '../../common/errors.ts';
import { filesOf, type SegmentEntry } from '../../segment/format.ts';
import { readSetting } from '../../settings/settings.ts';
import type { FileRef } from '../../store/page-format.ts';
import { countMerge, countSince, countWaiting, newActivity, Stat } from '../activity.ts';
import { indexFrozen } from '../index-errors.ts';
import { WriteAheadLog } from '../log/write-ahead-log.ts';
import type { Commit, IndexMetadata, Manifest, Place } from '../manifest.ts';
import type { Schema } from '../mapping/schema.ts';
import { MergeScheduler, type ForceMergeGoal } from '../merge/merge-scheduler.ts';
import { findDocument, type StoredDocument } from '../stored-document.ts';
import { CommitSchedule } from './commit-schedule.ts';
import { Committer, SyncFailed } from './committer.ts';
import { Documents, type Write, type Written } from './documents.ts';
import { Faults } from './faults.ts';
import { Homes } from './homes.ts';
import type { IndexFiles } from './index-files.ts';
import { checkLogsAfter, removeStrays, replayLogs } from './recovery.ts';
import { RefreshSchedule } from './refresh-schedule.ts';
import { carryOver, type Carrier } from './relocation.ts';
import { SegmentList } from './segment-list.ts';
import type { Home, WriterHost } from './writer-host.ts';

/** Owns one index: its writes, its refreshes and commits, and the moving of its files. */
export class IndexWriter {
  readonly activity = newActivity();
  /** What searches see. */
  published: Manifest;
  private readonly homes: Homes;
  private readonly list: SegmentList;
  private readonly log: WriteAheadLog;
  private readonly documents: Documents;
  private readonly committer: Committer;
  private readonly merges: MergeScheduler;
  private releasePublished: () => void;
  private isCommitted = true;
  private closed: Promise<void> | undefined;
  private readonly faults: Faults;
  private readonly commits: CommitSchedule;
  private readonly refreshes = new RefreshSchedule(() => this.refreshInBackground());

  /** Opens the index at a commit, replays its logs and publishes the result. Throws if a file is damaged. */
  constructor(
    folder: string,
    commit: Commit,
    private readonly host: WriterHost,
  ) {
    const logs = checkLogsAfter(folder, commit);
    const homes = (this.homes = new Homes(folder, commit.place, host));
    const files = homes.current;
    this.committer = new Committer(folder, homes, commit);
    const list = (this.list = new SegmentList(commit.segments, homes));
    this.log = new WriteAheadLog(folder, commit.firstLog + logs.length);
    const documents = (this.documents = new Documents(commit, list, this.log, host.dictionaries));
    try {
      if (files.store.isLocal) for (const { reader } of list.segments) reader.checkFooters();
      removeStrays(files.folder, commit);
      if (commit.place) removeStrays(folder, { ...commit, segments: [] });
      replayLogs(folder, logs, documents, host.bufferLimit);
    } catch (error) {
      files.keepEverything();
      this.releaseSegments();
      throw error;
    }
    this.isCommitted = logs.length === 0;
    this.activity[Stat.CommittedSeqNo] = commit.nextSeqNo;

    this.faults = new Faults(documents, host.log, (failure) => this.fail(failure));
    this.merges = new MergeScheduler({
      homes,
      list,
      documents,
      memory: host.mergeMemory,
      run: (order) => countMerge(this.activity, order, host.runMerge(order)),
      onImproved: () => this.onSegmentsImproved(),
      onError: (error) => this.faults.report('a merge failed', error),
    });
    this.commits = new CommitSchedule(() => this.commitInBackground());
    this.published = commit;
    this.releasePublished = files.hold(commit.segments);
    this.publish({ ...commit, metadata: documents.metadata });
    this.refreshInBackground();
  }

  /** Once set, every call fails with it. */
  get failure(): ApiError | undefined {
    return this.faults.failure;
  }

  get metadata(): IndexMetadata {
    return this.documents.metadata;
  }

  get schema(): Schema {
    return this.documents.schema;
  }

  get home(): Home {
    return this.files.home;
  }

  get bufferedBytes(): number {
    return this.failure ? 0 : this.documents.bufferedBytes;
  }

  get(id: ByteRange): StoredDocument | undefined {
    return this.faults.guard(() => this.documents.get(id));
  }

  /** The document as searches see it. */
  getRefreshed(id: ByteRange): StoredDocument | undefined {
    return this.faults.guard(() =>
      findDocument(
        this.published.segments.map((entry) => this.files.open(entry)),
        id,
      ),
    );
  }

  /** `endWrites` must follow before the task yields. */
  write(write: Write): Written {
    if (this.failure) throw this.failure;
    if (!this.files.store.isLocal) throw indexFrozen(this.metadata, 'written to');
    try {
      return this.documents.write(write);
    } catch (error) {
      throw this.faults.explain(error);
    }
  }

  /** Logs the writes since the last call. If it throws, they have all been taken back. */
  endWrites(): void {
    this.faults.guard(() => this.documents.writeLog());
    this.afterChange();
  }

  setSchema(schema: Schema): void {
    const { refreshInterval } = this;
    this.faults.guard(() => this.documents.setSchema(schema));
    this.afterChange();
    // Writes that wait for a refresh by the old interval might get none by the new.
    if (this.refreshInterval !== refreshInterval) this.refreshInBackground();
  }

  /** Resolves when all that has been logged is on disk. Only then may a write be acknowledged. */
  async sync(): Promise<void> {
    try {
      await this.log.sync();
    } catch (error) {
      throw this.faults.explain(new SyncFailed(`the write-ahead log could not be synced to disk: ${messageOf(error)}`));
    }
  }

  /** Frees the buffer's memory by writing it as a segment, which searches see after the next refresh. */
  flushBuffer(): void {
    this.faults.guard(() => this.documents.flushBuffer());
    this.measure();
    this.merges.check();
  }

  refresh(): void {
    const started = performance.now();
    try {
      if (this.hasUnrefreshedWrites() || this.failure) this.publish(this.capture());
    } catch (error) {
      this.refreshes.fail(error);
      this.planRefresh();
      throw error;
    }
    countSince(this.activity, Stat.Refreshes, started);
    this.refreshes.succeed();
    this.merges.check();
  }

  /** Resolves when the writes so far are searchable. */
  nextRefresh(): Promise<void> {
    if (this.failure) return Promise.reject(this.failure);
    return this.hasUnrefreshedWrites() ? countWaiting(this.activity, this.refreshes.next()) : Promise.resolve();
  }

  /** Makes the current state durable in segments, so that the log can go. */
  async commit(): Promise<void> {
    const started = performance.now();
    try {
      await this.committer.commit(() => {
        if (this.isCommitted && !this.failure) return undefined;
        const commit = { ...this.capture(), firstLog: this.log.roll() };
        this.isCommitted = true;
        this.activity[Stat.CommittedSeqNo] = commit.nextSeqNo;
        this.measure();
        return commit;
      });
    } catch (error) {
      this.isCommitted = false;
      throw this.faults.explain(error);
    }
    countSince(this.activity, Stat.Commits, started);
    this.merges.check();
  }

  /** Like a commit, it makes no write searchable. */
  async forceMerge(goal: ForceMergeGoal): Promise<void> {
    this.flushBuffer();
    try {
      await this.merges.force(goal);
    } catch (error) {
      throw this.failure ?? this.faults.explain(error);
    }
    if (this.failure) throw this.failure;
  }

  /** Runs `use` on the current state, whose files stay in the folder until it ends. */
  async withFiles<T>(use: (manifest: Manifest, folder: string) => Promise<T>): Promise<T> {
    if (!this.files.store.isLocal) throw indexFrozen(this.metadata, 'copied');
    const { manifest, home, release } = this.holdFiles();
    return use(manifest, home.folder).finally(release);
  }

  /** The current state, whose files stay until it is released. */
  holdFiles(): { readonly manifest: Manifest; readonly home: Home; readonly release: () => void } {
    const manifest = this.capture();
    return { manifest, home: this.home, release: this.files.hold(manifest.segments) };
  }

  /** Moves the write-once files while the index serves. The old ones go once that is committed and nobody reads them. */
  moveTo(place: Place | undefined, carrier: Carrier): Promise<void> {
    const { homes, list } = this;
    return this.merges.without(async () => {
      const [source, target] = [homes.current, homes.at(place)];
      const needed = (): SegmentEntry[] =>
        this.faults.guard(() => [...list.segments.map(({ entry }) => entry), ...this.published.segments]);
      if (source !== target)
        await carryOver(needed, [source, target], carrier, () => {
          homes.current = target;
          for (const segment of list.segments) segment.setEntry(segment.entry);
          this.isCommitted = false;
          this.commits.plan();
          this.publish(this.published);
        });
      await this.commit();
    });
  }

  /** Takes another index's segments for its own. `bring` puts those files that it lacks into a folder. */
  adopt(
    { segments, nextSeqNo }: Manifest,
    bring: (files: readonly FileRef[], folder: string) => Promise<void>,
    schemaAfter: (current: Schema) => Schema,
  ): Promise<void> {
    return this.merges.without(async () => {
      const { files, documents, list } = this;
      const lacking = this.faults.guard(() => segments.flatMap(filesOf).filter(({ name }) => !files.has(name)));
      const release = files.hold(segments);
      try {
        await bring(lacking, files.folder);
        this.faults.guard(() => documents.restart(schemaAfter(documents.schema), nextSeqNo));
        list.replaceAll(segments);
        this.isCommitted = false;
        this.publish({ metadata: documents.metadata, segments, nextSeqNo });
      } finally {
        release();
      }
      await this.commit();
    });
  }

  /** Resolves when no commit, search or copy needs the files in a place. */
  released(place: Place): Promise<void> {
    return this.homes.at(place).released();
  }

  /** Fails the index over a file that another thread found damaged, if the damage is in its own. */
  reportDamage(error: ApiError): void {
    if (this.files.hasDamage(error)) this.faults.explain(error);
  }

  /** Stops all work and closes the files, which stay on disk. Calls fail with `reason` from now on. */
  close(reason: ApiError): Promise<void> {
    this.halt(reason);
    return (this.closed ??= Promise.all([this.merges.stop(), this.committer.idle(), this.log.close()]).then(() => {
      this.releaseSegments();
      this.releasePublished();
    }));
  }

  private get files(): IndexFiles {
    return this.homes.current;
  }

  private releaseSegments(): void {
    for (const segment of this.list.segments) segment.release();
    this.committer.release();
  }

  private get refreshInterval(): number {
    return readSetting(this.metadata.settings, 'index.refresh_interval');
  }

  private hasUnrefreshedWrites(): boolean {
    return this.documents.nextSeqNo !== this.published.nextSeqNo;
  }

  /** Writes what is only in memory, and describes the result. */
  private capture(): Manifest {
    const { documents, list, merges } = this;
    return this.faults.guard(() => {
      documents.flushBuffer();
      list.dropEmpty((segment) => merges.isBusy(segment));
      return { metadata: documents.metadata, segments: list.save(), nextSeqNo: documents.nextSeqNo };
    });
  }

  private publish({ metadata, segments, nextSeqNo }: Manifest): void {
    const { files, activity } = this;
    const manifest = (this.published = { metadata, segments, nextSeqNo });
    const releaseEarlier = this.releasePublished;
    this.releasePublished = files.hold(segments);
    releaseEarlier();
    this.measure();
    const cacheKeys = files.cacheKeysOf(segments);
    this.host.publish({ manifest, activity, cacheKeys, home: files.home, release: files.hold(segments) });
  }

  private measure(): void {
    const { activity } = this;
    activity[Stat.NextSeqNo] = this.documents.nextSeqNo;
    activity[Stat.LogBytes] = this.log.size;
    activity[Stat.BufferedBytes] = this.bufferedBytes;
  }

  private afterChange(): void {
    const { metadata } = this.documents;
    if (metadata !== this.published.metadata) this.publish({ ...this.published, metadata });
    this.isCommitted = false;
    this.measure();
    this.commits.plan();
    this.planRefresh();
    if (this.log.size > readSetting(metadata.settings, 'index.translog.flush_threshold_size')) this.commits.start();
  }

  private onSegmentsImproved(): void {
    this.isCommitted = false;
    this.commits.plan();
    // Otherwise publishing would show writes before their refresh, which will bring the new segments with it.
    if (!this.hasUnrefreshedWrites()) this.publish(this.capture());
  }

  private planRefresh(): void {
    if (!this.failure && this.hasUnrefreshedWrites()) this.refreshes.plan(this.refreshInterval);
  }

  private refreshInBackground(): void {
    try {
      this.refresh();
    } catch (error) {
      this.faults.report('a refresh failed', error);
    }
  }

  private async commitInBackground(): Promise<void> {
    if (!this.isCommitted) this.activity[Stat.BackgroundCommits]++;
    try {
      await this.commit();
    } catch (error) {
      this.faults.report('a commit failed', error);
      if (!this.failure) this.commits.plan();
    }
  }

  private fail(failure: ApiError): void {
    this.halt(failure);
    void this.merges.stop();
    this.host.onFailure(this.metadata, failure);
  }

  private halt(reason: ApiError): void {
    this.faults.failure = reason;
    for (const files of this.homes.all()) files.keepEverything();
    this.commits.stop();
    this.refreshes.fail(reason);
  }
}
