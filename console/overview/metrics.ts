/** The server's counters at one moment. */
export interface Reading {
  readonly time: number;
  readonly searches: number;
  readonly searchSeconds: number;
  readonly writes: number;
  readonly refusals: number;
  readonly gauges: ReadonlyMap<string, number>;
}

export type Points = [time: number, value: number | null][];

const SEARCH = /action="(m?search|m?searchTemplate|count|scroll)"/;
const WRITE = /action="(index|create|update|delete|bulk)"/;

/** From the text that Prometheus is given. */
export function readingOf(text: string, time: number): Reading {
  const samples = Array.from(text.matchAll(/^ballast_(\w+)(\{.*\})? (\S+)$/gm), ([, name, labels = '', value]) => ({
    name,
    labels,
    value: Number(value),
  }));
  const sum = (wanted: string, pattern: RegExp): number =>
    samples.reduce(
      (total, { name, labels, value }) => total + (name === wanted && pattern.test(labels) ? value : 0),
      0,
    );
  return {
    time,
    searches: sum('requests_total', SEARCH),
    searchSeconds: sum('request_duration_seconds_sum', SEARCH),
    writes: sum('requests_total', WRITE),
    // Connections that are closed at once never become requests.
    refusals:
      sum('requests_total', /status="(429|503)"/) +
      sum('rejections_total', /concurrent|"rate|black/) +
      sum('searches_cancelled_total', /./),
    gauges: new Map(samples.filter(({ labels }) => labels === '').map(({ name, value }) => [name, value])),
  };
}

/** What has changed from each reading to the next. A counter that falls has been restarted, and gives no value. */
export function seriesOf(readings: readonly Reading[]): Record<'searches' | 'writes' | 'latency' | 'refusals', Points> {
  const each = (valueOf: (now: Reading, before: Reading) => number): Points =>
    readings.slice(1).map((now, i) => {
      const value = valueOf(now, readings[i]);
      return [now.time, value >= 0 && Number.isFinite(value) ? value : null];
    });
  const rate = (counter: 'searches' | 'writes' | 'refusals'): Points =>
    each((now, before) => (1000 * (now[counter] - before[counter])) / (now.time - before.time));
  return {
    searches: rate('searches'),
    writes: rate('writes'),
    refusals: rate('refusals'),
    latency: each(
      (now, before) => (1000 * (now.searchSeconds - before.searchSeconds)) / (now.searches - before.searches),
    ),
  };
}
