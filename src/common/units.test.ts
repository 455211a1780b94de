import { expect, test } from 'vitest';
import { formatBytes, parseBytes, parseDuration } from './units.ts';

test.each([
  ['0', 0],
  ['-1', -1],
  ['5b', 5],
  ['2k', 2048],
  [' 3 MB ', 3 * 2 ** 20],
  ['1.5gb', 1.5 * 2 ** 30],
  ['1pb', 2 ** 50],
])('size %j is %d bytes', (text, bytes) => expect(parseBytes(text, 's')).toBe(bytes));

test.each([
  ['5', 'failed to parse setting [s] with value [5] as a size in bytes: unit is missing or unrecognized'],
  ['xmb', 'failed to parse [xmb]'],
  ['mb', 'failed to parse [mb]'],
  ['2gib', 'failed to parse [2gib]'],
  ['-5mb', 'with value [-5mb] as a size in bytes'],
  ['9000pb', 'with value [9000pb] as a size in bytes'],
])('size %j is refused', (text, reason) => expect(() => parseBytes(text, 's')).toThrow(reason));

test.each([
  ['0', 0],
  ['-1', -1],
  ['500micros', 0.5],
  ['20ms', 20],
  [' 2 S', 2000],
  ['2m', 120_000],
  ['1d', 86_400_000],
])('duration %j is %d ms', (text, ms) => expect(parseDuration(text, 's')).toBe(ms));

test.each([
  ['5', 'unit is missing or unrecognized'],
  ['2M', 'unit is missing or unrecognized'],
  ['1.5s', 'failed to parse [1.5s], fractional time values are not supported'],
  ['-2s', 'negative durations are not supported'],
  ['xs', 'failed to parse [xs]'],
])('duration %j is refused', (text, reason) => expect(() => parseDuration(text, 's')).toThrow(reason));

test('sizes are written in their largest unit', () => {
  expect([0, 1023, 1024, 2047, 100 * 2 ** 20].map(formatBytes)).toEqual(['0b', '1023b', '1kb', '1.9kb', '100mb']);
});
