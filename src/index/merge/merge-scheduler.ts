import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { Running } from '../../runtime/scheduler.ts';
import { filesOf } from '../../segment/format.ts';
import { fieldsNeedingGraphs, graphLoad } from '../graph/graphs.ts';
import { indexFrozen } from '../index-errors.ts';
import { COPYING_SETTING } from '../manifest.ts';
import type { VectorField } from '../mapping/fields/vector/vector-field.ts';
import type { Documents } from '../writer/documents.ts';
import type { Homes } from '../writer/homes.ts';
import type { LiveSegment, SegmentList } from '../writer/segment-list.ts';
import type { MergeOrder, MergeResult } from './merge-jobs.ts';
import {
  pickExpungingMerge,
  pickForcedMerge,
  pickMerge,
  type MergeCandidate,
  type MergeRange,
} from './merge-policy.ts';

export interface MergeHost {
  readonly homes: Homes;
  readonly list: SegmentList;
  readonly documents: Documents;
  /** What all merges together may hold. */
  readonly memory: number;
  run(order: MergeOrder): Running<MergeResult>;
  /** The segments hold the same documents as before, in better shape. */
  onImproved(): void;
  onError(error: unknown): void;
}

/** How far `_forcemerge` goes. With neither member it does what would be done in the background. */
export interface ForceMergeGoal {
  readonly maxSegments?: number;
  readonly onlyExpungeDeletes?: boolean;
  /** Fields whose graphs are built although they are lazy. */
  readonly lazyFields?: readonly string[];
}

interface Work {
  readonly kind: MergeOrder['kind'];
  readonly segments: readonly LiveSegment[];
  readonly running: Running<MergeResult>;
  /** Resolves when the result is in place, or the work was cancelled. */
  readonly done: Promise<void>;
}

/** Two, so that a long merge does not hold up the small ones that follow it. */
const MOST_MERGES = 2;
/** For maps of documents and ids, norms, and the longest list of postings, with room for a second merge. */
const MERGE_BYTES_PER_DOC = 48;
const PAUSE_AFTER_ERROR_MILLIS = 10_000;

/** Decides which of an index's segments are merged or given graphs, and puts the results in place. */
export class MergeScheduler {
  private readonly works = new Set<Work>();
  private forced: Promise<unknown> = Promise.resolve();
  private forcedCount = 0;
  private pause: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(private readonly host: MergeHost) {}

  isBusy(segment: LiveSegment): boolean {
    return [...this.works].some(({ segments }) => segments.includes(segment));
  }

  /** Starts whatever is worth doing. */
  check(): void {
    if (
      this.isStopped ||
      this.pause ||
      this.forcedCount > 0 ||
      !this.host.homes.current.store.isLocal ||
      this.isCopying
    )
      return;
    try {
      for (let range; this.count('merge') < MOST_MERGES && (range = pickMerge(this.candidates()));) {
        this.inBackground(this.start('merge', this.host.list.segments.slice(...range)));
      }
      const bare = this.count('graphs') === 0 && this.nextWithoutGraph(1);
      if (bare) this.inBackground(this.start('graphs', [bare], this.missingGraphs(bare)));
    } catch (error) {
      this.pauseAfter(error);
    }
  }

  /** Resolves when the goal is met for the segments that there are now, and they all have their graphs. */
  force(goal: ForceMergeGoal): Promise<void> {
    return this.inTurn(() => this.pursue(goal));
  }

  /** Runs `work` while nothing is merged or built. */
  without(work: () => Promise<void>): Promise<void> {
    return this.inTurn(() => this.cancelAll().then(work));
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    clearTimeout(this.pause);
    await this.cancelAll();
  }

  private get isCopying(): boolean {
    return this.host.documents.metadata.settings[COPYING_SETTING] === 'true';
  }

  private async inTurn(work: () => Promise<void>): Promise<void> {
    this.forcedCount++;
    const turn = this.forced.then(work);
    this.forced = turn.catch(() => undefined);
    try {
      await turn;
    } finally {
      this.forcedCount--;
      this.check();
    }
  }

  private async pursue({ maxSegments, onlyExpungeDeletes, lazyFields }: ForceMergeGoal): Promise<void> {
    const { list, homes, documents } = this.host;
    if (!homes.current.store.isLocal) throw indexFrozen(documents.metadata, 'merged');
    if (this.isCopying)
      throw illegalArgument(
        `the index [${documents.metadata.name}] gets its segments from its leader; merge them there`,
      );
    if (maxSegments === undefined) await Promise.allSettled([...this.works].map(({ done }) => done));
    else await this.cancelAll();
    // Counting the steps down keeps a steady stream of writes from holding the request for ever.
    for (let steps = maxSegments === undefined ? list.segments.length : 1; steps > 0; steps--) {
      const candidates = this.candidates();
      let range: MergeRange | undefined;
      if (maxSegments !== undefined) range = pickForcedMerge(candidates, maxSegments);
      else range = onlyExpungeDeletes ? pickExpungingMerge(candidates) : pickMerge(candidates);
      if (range) await this.start('merge', list.segments.slice(...range)).done;
    }
    for (
      let steps = list.segments.length, bare;
      steps > 0 && (bare = this.nextWithoutGraph(Infinity, lazyFields));
      steps--
    ) {
      await this.start('graphs', [bare], this.missingGraphs(bare, lazyFields)).done;
    }
  }

  private start(kind: Work['kind'], segments: readonly LiveSegment[], graphFields?: readonly string[]): Work {
    const { host } = this;
    if (this.isStopped)
      throw new ApiError('task_cancelled_exception', 'the index was closed while it was being merged');
    for (const work of this.works) if (segments.includes(work.segments[0])) work.running.cancel(cancellation());
    for (const segment of segments) segment.saveDeletions();
    const entries = segments.map(({ entry }) => entry);
    const running = host.run({
      kind,
      graphFields,
      folder: host.homes.current.folder,
      metadata: host.documents.metadata,
      segments: entries,
    });
    const release = host.homes.current.hold(entries);
    const done = running.result
      .then(
        (result) => this.install(work, result),
        (error: unknown) => {
          if (!(error instanceof ApiError && error.type === 'task_cancelled_exception')) throw error;
        },
      )
      .finally(() => {
        this.works.delete(work);
        release();
      });
    const work: Work = { kind, segments, running, done };
    this.works.add(work);
    return work;
  }

  private install({ kind, segments }: Work, { entry, docMaps }: MergeResult): void {
    const { list, homes } = this.host;
    if (this.isStopped || !list.segments.includes(segments[0])) {
      // Holding and releasing deletes the files that nothing else needs.
      homes.current.hold(entry ? [entry] : [])();
      return;
    }
    if (kind === 'merge') list.replace(segments, entry, docMaps);
    else if (entry) segments[0].setEntry({ ...segments[0].entry, graphs: entry.graphs });
    this.host.onImproved();
  }

  private inBackground({ done }: Work): void {
    done.then(
      () => this.check(),
      (error: unknown) => this.pauseAfter(error),
    );
  }

  private pauseAfter(error: unknown): void {
    if (this.isStopped) return;
    clearTimeout(this.pause);
    this.pause = setTimeout(() => {
      this.pause = undefined;
      this.check();
    }, PAUSE_AFTER_ERROR_MILLIS);
    this.host.onError(error);
  }

  private async cancelAll(): Promise<void> {
    const works = [...this.works];
    for (const { running } of works) running.cancel(cancellation());
    await Promise.allSettled(works.map(({ done }) => done));
  }

  private count(kind: Work['kind']): number {
    return [...this.works].filter((work) => work.kind === kind).length;
  }

  private nextWithoutGraph(mostLoad: number, lazyFields?: readonly string[]): LiveSegment | undefined {
    return this.host.list.segments.find(
      (segment) =>
        !this.isBusy(segment) && this.missingGraphs(segment, lazyFields).length > 0 && this.loadOf(segment) <= mostLoad,
    );
  }

  private missingGraphs({ entry }: LiveSegment, lazyFields: readonly string[] = []): string[] {
    const fields = fieldsNeedingGraphs(entry, this.host.documents.schema);
    return fields.flatMap(({ name, isLazy }) => (!isLazy || lazyFields.includes(name) ? [name] : []));
  }

  /** Graphs are built one after another, so only the largest counts. */
  private loadOf({ entry }: LiveSegment): number {
    const { documents, memory } = this.host;
    const graphLoads = entry.vectorCounts.map(([name, count]) =>
      graphLoad(documents.schema.field(name) as VectorField, count, memory),
    );
    return (entry.docCount * MERGE_BYTES_PER_DOC) / memory + Math.max(0, ...graphLoads);
  }

  private candidates(): MergeCandidate[] {
    const merging = [...this.works].flatMap(({ kind, segments }) => (kind === 'merge' ? segments : []));
    return this.host.list.segments.map((segment) => ({
      bytes: filesOf(segment.entry).reduce((sum, { size }) => sum + size, 0),
      docCount: segment.entry.docCount,
      deletedCount: segment.deletedCount,
      load: this.loadOf(segment),
      isMerging: merging.includes(segment),
    }));
  }
}

function cancellation(): ApiError {
  return new ApiError('task_cancelled_exception', 'the merge is no longer wanted');
}
