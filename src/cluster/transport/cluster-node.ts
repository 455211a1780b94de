import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import { Pool } from 'undici';
import { messageOf, systemCodeOf } from '../../common/errors.ts';
import type { Logger } from '../../common/log.ts';
import { Exchange } from './exchange.ts';
import { basicAuthorization } from './headers.ts';

export interface Request {
  readonly method: string;
  /** With its query string. */
  readonly path: string;
  readonly headers?: IncomingHttpHeaders | undefined;
  /** Chunks are not asked for until there is a connection. */
  readonly body?: Buffer | string | AsyncIterable<Buffer> | undefined;
  /** Whether the answer is wanted whole, however long it is. */
  readonly isGathered?: boolean | undefined;
}

const CONNECT_MILLIS = 3000;

/** The connections to one node, and what is known of its health. */
export class ClusterNode {
  /** Free of credentials, and so fit for messages. */
  readonly origin: string;
  /** The same with its path. */
  readonly address: string;
  /** Why it is being skipped, if it is. */
  failure: string | undefined;
  isBeingChecked = false;
  /** The requests in flight that another node could answer. */
  readonly repeatable = new Set<Exchange>();
  private readonly pool: Pool;
  private readonly pathPrefix: string;
  private readonly authorization: string | undefined;

  constructor(
    url: URL,
    ca: Buffer | undefined,
    private readonly log: Logger,
  ) {
    this.origin = url.origin;
    this.pathPrefix = url.pathname.replace(/\/+$/, '');
    this.address = this.origin + this.pathPrefix;
    this.authorization = basicAuthorization(url);
    // A force merge may take hours; the client decides how long it waits.
    this.pool = new Pool(url.origin, { headersTimeout: 0, bodyTimeout: 0, connect: { ca, timeout: CONNECT_MILLIS } });
  }

  start({ method, path, headers = {}, body, isGathered = false }: Request): Exchange {
    const exchange = new Exchange(isGathered);
    if (this.authorization !== undefined) headers = { ...headers, authorization: this.authorization };
    // Undici closes a connection after a GET with a body, for fear of servers that leave it unread. OpenSearch reads it.
    const options = {
      method,
      path: this.pathPrefix + path,
      headers,
      body: body as Readable,
      reset: false,
      idempotent: false,
    };
    this.pool.dispatch(options, exchange);
    return exchange;
  }

  /** An outage is logged once, not once a request. */
  fail(error: unknown): string {
    // Failing on each of a name's addresses gives an error with a code and no message.
    const reason = messageOf(error) || (systemCodeOf(error) ?? 'unknown');
    if (this.failure === undefined)
      this.log.warn({ node: this.origin, reason }, 'a node of the cluster does not answer');
    return (this.failure = reason);
  }

  recover(): void {
    if (this.failure !== undefined) this.log.info({ node: this.origin }, 'a node of the cluster answers again');
    this.failure = undefined;
  }

  /** Lets the requests in flight finish. */
  retire(): void {
    this.pool.close().catch(() => undefined);
  }

  destroy(): Promise<void> {
    return this.pool.destroy();
  }
}
