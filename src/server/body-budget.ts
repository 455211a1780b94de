import { ApiError } from '../common/errors.ts';
import { formatBytes } from '../common/units.ts';

/** Bodies up to this size may share memory with other buffers, and have a part of the budget to themselves. */
export const SMALL_BODY_BYTES = 64 * 1024;

/**
 * Bounds the bytes of the request bodies that are being read or executed.
 * An eighth is kept for small bodies, so that searches are still served while bulk requests are refused.
 */
export class BodyBudget {
  refusals = 0;
  private readonly small: Share;
  private readonly large: Share;

  constructor(readonly limit: number) {
    this.small = { limit: limit / 8, used: 0 };
    this.large = { limit: limit - limit / 8, used: 0 };
  }

  get bytes(): number {
    return this.small.used + this.large.used;
  }

  get largeLimit(): number {
    return this.large.limit;
  }

  /** Changes one body's charge from `held` to `wanted` bytes, or throws. A body that is alone is always let through. */
  charge(held: number, wanted: number): void {
    const share = this.shareFor(wanted);
    const others = share.used - (this.shareFor(held) === share ? held : 0);
    if (others > 0 && others + wanted > share.limit) {
      this.refusals++;
      throw tooManyBytes(others + wanted, share.limit);
    }
    this.release(held);
    share.used += wanted;
  }

  release(held: number): void {
    this.shareFor(held).used -= held;
  }

  private shareFor(bytes: number): Share {
    return bytes <= SMALL_BODY_BYTES ? this.small : this.large;
  }
}

interface Share {
  readonly limit: number;
  used: number;
}

function tooManyBytes(wanted: number, limit: number): ApiError {
  const reason =
    `[in_flight_requests] Data too large, request bodies in flight would take [${formatBytes(wanted)}], ` +
    `which is more than their share of [node.memory], [${formatBytes(limit)}]; retry later`;
  const details = { bytes_wanted: wanted, bytes_limit: Math.floor(limit), durability: 'TRANSIENT' };
  return new ApiError('circuit_breaking_exception', reason, { details });
}
