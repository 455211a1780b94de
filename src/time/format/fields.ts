import type { TimeZone } from '../time-zone.ts';

/** The numbers that a date's text can hold. */
export enum Field {
  Era,
  Year,
  YearOfEra,
  Quarter,
  Month,
  Day,
  DayOfYear,
  WeekYear,
  Week,
  Weekday,
  HalfDay,
  Hour,
  /** 1 to 24. */
  ClockHour,
  /** 0 to 11. */
  HourOfHalfDay,
  /** 1 to 12. */
  ClockHourOfHalfDay,
  Minute,
  Second,
  Milli,
  /** Within the millisecond. */
  Nano,
  /** In milliseconds. */
  Offset,
}

const NO_BYTES = Buffer.alloc(0);

/** The text that is being read, and what was found in it so far. It is reused from one date to the next. */
export class Reading {
  bytes: Buffer = NO_BYTES;
  end = 0;
  zone: TimeZone | undefined = undefined;
  /** A bit for each field that was found. Restoring it forgets the fields of an optional section that failed. */
  found = 0;
  private readonly values = new Float64Array(Field.Offset + 1);

  begin(bytes: Buffer, end: number): void {
    this.bytes = bytes;
    this.end = end;
    this.zone = undefined;
    this.found = 0;
  }

  /** Lets go of the text, which may be part of a large request. */
  release(): void {
    this.bytes = NO_BYTES;
  }

  has(field: Field): boolean {
    return (this.found & (1 << field)) !== 0;
  }

  get(field: Field, fallback = NaN): number {
    return this.has(field) ? this.values[field] : fallback;
  }

  /** Returns false if the field was found before with another value. */
  set(field: Field, value: number): boolean {
    if (this.has(field)) return this.values[field] === value;
    this.found |= 1 << field;
    this.values[field] = value;
    return true;
  }
}
