import type { Meter } from './memory.ts';

/** Passes charges on, and gives them all back when it is closed. For memory that one stage of a job needs. */
export class Account implements Meter {
  private bytes = 0;

  constructor(private readonly meter: Meter) {}

  charge(bytes: number): void {
    this.meter.charge(bytes);
    this.bytes += bytes;
  }

  close(): void {
    this.charge(-this.bytes);
  }
}
