import type { Agent } from 'undici';
import type { Backend, Call, Reply } from '../backend/backend.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import { Indices } from '../backend/indices.ts';
import { unmarked } from '../backend/node-state.ts';
import { ownCall } from '../backend/calls.ts';
import { ApiError, messageOf, systemCodeOf } from '../common/errors.ts';
import { readNamedSetting, settingsLike, type Settings } from '../settings/settings.ts';

/** Counts how often a write has been passed on, so that servers which follow each other do not pass it for ever. */
export const HOPS_HEADER = 'x-ballast-hops';

const CONNECT_MILLIS = 3000;
/** These come before anything has been sent. */
const NOT_CONNECTED =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|UND_ERR_CONNECT_TIMEOUT)$|CERT|SIGNATURE/;

interface Definition {
  readonly seeds: readonly string[];
  readonly authorization: string | undefined;
  readonly ca: string | undefined;
  readonly timeout: number;
}

/** Another server, called as a backend is. */
export class Remote implements Pick<Backend, 'execute'> {
  /** When it last answered, or was first asked, by `performance.now()`. */
  heardAt = performance.now();
  private preferred = 0;
  private agent: Agent | undefined;

  constructor(
    readonly name: string,
    readonly definition: Definition,
  ) {}

  /** For requests that may be repeated. They end with the signal. */
  indices(signal?: AbortSignal): Indices {
    return new Indices({ execute: (call) => this.execute(call, { signal, isRepeatable: call.action !== 'scroll' }) });
  }

  /** Why it cannot be used, if it cannot. */
  async probe(): Promise<string | undefined> {
    const { timeout } = this.definition;
    const options = { isRepeatable: true, timeout: Math.min(timeout, CONNECT_MILLIS) };
    return this.execute(ownCall('GET', 'info'), options).then(() => undefined, messageOf);
  }

  /** Tries each seed in turn, from the one that answered last. A write that may have arrived is not sent again. */
  async execute(
    call: Call,
    options: { isRepeatable?: boolean; signal?: AbortSignal | undefined; timeout?: number } = {},
  ): Promise<Reply> {
    const { seeds, authorization, ca, timeout: usual } = this.definition;
    const { isRepeatable, signal, timeout = usual } = options;
    // Most servers never need it, and would start more slowly for it.
    const undici = await import('undici');
    const agent = (this.agent ??= new undici.Agent({ connect: { ca, timeout: CONNECT_MILLIS } }));
    const body = await call.readBody();
    const headers = {
      authorization,
      [HOPS_HEADER]: call.headers[HOPS_HEADER],
      ...(body.length > 0 && { 'content-type': 'application/json' }),
    };
    const request = {
      method: call.method,
      headers,
      body: body.length > 0 ? body : null,
      signal,
      headersTimeout: timeout,
      bodyTimeout: timeout,
    };
    let problem = '';
    for (const seed of seeds.map((_, i) => (this.preferred + i) % seeds.length)) {
      const { origin, pathname } = new URL(seeds[seed]);
      let reply: Reply & { body: Buffer };
      try {
        const answer = await agent.request({ ...request, origin, path: pathname.replace(/\/+$/, '') + call.url });
        reply = { status: answer.statusCode, body: Buffer.from(await answer.body.arrayBuffer()) };
        if (reply.status >= 502 && (isRepeatable || !reply.body.includes('"error":')))
          throw new Error(problemIn(reply));
      } catch (error) {
        signal?.throwIfAborted();
        problem = messageOf(error) || (systemCodeOf(error) ?? 'unknown');
        if (isRepeatable || NOT_CONNECTED.test(systemCodeOf(error) ?? '')) continue;
        throw new ApiError(
          'write_outcome_unknown_exception',
          `the outcome is unknown: the leader [${this.name}] got the request and did not answer: ${problem}`,
        );
      }
      [this.preferred, this.heardAt] = [seed, performance.now()];
      if (reply.status !== 401) return reply;
      throw new ApiError(
        'security_exception',
        `the leader [${this.name}] does not accept the [username] and [password] that are set for it`,
      );
    }
    throw new ApiError(
      'connect_transport_exception',
      `the leader [${this.name}] does not answer at [${seeds.join(', ')}]: ${problem}`,
      { status: 503 },
    );
  }

  close(): void {
    this.agent?.close().catch(() => undefined);
    this.agent = undefined;
  }
}

/** The leaders that the settings name. */
export class Remotes {
  private readonly known = new Map<string, Remote>();

  constructor(private readonly host: Pick<FeatureHost, 'settings'>) {}

  get names(): string[] {
    return settingsLike(this.host.settings, 'cluster.remote.rest.<NAME>.seeds').map(([[name]]) => name);
  }

  get(name: string): Remote {
    const definition = definitionOf(name, this.host.settings);
    let remote = this.known.get(name);
    if (!remote || JSON.stringify(remote.definition) !== JSON.stringify(definition)) {
      remote?.close();
      this.known.set(name, (remote = new Remote(name, definition)));
    }
    return remote;
  }

  close(): void {
    for (const remote of this.known.values()) remote.close();
  }
}

function definitionOf(name: string, settings: Settings): Definition {
  const seeds = readNamedSetting(settings, 'cluster.remote.rest.<NAME>.seeds', name);
  if (!seeds?.length)
    throw new ApiError(
      'illegal_argument_exception',
      `there is no leader [${name}]: set [cluster.remote.rest.${name}.seeds]`,
    );
  const username = readNamedSetting(settings, 'cluster.remote.rest.<NAME>.username', name);
  const password = unmarked(readNamedSetting(settings, 'cluster.remote.rest.<NAME>.password', name) ?? '');
  return {
    seeds,
    authorization: username && `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`,
    ca: readNamedSetting(settings, 'cluster.remote.rest.<NAME>.ca', name),
    timeout: readNamedSetting(settings, 'cluster.remote.rest.<NAME>.timeout', name),
  };
}

function problemIn({ status, body }: Reply & { body: Buffer }): string {
  return `status ${status}: ${/"reason":"([^"]{0,300})/.exec(body.toString('utf8', 0, 1024))?.[1] ?? 'no reason is given'}`;
}
