const enum OfTicket {
  Flags,
  Kibibytes,
  Width,
}

const enum OfThread {
  Ticket,
  Slices,
  Stalls,
  Reservation,
  /** A cache line, since each thread writes its own all the time. */
  Width = 16,
}

export const enum Flag {
  Cancelled = 1,
  Demoted = 2,
}

/** The jobs that a thread keeps. It sends the others away. */
export const enum Reservation {
  None,
  ForYielding,
  ForSmall,
}

export const TICKET_COUNT = 16_384;

export function createJobBoard(threadCount: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * (TICKET_COUNT * OfTicket.Width + threadCount * OfThread.Width)));
}

/**
 * What the main thread and the workers tell each other without messages, which a busy thread would not read.
 * All the jobs of one search share a ticket. Ticket 0 is nobody's.
 */
export class JobBoard {
  private readonly tickets: Int32Array;
  private readonly threads: Int32Array;

  constructor(shared: Int32Array) {
    this.tickets = shared.subarray(0, TICKET_COUNT * OfTicket.Width);
    this.threads = shared.subarray(this.tickets.length);
  }

  clear(ticket: number): void {
    this.tickets[ticket * OfTicket.Width + OfTicket.Flags] = 0;
    this.tickets[ticket * OfTicket.Width + OfTicket.Kibibytes] = 0;
  }

  raise(ticket: number, flag: Flag): void {
    Atomics.or(this.tickets, ticket * OfTicket.Width + OfTicket.Flags, flag);
  }

  has(ticket: number, flag: Flag): boolean {
    return (Atomics.load(this.tickets, ticket * OfTicket.Width + OfTicket.Flags) & flag) !== 0;
  }

  addKibibytes(ticket: number, change: number): void {
    Atomics.add(this.tickets, ticket * OfTicket.Width + OfTicket.Kibibytes, change);
  }

  bytesOf(ticket: number): number {
    return 1024 * Atomics.load(this.tickets, ticket * OfTicket.Width + OfTicket.Kibibytes);
  }

  /** Says whose slice a thread starts, or with ticket 0 that it has ended. */
  setRunning(thread: number, ticket: number): void {
    this.threads[thread * OfThread.Width + OfThread.Ticket] = ticket;
    this.threads[thread * OfThread.Width + OfThread.Slices]++;
  }

  runningOn(thread: number): number {
    return this.threads[thread * OfThread.Width + OfThread.Ticket];
  }

  /** Changes whenever a slice starts or ends. */
  pulseOf(thread: number): number {
    return this.threads[thread * OfThread.Width + OfThread.Slices];
  }

  reserve(thread: number, reservation: Reservation): void {
    this.threads[thread * OfThread.Width + OfThread.Reservation] = reservation;
  }

  reservationOf(thread: number): Reservation {
    return this.threads[thread * OfThread.Width + OfThread.Reservation];
  }

  countStall(thread: number): void {
    this.threads[thread * OfThread.Width + OfThread.Stalls]++;
  }

  /** Changes while the thread runs a job that cannot yield when its slice ends. */
  stallsOf(thread: number): number {
    return this.threads[thread * OfThread.Width + OfThread.Stalls];
  }
}
