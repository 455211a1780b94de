import { performance } from 'node:perf_hooks';
import type { Running } from '../runtime/scheduler.ts';
import { filesOf } from '../segment/format.ts';
import type { MergeOrder } from './merge/merge-jobs.ts';

/** Each kind of event is followed by the milliseconds that it took. */
export const enum Stat {
  Indexed,
  IndexedMillis,
  Deleted,
  DeletedMillis,
  Noops,
  NoopsMillis,
  FailedWrites,
  FailedWritesMillis,
  Found,
  FoundMillis,
  Missing,
  MissingMillis,
  Refreshes,
  RefreshesMillis,
  Commits,
  CommitsMillis,
  Merges,
  MergesMillis,
  Searches,
  SearchesMillis,
  Scrolls,
  ScrollsMillis,
  PointsInTime,
  PointsInTimeMillis,

  BackgroundCommits,
  MergedDocs,
  MergedBytes,
  FailedSearches,

  RunningMerges,
  MergingDocs,
  MergingBytes,
  RunningSearches,
  RefreshWaiters,
  /** 1 while its files move to another folder. */
  IsMoving,
  LastWriteTime,
  NextSeqNo,
  CommittedSeqNo,
  LogBytes,
  BufferedBytes,
  Count,
}

/**
 * What an index has done since it was opened, indexed by `Stat`. The memory is shared and each figure has one thread
 * that writes it, so that counting takes no lock and reading it waits for nobody.
 */
export type Activity = Float64Array;

export function newActivity(): Activity {
  return new Float64Array(new SharedArrayBuffer(8 * Stat.Count));
}

export function countEvent(activity: Activity, event: Stat, millis: number): void {
  activity[event]++;
  activity[event + 1] += millis;
}

/** Counts an event that began at a reading of `performance.now()`. */
export function countSince(activity: Activity, event: Stat, started: number): void {
  countEvent(activity, event, performance.now() - started);
}

export function countWaiting(activity: Activity, refreshed: Promise<void>): Promise<void> {
  activity[Stat.RefreshWaiters]++;
  return refreshed.finally(() => activity[Stat.RefreshWaiters]--);
}

/** The building of graphs is not counted. */
export function countMerge<T>(activity: Activity, { kind, segments }: MergeOrder, running: Running<T>): Running<T> {
  if (kind !== 'merge') return running;
  const started = performance.now();
  const docs = segments.reduce((sum, { docCount }) => sum + docCount, 0);
  const bytes = segments.flatMap(filesOf).reduce((sum, { size }) => sum + size, 0);
  const addRunning = (sign: number): void => {
    activity[Stat.RunningMerges] += sign;
    activity[Stat.MergingDocs] += sign * docs;
    activity[Stat.MergingBytes] += sign * bytes;
  };
  addRunning(1);
  running.result.then(
    () => {
      addRunning(-1);
      countSince(activity, Stat.Merges, started);
      activity[Stat.MergedDocs] += docs;
      activity[Stat.MergedBytes] += bytes;
    },
    () => addRunning(-1),
  );
  return running;
}
