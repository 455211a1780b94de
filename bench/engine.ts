import { setTimeout as sleep } from 'node:timers/promises';
import { parseJson } from '../src/json/parse.ts';
import type { Json } from '../src/json/value.ts';
import { bodyText, type Call } from '../test/opensearch/harness/calls.ts';
import { member } from '../test/opensearch/harness/compare.ts';
import type { Answer } from '../test/opensearch/harness/side.ts';
import { Connection, encodeRequest } from './connection.ts';
import { cpuMilliseconds, folderBytes, MEGABYTE, residentBytes } from './usage.ts';

export type EngineName = 'ballast' | 'opensearch';

/** A server that somebody else started has only a URL, and the figures that need more are left out. */
export interface Server {
  readonly url: string;
  readonly pid?: number;
  readonly data?: string;
  stop?(): Promise<void>;
}

const IDLE_WINDOW_MS = 300;
const IDLE_CPU_MS = 10;
const IDLE_TIMEOUT_MS = 600_000;

/** A server under measurement, and the calls to it that are not timed one by one. */
export class Engine {
  constructor(
    readonly name: EngineName,
    readonly server: Server,
  ) {}

  /** Throws unless the call succeeds. */
  async send(call: Call): Promise<Answer> {
    const connection = await Connection.open(this.server.url);
    try {
      const { status, body } = await connection.send(encodeRequest(call.route, bodyText(call)));
      if (status >= 300) throw new Error(`${this.name} answered ${call.route} with ${status}: ${body.toString()}`);
      return { status, body: parseJson(body) };
    } finally {
      connection.close();
    }
  }

  async ask(route: string, ...path: string[]): Promise<Json | undefined> {
    return member((await this.send({ route })).body, ...path);
  }

  /** Waits out merges, garbage collection and compilation, which would take a core from whatever is timed next. */
  async untilIdle(): Promise<void> {
    const { pid } = this.server;
    const cpu = (): number => (pid && cpuMilliseconds(pid)) ?? 0;
    for (const deadline = Date.now() + IDLE_TIMEOUT_MS; Date.now() < deadline;) {
      // A throttled merge uses little of the processor.
      const merging = await this.ask('GET /bench-*/_stats', '_all', 'total', 'merges', 'current');
      const before = cpu();
      await sleep(IDLE_WINDOW_MS);
      if (!merging && cpu() - before <= IDLE_CPU_MS) return;
    }
    throw new Error(`${this.name} did not become idle`);
  }

  diskMegabytes(): number | undefined {
    return this.server.data === undefined ? undefined : folderBytes(this.server.data) / MEGABYTE;
  }

  residentMegabytes(): number | undefined {
    return this.server.pid === undefined ? undefined : residentBytes(this.server.pid) / MEGABYTE;
  }
}
