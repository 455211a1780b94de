import { expect, it } from 'vitest';
import { compileDateFormat, DEFAULT_DATE_FORMAT } from './date-format.ts';
import { parseDateMath } from './date-math.ts';
import { parseTimeZone } from './time-zone.ts';

const format = compileDateFormat(DEFAULT_DATE_FORMAT);
const now = Date.parse('2021-03-28T12:34:56.789Z');
const evaluate = (text, zone = 'Z', roundUp = false) =>
  parseDateMath(text, { format, now, zone: parseTimeZone(zone), roundUp });

it.each([
  ['now', 'Z', true, '2021-03-28T12:34:56.789Z'],
  ['now-1d/d', 'Z', false, '2021-03-27T00:00Z'],
  ['now/w', 'Z', true, '2021-03-28T23:59:59.999Z'],
  ['now+y/y-30s', 'Z', false, '2021-12-31T23:59:30Z'],
  ['2020-01-31||+1M', 'Z', true, '2020-02-29T00:00Z'],
  ['2020-01-01||+1M/M', '+01:00', true, '2020-02-29T22:59:59.999Z'],
  ['now-1d', 'Europe/Paris', false, '2021-03-27T13:34:56.789Z'],
  ['now-24h', 'Europe/Paris', false, '2021-03-27T12:34:56.789Z'],
  ['now/h', 'Asia/Kathmandu', false, '2021-03-28T12:15Z'],
  ['2021-03-28T02:30', 'Europe/Paris', false, '2021-03-28T01:30Z'],
  ['2021-10-31T02:30', 'Europe/Paris', false, '2021-10-31T00:30Z'],
  ['2021-10-31T01:30', 'Europe/London', false, '2021-10-31T01:30Z'],
  ['2018-11-04T12||/d', 'America/Sao_Paulo', false, '2018-11-04T03:00Z'],
  ['86400000', '+01:00', false, '1970-01-01T23:00Z'],
])('%s in %s, rounding up: %s', (text, zone, roundUp, expected) => {
  expect(new Date(evaluate(text, zone, roundUp))).toEqual(new Date(expected));
});

it('takes the largest long as a bound', () => {
  expect(evaluate('9223372036854775807')).toBeGreaterThan(Number.MAX_SAFE_INTEGER);
});

it.each([
  ['now*1d', 'operator not supported for date math [*1d]'],
  ['now+1', 'truncated date math [+1]'],
  ['now/2d', 'rounding `/` can only be used on single unit types [/2d]'],
  ['now+1q', 'unit [q] not supported for date math [+1q]'],
  ['now+2000000000y', 'leaves the range of dates'],
  ['||+1d', 'cannot parse empty date'],
  ['soon', 'failed to parse date field [soon]'],
])('refuses %s', (text, reason) => {
  expect(() => evaluate(text)).toThrow(
    expect.objectContaining({ type: 'parse_exception', message: expect.stringContaining(reason) }),
  );
});
