/** Allows a rate, and a burst of one second's worth. Times are in milliseconds. */
export class TokenBucket {
  private tokens: number;
  private filledAt: number;

  /** During a warm-up the rate rises evenly from nothing. */
  constructor(
    readonly perSecond: number,
    private readonly start: number,
    readonly warmUp = 0,
  ) {
    this.tokens = warmUp > 0 ? 1 : Math.max(perSecond, 1);
    this.filledAt = start;
  }

  /** Returns 0 if a token was taken, or else the seconds until there is one. */
  take(now: number): number {
    const rate = this.perSecond * (now < this.start + this.warmUp ? (now - this.start) / this.warmUp : 1);
    this.tokens = Math.min(this.tokens + (rate * (now - this.filledAt)) / 1000, Math.max(rate, 1));
    this.filledAt = now;
    if (this.tokens < 1) return (1 - this.tokens) / this.perSecond;
    this.tokens--;
    return 0;
  }
}
