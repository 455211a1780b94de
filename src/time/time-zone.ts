import { boundedCache } from '../common/bounded-cache.ts';
import { ApiError } from '../common/errors.ts';
import { DAY, HOUR, MINUTE, SECOND } from './calendar.ts';
import { loadNamedZone } from './named-zone.ts';

export interface TimeZone {
  /** As Java spells it. `parseTimeZone` takes it back, so this is what crosses threads. */
  readonly id: string;
  /** The offset, if it is the same at all times. */
  readonly fixedOffset: number | undefined;
  /** The milliseconds that local time is ahead of UTC at an instant. */
  offsetAt(millis: number): number;
  /** The last instant in `(after, upTo]` whose offset differs from that of the instant before. */
  lastChange(after: number, upTo: number): number | undefined;
}

export const MAX_OFFSET = 18 * HOUR;
export const MAX_ZONE_ID_LENGTH = 40;

class FixedZone implements TimeZone {
  constructor(
    readonly id: string,
    readonly fixedOffset: number,
  ) {}

  offsetAt(): number {
    return this.fixedOffset;
  }

  lastChange(): undefined {
    return undefined;
  }
}

export const UTC: TimeZone = new FixedZone('Z', 0);

const findNamedZone = boundedCache(128, loadNamedZone);

export function parseTimeZone(id: string): TimeZone {
  const zone = findTimeZone(id);
  if (zone) return zone;
  if (/^(UTC?|GMT|)[+-]|^.?$/.test(id)) throw invalidId(`Invalid ID for ZoneOffset, invalid format: ${id}`);
  if (!/^[a-z][\w~/.+-]+$/i.test(id)) throw invalidId(`Invalid ID for region-based ZoneId, invalid format: ${id}`);
  throw new ApiError('zone_rules_exception', `Unknown time-zone ID: ${id}`);
}

function invalidId(reason: string): ApiError {
  return new ApiError('date_time_exception', reason);
}

export function findTimeZone(id: string): TimeZone | undefined {
  if (id === 'Z') return UTC;
  if (/^(UTC?|GMT|Etc\/(UTC|GMT))$/.test(id)) return new FixedZone(id, 0);
  const match = /^(UTC?|GMT|)([+-])(?:(\d)|(\d\d)(?:(:?)([0-5]\d)(?:\5([0-5]\d))?)?)$/.exec(id);
  if (!match) return id.length <= MAX_ZONE_ID_LENGTH ? findNamedZone(id) : undefined;
  const [, prefix, sign, hour, hours = hour, , minutes = 0, seconds = 0] = match;
  const size = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND;
  if (size > MAX_OFFSET) return undefined;
  if (size === 0) return prefix === '' ? UTC : new FixedZone(prefix, 0);
  const offset = sign === '-' ? -size : size;
  return new FixedZone(prefix + offsetText(offset), offset);
}

/** Such as `+01:00`, with seconds only if there are any. */
export function offsetText(offset: number): string {
  const size = Math.abs(offset) / SECOND;
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60];
  if (size % 60 !== 0) parts.push(size % 60);
  return (offset < 0 ? '-' : '+') + parts.map((part) => String(part).padStart(2, '0')).join(':');
}

/**
 * The instant at which the zone's clocks show `local`. A time that they show twice is the one with `preferredOffset`,
 * or else the first; a time that they skip is moved on by the length of the gap.
 */
export function instantOf(local: number, zone: TimeZone, preferredOffset?: number): number {
  if (zone.fixedOffset !== undefined) return local - zone.fixedOffset;
  if (preferredOffset !== undefined && zone.offsetAt(local - preferredOffset) === preferredOffset) {
    return local - preferredOffset;
  }
  const earlier = zone.offsetAt(local - DAY);
  if (zone.offsetAt(local - earlier) === earlier) return local - earlier;
  const later = zone.offsetAt(local + DAY);
  return local - (zone.offsetAt(local - later) === later ? later : earlier);
}

/** The instant of a date that names no zone. Of two, OpenSearch takes the one at UTC if there is one, as in London. */
export function assumeZone(local: number, zone: TimeZone): number {
  return instantOf(local, zone, 0);
}

/** The first instant at which the zone's clocks have reached `local`. */
export function firstInstantFrom(local: number, zone: TimeZone): number {
  const instant = instantOf(local, zone);
  const skipped = instant + zone.offsetAt(instant) - local;
  return skipped === 0 ? instant : (zone.lastChange(instant - skipped, instant) ?? instant);
}
