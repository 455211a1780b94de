import type { JsonScalar } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';
import type { FieldModel } from './field.ts';

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** With changes of clocks by an hour, by half an hour and at midnight, and offsets that are not whole hours. */
export const TIME_ZONES = [
  ...['UTC', '+01:00', '-08:00', '+05:30'],
  ...['America/New_York', 'Europe/Berlin', 'Asia/Kathmandu', 'Australia/Lord_Howe', 'America/Sao_Paulo'],
];

const iso = (time: number): string => new Date(time).toISOString();

/** How each format writes an instant. */
export const DATE_FORMATS: Record<string, (time: number) => JsonScalar> = {
  strict_date_optional_time: iso,
  epoch_millis: (time) => time,
  epoch_second: (time) => Math.floor(time / 1000),
  'yyyy-MM-dd': (time) => iso(time).slice(0, 10),
  'yyyy-MM-dd HH:mm:ss': (time) => iso(time).slice(0, 19).replace('T', ' '),
  'dd/MM/yyyy||epoch_millis': (time) => iso(time).slice(0, 10).split('-').reverse().join('/'),
  basic_date: (time) => iso(time).slice(0, 10).replaceAll('-', ''),
};

const SPANS = [
  ['2021-03-13', '2021-03-16'],
  ['2021-10-30', '2021-11-09'],
  ['2017-09-01', '2018-05-01'],
  ['2015-12-01', '2021-02-01'],
  ['1969-11-01', '1970-03-01'],
].map(([from, to]) => [Date.parse(from), Date.parse(to)] as const);

/** Often on the hour or at midnight, where ranges and buckets have their edges. */
export function randomInstant(random: Random, [min, max]: readonly [number, number]): number {
  const step = random.pick([1, 1000, HOUR, DAY]);
  return Math.floor(random.int(min, max) / step) * step;
}

export function defaultDateField(random: Random): FieldModel {
  const span = random.pick(SPANS);
  const spellings = [
    // OpenSearch would read a number of few digits as a year.
    (time: number) => (time > 1e11 ? time : iso(time)),
    (time: number) => iso(time).slice(0, 10),
    (time: number) => iso(time).slice(0, 16),
    (time: number) => `${iso(time).slice(0, 19)}+02:00`,
    (time: number) => iso(time).replace('Z', '456Z'),
  ];
  return {
    family: 'date',
    mapping: { type: 'date' },
    span,
    dynamicFrom: iso(span[0]),
    value: (r) => iso(randomInstant(r, span)),
    oddValue: (r) => r.pick(spellings)(randomInstant(r, span)),
  };
}

export function formattedDateField(random: Random): FieldModel {
  const span = random.pick(SPANS);
  const [format, write] = random.pick(Object.entries(DATE_FORMATS));
  return { family: 'date', mapping: { type: 'date', format }, span, value: (r) => write(randomInstant(r, span)) };
}
