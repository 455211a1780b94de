import type { TimeZone } from '../time-zone.ts';

/** One way to write a date: one of the alternatives in a format. */
export interface Layout {
  /** The date that is all of `bytes[start, end)`, or NaN. */
  read(bytes: Buffer, start: number, end: number, zone: TimeZone, roundUp: boolean): number;
  /** The nanoseconds that a date which `read` takes has beyond its milliseconds. */
  readNanos(bytes: Buffer, start: number, end: number, roundUp: boolean): number;
  write(millis: number, zone: TimeZone, nanos: number): string;
}
