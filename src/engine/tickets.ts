import { ApiError } from '../common/errors.ts';
import { TICKET_COUNT, type JobBoard } from '../runtime/job-board.ts';

const SMALL_MILLIS = 20;
const LONG_MILLIS = 150;

/** Hands out the places on the job board. One is free again when the last job that shares it has ended. */
export class Tickets {
  /** When a small search last ended. */
  smallEndedAt = -Infinity;
  private readonly takenAt = new Float64Array(TICKET_COUNT);
  private readonly holders = new Int32Array(TICKET_COUNT);
  private readonly returned: number[] = [];
  private nextUnused = 1;

  constructor(private readonly board: JobBoard) {}

  take(): number {
    if (this.returned.length === 0 && this.nextUnused === TICKET_COUNT)
      throw new ApiError('rejected_execution_exception', `[${TICKET_COUNT - 1}] searches are running; retry later`);
    const ticket = this.returned.pop() ?? this.nextUnused++;
    this.board.clear(ticket);
    this.takenAt[ticket] = performance.now();
    return this.share(ticket);
  }

  share(ticket: number): number {
    this.holders[ticket]++;
    return ticket;
  }

  release(ticket: number): void {
    if (--this.holders[ticket] > 0) return;
    this.returned.push(ticket);
    const now = performance.now();
    if (now - this.takenAt[ticket] < SMALL_MILLIS) this.smallEndedAt = now;
  }

  countLongRunning(now: number): number {
    let count = 0;
    for (let ticket = 1; ticket < this.nextUnused; ticket++)
      if (this.holders[ticket] > 0 && now - this.takenAt[ticket] >= LONG_MILLIS) count++;
    return count;
  }
}
