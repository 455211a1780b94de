import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DAY, HOUR } from './calendar.ts';
import { createRounding, parseCalendarInterval, parseFixedInterval, parseLegacyInterval } from './rounding.ts';
import { parseTimeZone, UTC } from './time-zone.ts';

const roundingOf = (interval, zone, offset = 0) =>
  createRounding(parseLegacyInterval(interval), parseTimeZone(zone), offset);

it.each([
  ['week', 'Z', '1969-12-31T12:00Z', '1969-12-29T00:00Z', '1970-01-05T00:00Z'],
  ['quarter', '+01:00', '2020-03-31T23:00Z', '2020-03-31T23:00Z', '2020-06-30T23:00Z'],
  ['year', 'Z', '-000001-06-01T00:00Z', '-000001-01-01T00:00Z', '0000-01-01T00:00Z'],
  ['day', 'Europe/Paris', '2021-03-28T12:00Z', '2021-03-27T23:00Z', '2021-03-28T22:00Z'],
  ['hour', 'Europe/Paris', '2021-10-31T00:30Z', '2021-10-31T00:00Z', '2021-10-31T01:00Z'],
  ['day', 'America/Sao_Paulo', '2018-11-04T12:00Z', '2018-11-04T03:00Z', '2018-11-05T02:00Z'],
  ['day', 'America/Havana', '2021-11-07T05:30Z', '2021-11-07T04:00Z', '2021-11-08T05:00Z'],
  ['day', 'Pacific/Apia', '2011-12-30T09:00Z', '2011-12-29T10:00Z', '2011-12-30T10:00Z'],
  ['hour', 'Australia/Lord_Howe', '2021-10-02T15:45Z', '2021-10-02T14:30Z', '2021-10-02T16:00Z'],
  ['60m', 'Australia/Lord_Howe', '2021-10-02T15:45Z', '2021-10-02T15:30Z', '2021-10-02T16:00Z'],
  ['12h', 'Europe/Paris', '2021-10-31T10:30Z', '2021-10-30T22:00Z', '2021-10-31T11:00Z'],
])('%s in %s at %s', (interval, zone, instant, start, next) => {
  const rounding = roundingOf(interval, zone);
  expect(new Date(rounding.round(Date.parse(instant)))).toEqual(new Date(start));
  expect(new Date(rounding.next(Date.parse(start)))).toEqual(new Date(next));
});

it('is uniform only for fixed offsets and units up to a week', () => {
  expect(createRounding({ calendar: 'day' }, UTC, 6 * HOUR).uniform).toEqual({ step: DAY, origin: 6 * HOUR });
  expect([roundingOf('month', 'Z').uniform, roundingOf('day', 'Europe/Paris').uniform]).toEqual([undefined, undefined]);
});

const anyInterval = fc.constantFrom('minute', 'hour', 'day', 'week', 'month', 'year', '45m', '90m', '2h', '24h', '30d');
const anyInstant = fc.noBias(fc.integer({ min: 0, max: 2e12 }));
const anyOffset = fc.constantFrom(0, 6 * HOUR, -HOUR);

it('buckets a fixed offset as it does a named zone that has that offset', () => {
  fc.assert(
    fc.property(anyInterval, anyInstant, anyOffset, (interval, millis, offset) => {
      expect(roundingOf(interval, '+05:30', offset).round(millis)).toBe(
        roundingOf(interval, 'Asia/Kolkata', offset).round(millis),
      );
    }),
    { seed: 1, numRuns: 500 },
  );
});

it('tiles time around changes of offset', () => {
  const anyZone = fc.constantFrom('Europe/Paris', 'America/Havana', 'Australia/Lord_Howe', 'Pacific/Chatham');
  fc.assert(
    fc.property(
      anyInterval,
      anyZone,
      anyInstant,
      anyOffset,
      fc.integer({ min: -20, max: 20 }),
      (interval, zone, near, offset, tenths) => {
        const rounding = roundingOf(interval, zone, offset);
        const millis = (parseTimeZone(zone).lastChange(0, near) ?? near) + (tenths * rounding.shortestMillis) / 10;
        const start = rounding.round(millis);
        const next = rounding.next(start);
        expect(start <= millis && millis < next).toBe(true);
        expect([start, next - 1, next].map(rounding.round)).toEqual([start, start, next]);
      },
    ),
    { seed: 1, numRuns: 3000 },
  );
});

it('reads intervals', () => {
  expect(['1M', '1m', 'week'].map(parseCalendarInterval)).toEqual([
    { calendar: 'month' },
    { calendar: 'minute' },
    { calendar: 'week' },
  ]);
  expect(['1d', '2H', '5ms', '2000micros'].map((text) => parseFixedInterval(text).fixedMillis)).toEqual([
    DAY,
    2 * HOUR,
    5,
    2,
  ]);
  expect(['1d', '2d', 500].map(parseLegacyInterval)).toEqual([
    { calendar: 'day' },
    { fixedMillis: 2 * DAY },
    { fixedMillis: 500 },
  ]);
});

it.each([
  [parseCalendarInterval, '2d', 'The supplied interval [2d] could not be parsed as a calendar interval.'],
  [parseFixedInterval, '1M', 'unit is missing or unrecognized'],
  [parseFixedInterval, '1.5h', 'fractional time values are not supported'],
  [parseFixedInterval, '-2s', 'negative durations are not supported'],
  [parseFixedInterval, '0s', 'Zero or negative time interval not supported'],
  [parseLegacyInterval, '10', 'Unable to parse interval [10]'],
])('refuses an invalid interval, case %#', (parse, text, reason) => {
  expect(() => parse(text)).toThrow(reason);
});
