import { setTimeout as sleep } from 'node:timers/promises';
import { jsonIn } from '../cluster/upstream.ts';
import { ApiError } from '../common/errors.ts';
import { stringifyJson } from '../json/stringify.ts';
import { member, type Json, type JsonOutput } from '../json/value.ts';
import type { Connection } from './connection.ts';

const FIRST_PAUSE_MILLIS = 100;
/** With pauses that double, for about 50 s. */
const MOST_RETRIES = 9;
const QUOTED_CHARACTERS = 500;

/** Ends a command that talks to a server. Its message is shown as it is. */
export class ClientError extends Error {
  constructor(
    message: string,
    /** Whether the same step may succeed a little later. */
    readonly isPassing = false,
    /** Of the server's answer, if there was one. */
    readonly status?: number,
    readonly reason = message,
  ) {
    super(message);
  }
}

export function isPassingStatus(status: number): boolean {
  return status === 429 || status >= 502;
}

/** For steps that may be run twice. `step` calls `progressed` to have the count of failures start anew. */
export async function persistently<T>(step: (progressed: () => void) => Promise<T>): Promise<T> {
  for (let failures = 0; ; failures++) {
    try {
      return await step(() => (failures = 0));
    } catch (error) {
      if (!(error instanceof ClientError && error.isPassing) || failures === MOST_RETRIES) throw error;
      await sleep(FIRST_PAUSE_MILLIS * 2 ** failures);
    }
  }
}

/** An error's own reason, and that of its deepest cause. */
export function reasonIn(error: Json | undefined): string {
  if (typeof error === 'string') return error;
  let cause: Json | undefined = error;
  while (member(cause, 'caused_by')) cause = member(cause, 'caused_by');
  return [...new Set([error, cause].map((each) => member(each, 'reason')))]
    .filter((each) => typeof each === 'string')
    .join(': ');
}

/** A server, as the commands use it. */
export class Endpoint {
  readonly name: string;

  constructor(readonly connection: Connection) {
    this.name = connection.name;
  }

  /** The body of a success, or undefined for a status that is expected. */
  async send(route: string, body?: JsonOutput | Buffer, expected: readonly number[] = []): Promise<Buffer | undefined> {
    const [method, path] = route.split(' ');
    const headers = { 'content-type': Buffer.isBuffer(body) ? 'application/x-ndjson' : 'application/json' };
    const sent = body === undefined || Buffer.isBuffer(body) ? body : stringifyJson(body);
    const answer = await this.connection.send({ method, path, headers, body: sent }).catch((error: unknown) => {
      throw new ClientError(`${route}: ${ApiError.from(error).message}`, true);
    });
    const bytes = answer.body;
    if (answer.status < 300) return bytes;
    if (expected.includes(answer.status)) return undefined;
    const error = member(jsonIn(bytes), 'error');
    const isPassing = isPassingStatus(answer.status) || member(error, 'type') === 'write_outcome_unknown_exception';
    const reason = reasonIn(error) || bytes.toString('utf8', 0, QUOTED_CHARACTERS);
    throw new ClientError(
      `${this.name} answered ${route} with ${answer.status}: ${reason}`,
      isPassing,
      answer.status,
      reason,
    );
  }

  async ask(route: string, body?: JsonOutput, expected?: readonly number[]): Promise<Json | undefined> {
    const bytes = await this.send(route, body, expected);
    const json = bytes && jsonIn(bytes);
    if (json === null) throw new ClientError(`${this.name} is not a search server: its answer to ${route} is not JSON`);
    return json;
  }

  /** Undefined if there is no such thing. */
  find(path: string): Promise<Json | undefined> {
    return this.ask(`GET ${path}`, undefined, [404]);
  }

  async count(index: string): Promise<number> {
    const name = encodeURIComponent(index);
    await this.send(`POST /${name}/_refresh`);
    const answer = await this.ask(`GET /${name}/_count`);
    if (member(answer, '_shards', 'failed') !== 0)
      throw new ClientError(`some shards of [${index}] on ${this.name} do not answer`, true);
    return Number(member(answer, 'count'));
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}
