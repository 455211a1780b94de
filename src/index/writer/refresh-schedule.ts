/** With more writes than this waiting for a refresh, one is made at once, as in OpenSearch: each holds its request. */
const MOST_WAITERS = 1000;
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** When an index is next refreshed, and who waits for that. */
export class RefreshSchedule {
  private timer: NodeJS.Timeout | undefined;
  private readonly waiters: { resolve(): void; reject(error: unknown): void }[] = [];

  /** `refresh` must end in a call of `succeed` or `fail`. */
  constructor(private readonly refresh: () => void) {}

  /** Does nothing if a refresh is planned already, or the interval turns them off. */
  plan(intervalMillis: number): void {
    if (intervalMillis > 0) this.timer ??= setTimeout(this.refresh, Math.min(intervalMillis, LONGEST_TIMEOUT));
  }

  next(): Promise<void> {
    const refreshed = new Promise<void>((resolve, reject) => this.waiters.push({ resolve, reject }));
    if (this.waiters.length > MOST_WAITERS) this.refresh();
    return refreshed;
  }

  succeed(): void {
    this.cancelPlan();
    for (const waiter of this.waiters.splice(0)) waiter.resolve();
  }

  fail(error: unknown): void {
    this.cancelPlan();
    for (const waiter of this.waiters.splice(0)) waiter.reject(error);
  }

  private cancelPlan(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}
