import type { TimeZone } from '../time-zone.ts';
import { LAST_NANO } from './ascii.ts';
import type { Element } from './elements.ts';
import { Field, Reading } from './fields.ts';
import type { Layout } from './layout.ts';
import { Moment } from './moment.ts';
import { resolve, type Overflow } from './resolve.ts';

const reading = new Reading();

export class PatternLayout implements Layout {
  constructor(
    private readonly reader: Element,
    private readonly writer: Element = reader,
    private readonly overflow: Overflow = 'refuse',
  ) {}

  read(bytes: Buffer, start: number, end: number, zone: TimeZone, roundUp: boolean): number {
    reading.begin(bytes, end);
    const matches = this.reader.read(reading, start) === end;
    reading.release();
    // Upper bounds are forgiving, so `lte: 2021-02-31` is the end of February.
    return matches ? resolve(reading, zone, roundUp, roundUp ? 'clamp' : this.overflow) : NaN;
  }

  readNanos(bytes: Buffer, start: number, end: number, roundUp: boolean): number {
    reading.begin(bytes, end);
    this.reader.read(reading, start);
    reading.release();
    return reading.get(Field.Nano, roundUp && !reading.has(Field.Milli) ? LAST_NANO : 0);
  }

  write(millis: number, zone: TimeZone, nanos: number): string {
    return this.writer.write(new Moment(millis, zone, nanos));
  }
}
