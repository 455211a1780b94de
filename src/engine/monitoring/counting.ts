import { performance } from 'node:perf_hooks';
import { ApiError } from '../../common/errors.ts';
import { countEvent, Stat, type Activity } from '../../index/activity.ts';
import type { Running } from '../../runtime/scheduler.ts';

interface CountedWrite {
  readonly writer: { readonly activity: Activity } | undefined;
  readonly end: { readonly result: string } | ApiError;
}

/** An index that has failed or is closed has no activity. */
interface CountedView {
  readonly id: number;
  readonly activity?: Activity;
}

/** Reading the clock for each write would cost too much, so those of one step share its time evenly. */
export function countWrites(outcomes: readonly CountedWrite[], from: number, started: number): void {
  const millis = (performance.now() - started) / (outcomes.length - from);
  const now = Date.now();
  for (let i = from; i < outcomes.length; i++) {
    const { writer, end } = outcomes[i];
    if (!writer) continue;
    writer.activity[Stat.LastWriteTime] = now;
    countEvent(writer.activity, end instanceof ApiError ? Stat.FailedWrites : eventOf(end.result), millis);
  }
}

function eventOf(result: string): Stat {
  if (result === 'created' || result === 'updated') return Stat.Indexed;
  return result === 'noop' ? Stat.Noops : Stat.Deleted;
}

/** A search counts once in each of its indices. One that only comes back for its point in time has not run. */
export function countSearch<T extends string | object>(views: readonly CountedView[], search: Running<T>): Running<T> {
  const started = performance.now();
  for (const { activity } of views) if (activity) activity[Stat.RunningSearches]++;
  const finish = (answer: string | object | undefined): void => {
    const millis = performance.now() - started;
    for (const { activity } of views) {
      if (!activity) continue;
      activity[Stat.RunningSearches]--;
      if (answer === undefined) activity[Stat.FailedSearches]++;
      else if (typeof answer === 'string' || !('body' in answer)) countEvent(activity, Stat.Searches, millis);
    }
  };
  search.result.then(finish, () => finish(undefined));
  return search;
}

/** Counts a scroll or a point in time that has ended. */
export function countHold(kind: string, hold: { views: readonly CountedView[]; createdAt: number }): void {
  const event = kind === 'scroll' ? Stat.Scrolls : Stat.PointsInTime;
  for (const { activity } of hold.views) if (activity) countEvent(activity, event, Date.now() - hold.createdAt);
}
