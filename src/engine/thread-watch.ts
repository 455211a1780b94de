import { Flag, type JobBoard } from '../runtime/job-board.ts';

/** What can be told of a search thread from outside, by looking at the board now and then. */
export class ThreadWatch {
  private pulse = 0;
  private stalls: number;
  private wasStalled = false;
  /** When it was first seen in its present slice with that slice's search cancelled. */
  private cancelledSince: number | undefined;

  constructor(
    private readonly board: JobBoard,
    private readonly thread: number,
  ) {
    board.setRunning(thread, 0);
    this.stalls = board.stallsOf(thread);
  }

  /** Whether a new search would have to wait for more than a slice there. */
  get isStalled(): boolean {
    return this.wasStalled || this.board.stallsOf(this.thread) !== this.stalls;
  }

  /** Returns for how long a search that has been cancelled has kept the thread, if one has. */
  look(now: number): number | undefined {
    const { board, thread } = this;
    const [ticket, pulse, stalls] = [board.runningOn(thread), board.pulseOf(thread), board.stallsOf(thread)];
    const isInSameSlice = ticket !== 0 && pulse === this.pulse;
    this.wasStalled = isInSameSlice || stalls !== this.stalls;
    [this.pulse, this.stalls] = [pulse, stalls];
    if (isInSameSlice && board.has(ticket, Flag.Cancelled)) return now - (this.cancelledSince ??= now);
    return (this.cancelledSince = undefined);
  }
}
