import type { FrozenPlace } from '../../index/manifest.ts';
import type { Running } from '../../runtime/scheduler.ts';
import type { FileRef } from '../../store/page-format.ts';
import type { CachePlan } from './cache-plan.ts';

/** Of whole pages, or of the footer. */
export interface ColdRead {
  readonly place: FrozenPlace;
  /** Has the index's footers. */
  readonly folder: string;
  readonly file: FileRef;
  readonly offset: number;
  readonly length: number;
}

/** Under this name they are moved between threads, and not copied. */
export interface ColdBytes {
  readonly body: Uint8Array;
}

export interface DateRules {
  /** In indices. */
  readonly capacity: number;
  /** For every frozen index, by its folder of footers. */
  readonly fields: ReadonlyMap<string, readonly string[]>;
}

export type BlockCacheStats = CachePlan &
  Readonly<Record<'size' | 'hits' | 'misses' | 'evictions' | 'failures', number>>;

/** A get that misses counts as a failure. */
export type DateCacheStats = Record<
  'get' | 'load' | 'reload' | 'init',
  Record<'count' | 'millis' | 'failures', number>
> & {
  overflows: number;
};

export type ColdThreadService = {
  read(order: ColdRead): Running<ColdBytes>;
  follow(rules: DateRules): void;
  stats(payload: undefined): Running<{ blocks: BlockCacheStats[]; dates: DateCacheStats }>;
  /** Empties the block caches. */
  reset(payload: undefined): void;
};
