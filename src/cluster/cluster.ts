import { EventEmitter } from 'node:events';
import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import type { Pool } from 'undici';
import type { Backend, Call, Reply } from '../backend/backend.ts';
import { ApiError, messageOf, systemCodeOf } from '../common/errors.ts';
import type { Logger } from '../common/log.ts';
import { withDefaultSimilarity } from './default-similarity.ts';
import { basicAuthorization, downstreamHeaders, upstreamHeaders } from './headers.ts';
import { edited, identityEditFor } from './own-identity.ts';

/**
 * A backend that streams calls to an OpenSearch cluster. It connects with the first call.
 * `GET /` has the cluster's own version unless `reportedVersion` is given.
 */
export async function openCluster(clusterUrl: string, log: Logger, reportedVersion?: string): Promise<Backend> {
  const { Pool } = await import('undici');
  const url = new URL(clusterUrl);
  // A force merge may take hours; the client decides how long it waits.
  return new ClusterBackend(url, new Pool(url.origin, { headersTimeout: 0, bodyTimeout: 0 }), log, reportedVersion);
}

class ClusterBackend implements Backend {
  /** Free of credentials, and so fit for messages. */
  private readonly origin: string;
  private readonly pathPrefix: string;
  private readonly authorization: string | undefined;
  /** An outage is logged once, not once a request. */
  private reachable = true;

  constructor(
    url: URL,
    private readonly pool: Pool,
    private readonly log: Logger,
    private readonly reportedVersion: string | undefined,
  ) {
    this.origin = url.origin;
    this.pathPrefix = url.pathname.replace(/\/+$/, '');
    this.authorization = basicAuthorization(url);
  }

  async execute(call: Call): Promise<Reply> {
    const headers = upstreamHeaders(call.headers, this.authorization);
    const edit = identityEditFor(call, this.reportedVersion);
    if (edit) return edited(await this.forward(call, { ...headers, 'accept-encoding': undefined }, undefined), edit);
    if (call.action !== 'indices.create') return this.forward(call, headers, call.streamBody());
    const body = withDefaultSimilarity(await call.readBody());
    const forNewBody = {
      'content-type': 'application/json',
      'content-length': undefined,
      'content-encoding': undefined,
    };
    return this.forward(call, { ...headers, ...forNewBody }, body);
  }

  /** The server has drained by now, so any request that is left has no client. */
  close(): Promise<void> {
    return this.pool.destroy();
  }

  private async forward(call: Call, headers: IncomingHttpHeaders, body: Readable | Buffer | undefined): Promise<Reply> {
    // Undici takes an emitter as a signal, which costs far less than an AbortController.
    const signal = Object.assign(new EventEmitter(), { aborted: false });
    call.onAbandoned(() => {
      signal.aborted = true;
      signal.emit('abort');
    });
    try {
      // A request line may name a scheme and host, which are ours and not the cluster's.
      const target = call.url.replace(/^https?:\/\/[^/]*/i, '');
      // OpenSearch no longer knows this parameter, and behaves as if it were false.
      const path = this.pathPrefix + target.replace(/(?<=[?&])include_type_name=false(&|$)/, '');
      const response = await this.pool.request({ method: call.method, path, headers, body, signal });
      this.reachable = true;
      return { status: response.statusCode, headers: downstreamHeaders(response.headers), body: response.body };
    } catch (error) {
      if (error instanceof ApiError) throw error;
      if (signal.aborted) throw new ApiError('task_cancelled_exception', 'the client closed the connection');
      throw this.noAnswer(error);
    }
  }

  private noAnswer(error: unknown): ApiError {
    // Failing on each of a name's addresses gives an error with a code and no message.
    const reason = messageOf(error) || systemCodeOf(error);
    if (this.reachable) this.log.warn({ cluster: this.origin, reason }, 'the cluster does not answer');
    this.reachable = false;
    return new ApiError('connect_transport_exception', `no answer from the cluster at [${this.origin}]: ${reason}`);
  }
}
