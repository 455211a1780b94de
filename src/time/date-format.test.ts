import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compileDateFormat, DEFAULT_DATE_FORMAT as DEFAULT } from './date-format.ts';
import { findNamedLayout } from './format/named.ts';
import { parseTimeZone, UTC } from './time-zone.ts';

const iso = (millis) => new Date(millis).toISOString();

describe('reading', () => {
  it.each([
    [DEFAULT, '2020', '2020-01-01T00:00Z'],
    [DEFAULT, '20200', '1970-01-01T00:00:20.200Z'],
    [DEFAULT, '-86400000', '1969-12-31T00:00Z'],
    [DEFAULT, '2020-02-29T10+0130', '2020-02-29T08:30Z'],
    [DEFAULT, '2020-07-01T10:00:00,123456789Europe/Paris', '2020-07-01T08:00:00.123Z'],
    [DEFAULT, '-0044-03-15', '-000044-03-15T00:00Z'],
    [DEFAULT, '+12345-01-01', '+012345-01-01T00:00Z'],
    ['date_optional_time', '20-1-2T3:4', '0020-01-02T03:04Z'],
    ['epoch_millis', '-1.5', '1969-12-31T23:59:59.998Z'],
    ['epoch_micros', '-2923180536557306000', iso(-2923180536557306)],
    ['epoch_second', '1.25', '1970-01-01T00:00:01.250Z'],
    ['strict_date', '2021-02-30', '2021-03-02T00:00Z'],
    ['strict_date_hour', '2021-02-30T24', '2021-03-01T00:00Z'],
    ['basicDateTime', '20200304T050607.8Z', '2020-03-04T05:06:07.800Z'],
    ['week_date', '2020-W53-7', '2021-01-03T00:00Z'],
    ['ordinal_date', '2020-366', '2020-12-31T00:00Z'],
    ['hour_minute', '5:6', '1970-01-01T05:06Z'],
    ['yyyyMMddHHmmssSSS', '20200304050607008', '2020-03-04T05:06:07.008Z'],
    ['dd/MMM/yyyy:HH:mm:ss Z', '10/Oct/2000:13:55:36 -0700', '2000-10-10T20:55:36Z'],
    ['MMMM d, yy h:mm a', 'June 5, 99 12:30 AM', '2099-06-05T00:30Z'],
    ['yyyy-MM-dd HH:mm z', '2020-07-01 10:00 PDT', '2020-07-01T17:00Z'],
    ['yyyy-MM-dd hh:mm', '2020-03-04 05:06', '2020-03-04T00:00Z'],
    ['yyyy-MM-dd[ HH:mm][ ss]', '2020-03-04 30', '2020-03-04T00:00Z'],
    ['yyyy/MM/dd||yyyy年M月d日', '2020年3月4日', '2020-03-04T00:00Z'],
  ])('%s reads %s', (pattern, text, expected) => {
    const format = compileDateFormat(pattern);
    const bytes = Buffer.from(`1${text}1`);
    expect(iso(format.parse(text))).toBe(iso(Date.parse(expected)));
    expect(format.parseBytes(bytes, 1, bytes.length - 1)).toBe(Date.parse(expected));
  });

  it.each([
    [DEFAULT, '2021-02-29'],
    [DEFAULT, '2020-1-1'],
    [DEFAULT, '2020-01-01 10:00'],
    [DEFAULT, '2020-01-01T24:00:00'],
    [DEFAULT, '2020-01-01T10:00:00.'],
    [DEFAULT, '2020-01-01T10:00:00+19:00'],
    [DEFAULT, '1e12'],
    [DEFAULT, '1583298367123456789'],
    ['week_date', '2021-W53-1'],
    ['EEE uuuu-MM-dd', 'Mon 2020-03-04'],
    ['yyyy', '0000'],
  ])('%s refuses %s', (pattern, text) => {
    const format = compileDateFormat(pattern);
    expect(format.tryParse(text)).toBeNaN();
    expect(() => format.parse(text)).toThrow(`failed to parse date field [${text}] with format [${pattern}]`);
  });

  it.each([
    [DEFAULT, '2020', '2020-01-01T23:59:59.999Z'],
    [DEFAULT, '2021-02-31', '2021-02-28T23:59:59.999Z'],
    [DEFAULT, '2020-03-04T05:06', '2020-03-04T05:06:59.999Z'],
    [DEFAULT, '2020-03-04T05:06:07.1', '2020-03-04T05:06:07.100Z'],
    ['epoch_second', '1', '1970-01-01T00:00:01.999Z'],
  ])('%s rounds up %s', (pattern, text, expected) => {
    expect(iso(compileDateFormat(pattern).parse(text, { roundUp: true }))).toBe(expected);
  });

  it.each(['strict_date_optional_time', 'strict_date_optional_time_nanos', 'date_optional_time', 'iso8601'])(
    'by fixed positions equals the general way in %s',
    (name) => {
      const layout = findNamedLayout(name);
      const text = fc
        .tuple(
          fc.noBias(fc.integer({ min: -6e13, max: 2e14 })),
          fc.constantFrom(10, 19, 19, 21, 23),
          fc.constantFrom('', '', 'Z', '+01:00', '-17:59', '456789Z'),
          fc.noBias(fc.nat(50)),
          fc.constantFrom(...'012369-+:.TZ', ''),
        )
        .map(([millis, length, tail, at, typo]) =>
          [...(iso(millis).slice(0, length) + tail)].toSpliced(at, 1, at < 30 ? typo : '').join(''),
        );
      fc.assert(
        fc.property(text, fc.constantFrom(UTC, parseTimeZone('Europe/London')), (date, zone) => {
          const input = [Buffer.from(`${date}00`), 0, date.length, zone, false];
          expect(layout.read(...input)).toBe(layout.general.read(...input));
        }),
        { seed: 1, numRuns: 2000 },
      );
    },
  );
});

describe('writing', () => {
  it.each([
    [DEFAULT, 'Z', '2021-01-03T15:04:05.060Z'],
    [DEFAULT, 'America/St_Johns', '2021-01-03T11:34:05.060-03:30'],
    ['epoch_second||date', '+01:00', '1609686245.06'],
    ['date_time_no_millis', 'Europe/Paris', '2021-01-03T16:04:05Europe/Paris'],
    ['basic_week_date_time', '+01:00', '2020W537T160405.060+01'],
    ["EEE d MMM yy, h 'o''clock' a", 'Z', "Sun 3 Jan 21, 3 o'clock PM"],
    ['DDD QQQ k K SSSSSS x Z z', 'Asia/Tokyo', '004 Q1 24 0 060000 +09 +0900 GMT+09:00'],
  ])('%s in %s', (pattern, zone, expected) => {
    expect(compileDateFormat(pattern).format(Date.parse('2021-01-03T15:04:05.060Z'), parseTimeZone(zone))).toBe(
      expected,
    );
  });

  it.each([DEFAULT, 'epoch_millis', 'epoch_second', 'strict_week_date_time', 'ordinal_date_time'])(
    '%s is read back',
    (pattern) => {
      const format = compileDateFormat(pattern);
      fc.assert(
        fc.property(
          fc.integer({ min: -9e15, max: 9e15 }),
          (millis) => format.parse(format.format(millis, UTC)) === millis,
        ),
        { seed: 1, numRuns: 500 },
      );
    },
  );
});

it.each([
  ['', 'No date pattern provided'],
  ['yyyy||', 'Cannot have empty element in multi date format pattern: yyyy||'],
  ['date||foo', 'Invalid format: [foo]: Unknown pattern letter: f'],
  ['ddd', 'Too many pattern letters: d'],
  ["yyyy'T", 'incomplete string literal'],
  ['yyyy]', '] without previous ['],
  ['{zone}', "reserved character: '{'"],
  ['yyyy-B', 'Pattern letter [B] is not supported'],
  ['['.repeat(100), 'nest deeper than 64'],
])('refuses an invalid pattern, case %#', (pattern, reason) => {
  expect(() => compileDateFormat(pattern)).toThrow(reason);
});

it('writes basic_date in UTC, as OpenSearch does', () => {
  expect(compileDateFormat('basic_date').format(Date.UTC(2021, 0, 1), parseTimeZone('-08:00'))).toBe('20210101');
});

it.each(['strict_date_optional_time', 'date_optional_time', 'iso8601'])(
  '%s is written as its pattern would',
  (name) => {
    const layout = findNamedLayout(name);
    const instants = fc.oneof(fc.integer({ min: -1e13, max: 3e14 }), fc.constantFrom(0, -1, Date.UTC(10_000, 0) - 1));
    fc.assert(
      fc.property(
        instants,
        (millis) => void expect(layout.write(millis, UTC, 0)).toBe(layout.general.write(millis, UTC, 0)),
      ),
      { seed: 1, numRuns: 2000 },
    );
  },
);
