import fc from 'fast-check';
import { expect, it } from 'vitest';
import { HOUR } from './calendar.ts';
import { parseTimeZone } from './time-zone.ts';

it.each([
  ['Z', 'Z', 0],
  ['UTC', 'UTC', 0],
  ['-00:00', 'Z', 0],
  ['+01:00', '+01:00', 1],
  ['-0330', '-03:30', -3.5],
  ['+5', '+05:00', 5],
  ['GMT+2', 'GMT+02:00', 2],
  ['Etc/GMT+2', 'Etc/GMT+2', -2],
  ['Asia/Kolkata', 'Asia/Kolkata', 5.5],
])('reads %s', (text, id, hours) => {
  const zone = parseTimeZone(text);
  expect([zone.id, zone.offsetAt(0)]).toEqual([id, hours * HOUR]);
});

it.each([
  ['Mars/Olympus', 'zone_rules_exception'],
  ['Europe/paris', 'zone_rules_exception'],
  ['EST', 'zone_rules_exception'],
  ['+19:00', 'date_time_exception'],
  ['+1:00', 'date_time_exception'],
  ['a b', 'date_time_exception'],
  ['', 'date_time_exception'],
])('refuses [%s]', (text, type) => {
  expect(() => parseTimeZone(text)).toThrow(expect.objectContaining({ type }));
});

it('finds a change to the millisecond', () => {
  const paris = parseTimeZone('Europe/Paris');
  const change = Date.parse('2021-03-28T01:00Z');
  expect([paris.offsetAt(change - 1), paris.offsetAt(change)]).toEqual([HOUR, 2 * HOUR]);
  expect(paris.lastChange(0, change)).toBe(change);
  expect(paris.lastChange(0, change - 1)).toBe(Date.parse('2020-10-25T01:00Z'));
  expect(paris.lastChange(change, change + HOUR)).toBeUndefined();
  expect(parseTimeZone('Asia/Tokyo').lastChange(-8e15, 8e15)).toBe(Date.parse('1951-09-08T15:00Z'));
});

it.each(['America/Sao_Paulo', 'Australia/Lord_Howe', 'Africa/Casablanca'])(
  'shows the clock that Intl shows in %s',
  (timeZone) => {
    const clock = new Intl.DateTimeFormat('en-GB', { timeZone, timeStyle: 'medium' });
    const zone = parseTimeZone(timeZone);
    fc.assert(
      fc.property(fc.noBias(fc.integer({ min: -1e13, max: 1e13 })), fc.constantFrom(1, 100), (n, scale) => {
        const millis = n * scale;
        expect(new Date(millis + zone.offsetAt(millis)).toISOString().slice(-13, -5)).toBe(clock.format(millis));
      }),
      { seed: 1, numRuns: 1000 },
    );
  },
);
