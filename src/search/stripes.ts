import { performance } from 'node:perf_hooks';
import { WINDOW_SIZE } from '../segment/format.ts';

/** A search visits its segments in stripes of this many documents, which are numbered in the order of visiting. */
export const STRIPE_SIZE = 32 * WINDOW_SIZE;

/** From stripe `first` on, every `count`th stripe, starting with the `number`th. So a time range falls in all parts. */
export interface Part {
  readonly first: number;
  readonly number: number;
  readonly count: number;
}

/** Says which stripes a thread is to search. It is asked about each in turn. */
export interface StripeDealer {
  /** One thread alone counts what needs no searching. */
  readonly isLeader: boolean;
  takes(stripe: number, stripeCount: number): boolean;
}

export function dealPart(part: Part): StripeDealer {
  return { isLeader: false, takes: (stripe) => stripe >= part.first && isInPart(stripe, part) };
}

export interface Helpers {
  /** Waking another thread and merging its result pays only if this much work is left. */
  readonly worthMillis: number;
  idleCount(): number;
  delegate(part: Part): void;
}

/** Takes every stripe, until its own pace shows that the rest is worth sharing. No estimate of cost is as good. */
export class SharingDealer implements StripeDealer {
  readonly isLeader = true;
  private own: Part | undefined;
  private readonly started = performance.now();

  /** Helpers plan the search again, which took `planMillis`. `knownMillis` is work that planning has shown to come. */
  constructor(
    private readonly helpers: Helpers,
    private readonly planMillis: number,
    private readonly knownMillis = 0,
  ) {}

  takes(stripe: number, stripeCount: number): boolean {
    this.own ??= this.share(stripe, stripeCount - stripe);
    return !this.own || isInPart(stripe, this.own);
  }

  private share(first: number, stripesLeft: number): Part | undefined {
    const { helpers, planMillis } = this;
    if (stripesLeft < 2) return undefined;
    const elapsed = performance.now() - this.started;
    const millisLeft = first === 0 ? this.knownMillis : (elapsed / first) * stripesLeft;
    // The first stripe also pays for setting up, so a short sample makes the rest look longer than it is.
    const isWorthIt =
      (first === 0 || 4 * elapsed >= helpers.worthMillis) && millisLeft - 2 * planMillis >= helpers.worthMillis;
    const count = isWorthIt ? Math.min(stripesLeft, 1 + helpers.idleCount(), Math.ceil(2 + millisLeft / 2)) : 1;
    if (count === 1) return undefined;
    for (let number = 1; number < count; number++) helpers.delegate({ first, number, count });
    return { first, number: 0, count };
  }
}

function isInPart(stripe: number, { first, number, count }: Part): boolean {
  return (stripe - first) % count === number;
}
