import { formatBytes } from '../common/units.ts';
import { stringifyJson } from '../json/stringify.ts';
import type { JsonOutput } from '../json/value.ts';
import type { Params } from '../request/params.ts';

const TIME_UNITS = Object.entries({
  d: 86_400_000,
  h: 3_600_000,
  m: 60_000,
  s: 1000,
  ms: 1,
  micros: 1e-3,
  nanos: 1e-6,
});

/** A quote inside a string is escaped, so this finds only keys. One that is followed by its twin is passed over. */
const MEASURE = /(?<=[{,])"(\w+?)_(?:in_)?(bytes|millis|nanos)":(-?\d+)(?=[,}])(?!,"\1":)/g;

/** Writes a duration in its largest unit, cut to one decimal: `1.5s`. */
export function formatMillis(millis: number): string {
  if (millis < 0) return '-1';
  const [unit, size] = TIME_UNITS.find(([, each]) => millis >= each) ?? ['s', 1000];
  return `${Math.trunc((millis / size) * 10 + 1e-9) / 10}${unit}`;
}

/** A reply of statistics. With `human`, each size and time has a readable twin: `size` before `size_in_bytes`. */
export function measuredReply(body: JsonOutput, params: Params, status = 200): { status: number; body: string } {
  const text = stringifyJson(body);
  if (!params.boolean('human')) return { status, body: text };
  const withTwin = (member: string, name: string, unit: string, digits: string): string =>
    `"${name}":"${spell(name, unit, Number(digits))}",${member}`;
  return { status, body: text.replace(MEASURE, withTwin) };
}

function spell(name: string, unit: string, value: number): string {
  if (unit === 'bytes') return formatBytes(value);
  if (name === 'start_time') return new Date(value).toISOString();
  return formatMillis(unit === 'nanos' ? value / 1e6 : value);
}
