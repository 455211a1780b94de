import type { Task } from '../../runtime/job.ts';
import type { SegmentPlace } from '../sort/key-readers.ts';
import type { RankedHit } from '../sort/ranked-hit.ts';
import type { SortField } from '../sort/sort-field.ts';
import type { SegmentCollector } from './collector.ts';

export interface HitPlace extends SegmentPlace {
  readonly segmentNumber: number;
  readonly sortFields: readonly SortField[];
}

export interface HitCollector extends SegmentCollector {
  /** The score that a match in the window must pass to get in; Infinity if none can. May read pages. */
  floorFor(window: number): number;
}

/** Keeps the best hits of a request across segments and indices. */
export interface TopHits {
  /** Whether later documents tend to be better, so that visiting them first rules more out. */
  readonly prefersNewest: boolean;
  /** Where scores are computed, the best that was seen. */
  readonly maxScore: number;
  collector(place: HitPlace): Task<HitCollector>;
  /** Best first. */
  hits(): RankedHit[];
}
