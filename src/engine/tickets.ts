import { ApiError } from '../common/errors.ts';
import { TICKET_COUNT, type JobBoard } from '../runtime/job-board.ts';

/** Hands out the places on the job board. One is free again when the last job that shares it has ended. */
export class Tickets {
  private readonly holders = new Int32Array(TICKET_COUNT);
  private readonly returned: number[] = [];
  private nextUnused = 1;

  constructor(private readonly board: JobBoard) {}

  take(): number {
    if (this.returned.length === 0 && this.nextUnused === TICKET_COUNT)
      throw new ApiError('rejected_execution_exception', `[${TICKET_COUNT - 1}] searches are running; retry later`);
    const ticket = this.returned.pop() ?? this.nextUnused++;
    this.board.clear(ticket);
    return this.share(ticket);
  }

  share(ticket: number): number {
    this.holders[ticket]++;
    return ticket;
  }

  release(ticket: number): void {
    if (--this.holders[ticket] === 0) this.returned.push(ticket);
  }
}
