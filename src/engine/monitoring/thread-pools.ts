import { readSetting } from '../../settings/settings.ts';
import type { EngineParts } from '../actions/engine-parts.ts';
import { sumOf } from './figures.ts';

export interface ThreadPool {
  readonly name: string;
  readonly size: number;
  /** The threads that have started, those that have work, and the requests that take turns with those that run. */
  readonly threads: number;
  readonly active: number;
  readonly queue: number;
  readonly completed: number;
}

export function threadPoolsOf({ settings, searchPool, writeThread }: EngineParts): ThreadPool[] {
  return [
    poolOf('search', readSetting(settings, 'thread_pool.search.size'), searchPool.channels()),
    poolOf('write', 1, writeThread ? [writeThread.channel] : []),
  ];
}

function poolOf(name: string, size: number, channels: readonly { load: number; answered: number }[]): ThreadPool {
  const active = channels.filter(({ load }) => load > 0).length;
  const queue = sumOf(channels, ({ load }) => load) - active;
  return {
    name,
    size,
    threads: channels.length,
    active,
    queue,
    completed: sumOf(channels, ({ answered }) => answered),
  };
}
