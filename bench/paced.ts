import { setTimeout as sleep } from 'node:timers/promises';
import { Connection } from './connection.ts';

const EVERY_MILLIS = 10;
/** A search that takes longer is lost, and counts with this time. */
const PATIENCE_MILLIS = 10_000;

export interface Latencies {
  readonly median: number;
  readonly p99: number;
  readonly lostPercent: number;
}

/** As many connections as there are requests in flight. */
export class ConnectionPool {
  private readonly idle: Connection[] = [];
  private readonly busy = new Set<Connection>();

  constructor(private readonly url: string) {}

  /** The reply's status, or why there is none. */
  async send(request: Buffer, patience: number): Promise<string> {
    const connection = this.idle.pop() ?? (await Connection.open(this.url).catch(() => undefined));
    if (!connection) return sleep(100, 'no connection');
    this.busy.add(connection);
    const timer = setTimeout(() => connection.close(), patience);
    const reply = await connection.send(request).catch(() => undefined);
    clearTimeout(timer);
    this.busy.delete(connection);
    if (reply) this.idle.push(connection);
    return reply ? String(reply.status) : 'no answer';
  }

  close(): void {
    for (const connection of [...this.busy, ...this.idle.splice(0)]) connection.close();
  }
}

/** Sends searches by the clock, whether or not the last has been answered, until `end` has settled. Returns their times. */
export async function sendPaced(url: string, searches: readonly Buffer[], end: Promise<unknown>): Promise<number[]> {
  const pool = new ConnectionPool(url);
  const timings: Promise<number>[] = [];
  const ended = new AbortController();
  const ending = end.finally(() => ended.abort());
  const pace = async (): Promise<void> => {
    for (let due = performance.now(); !ended.signal.aborted; due += EVERY_MILLIS) {
      if (due > performance.now()) await sleep(due - performance.now());
      const sent = performance.now();
      const status = pool.send(searches[timings.length % searches.length], PATIENCE_MILLIS);
      timings.push(status.then((text) => (text === '200' ? performance.now() - sent : PATIENCE_MILLIS)));
    }
  };
  await Promise.all([pace(), ending]);
  return Promise.all(timings).finally(() => pool.close());
}

export function latenciesOf(millis: readonly number[]): Latencies {
  const sorted = Float64Array.from(millis).sort();
  const lost = sorted.filter((time) => time >= PATIENCE_MILLIS).length;
  return {
    median: sorted[sorted.length >> 1],
    p99: sorted[Math.floor(0.99 * sorted.length)],
    lostPercent: (100 * lost) / sorted.length,
  };
}
