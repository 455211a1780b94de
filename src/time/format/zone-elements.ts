import { HOUR, MINUTE, SECOND } from '../calendar.ts';
import { findTimeZone, MAX_OFFSET, MAX_ZONE_ID_LENGTH, offsetText, type TimeZone } from '../time-zone.ts';
import { COLON, MINUS, PLUS, twoDigits } from './ascii.ts';
import { Literal, NO_MATCH, Sequence, type Element } from './elements.ts';
import { Field, type Reading } from './fields.ts';
import type { Moment } from './moment.ts';

const PART_MILLIS = [HOUR, MINUTE, SECOND];

/** An offset of `fewestParts` to `mostParts` among hours, minutes and seconds, or `zeroText` for UTC. */
export class Offset implements Element {
  private readonly zero: Literal;

  constructor(
    private readonly separator: '' | ':',
    private readonly fewestParts: number,
    private readonly mostParts: number,
    zeroText: string,
  ) {
    this.zero = new Literal(zeroText);
  }

  read(reading: Reading, start: number): number {
    const { bytes, end } = reading;
    let at = start + 1;
    let size = 0;
    let parts = 0;
    for (; parts < this.mostParts && (bytes[start] === PLUS || bytes[start] === MINUS); parts++) {
      const digitsAt = parts === 0 ? at : at + this.separator.length;
      const value = digitsAt + 2 <= end && (digitsAt === at || bytes[at] === COLON) ? twoDigits(bytes, digitsAt) : -1;
      if (value < 0 || value > 59) break;
      size += value * PART_MILLIS[parts];
      at = digitsAt + 2;
    }
    if (parts < this.fewestParts) {
      size = 0;
      at = this.zero.read(reading, start);
    }
    if (at === NO_MATCH || size > MAX_OFFSET) return NO_MATCH;
    return reading.set(Field.Offset, bytes[start] === MINUS ? -size : size) ? at : NO_MATCH;
  }

  write(moment: Moment): string {
    const offset = moment.get(Field.Offset);
    if (offset === 0) return this.zero.write();
    const parts = offsetText(offset).split(':').slice(0, this.mostParts);
    if (parts.length > this.fewestParts && parts.at(-1) === '00') parts.pop();
    return parts.join(this.separator);
  }
}

export const GMT_OFFSET = new Sequence([new Literal('GMT'), new Offset(':', 2, 3, '')], false);

const ZONE_ID = /^(?:(?:UTC?|GMT)(?:[+-]\d\d:\d\d(?::\d\d)?)?|[A-Z][a-z]*\/[\w/+-]+|[A-Z]\w+)/;
const PLAIN_OFFSET = new Offset(':', 2, 3, 'Z');

/** The abbreviations that mail and logs use. As in Java, each stands for a place, whatever the season. */
const PLACES: readonly (readonly [string, ...string[]])[] = [
  ['America/New_York', 'EST', 'EDT'],
  ['America/Chicago', 'CST', 'CDT'],
  ['America/Denver', 'MST', 'MDT'],
  ['America/Los_Angeles', 'PST', 'PDT'],
  ['America/Anchorage', 'AKST', 'AKDT'],
  ['Pacific/Honolulu', 'HST'],
  ['Europe/London', 'BST'],
  ['Europe/Paris', 'CET', 'CEST'],
  ['Europe/Bucharest', 'EET', 'EEST'],
  ['Europe/Moscow', 'MSK'],
  ['Asia/Tokyo', 'JST'],
  ['Asia/Seoul', 'KST'],
  ['Australia/Sydney', 'AEST', 'AEDT'],
];

/** Such as `Z`, `+01:00`, `GMT+01:00` or `Europe/Paris`. */
export class ZoneId implements Element {
  read(reading: Reading, at: number): number {
    const { bytes, end } = reading;
    const startsWithLetter = at + 1 < end && bytes[at] >= 0x41 && bytes[at] <= 0x5a;
    const text = startsWithLetter ? bytes.toString('latin1', at, Math.min(end, at + MAX_ZONE_ID_LENGTH)) : '';
    const id = ZONE_ID.exec(text)?.[0];
    const zone = id === undefined ? undefined : this.find(id);
    if (id === undefined || zone === undefined) return PLAIN_OFFSET.read(reading, at);
    reading.zone = zone;
    return at + id.length;
  }

  write(moment: Moment): string {
    return moment.zone.id;
  }

  protected find(id: string): TimeZone | undefined {
    return findTimeZone(id);
  }
}

/** Reads a zone's id or abbreviation, and writes a place as its offset from GMT. */
export class ZoneName extends ZoneId {
  override write(moment: Moment): string {
    return moment.zone.fixedOffset === undefined ? GMT_OFFSET.write(moment) : moment.zone.id;
  }

  protected override find(name: string): TimeZone | undefined {
    return findTimeZone(PLACES.find((place) => place.includes(name))?.[0] ?? name);
  }
}
