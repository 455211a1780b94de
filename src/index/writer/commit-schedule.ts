/** An index that has had no write for this long is committed, so that a restart has nothing to replay. */
const IDLE_MILLIS = 15_000;

/** When an index is committed without anybody asking. Only one such commit runs at a time. */
export class CommitSchedule {
  private readonly idleTimer = setTimeout(() => this.start(), IDLE_MILLIS);
  private isRunning = false;

  /** `commit` must not reject. */
  constructor(private readonly commit: () => Promise<void>) {}

  /** Commits when the index has been idle, counting from now. */
  plan(): void {
    this.idleTimer.refresh();
  }

  start(): void {
    if (this.isRunning) return;
    this.isRunning = true;
    void this.commit().finally(() => (this.isRunning = false));
  }

  stop(): void {
    clearTimeout(this.idleTimer);
  }
}
