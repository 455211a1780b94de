import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import type { ApiError } from '../common/errors.ts';
import type { Action } from './actions.ts';
import type { SearchWatch } from './guard-host.ts';
import type { Listener } from './node-reports.ts';

/** Where API calls are answered: the built-in engine, or an OpenSearch cluster. */
export interface Backend {
  /** Rejects with an `ApiError`. */
  execute(call: Call): Promise<Reply>;
  /** Finishes what was started, makes it durable, and lets go of threads, files and connections. */
  close(): Promise<void>;
}

/** One API call. Its body is untouched, so that a backend can stream it on or parse it off the main thread. */
export interface Call {
  readonly action: Action;
  /** The path's parts and the query string, decoded, without those that the server acts on itself, such as `pretty`. */
  readonly params: Readonly<Record<string, string>>;
  readonly method: string;
  /** The path and query string as the client spelt them. */
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  /** Absent for calls that the node makes itself. */
  readonly listener?: Listener;
  /** Set for the searches of clients. */
  readonly watch?: SearchWatch | undefined;
  /** The whole body, decompressed and within the size limit. Call this or `streamBody`, once. */
  readBody(): Promise<Buffer>;
  /** The body as it arrives, or undefined if there is none. */
  streamBody(): Readable | undefined;
  /** Adds something to do if the call is cancelled, with a reason, or its client goes away before it is answered. */
  onAbandoned(listener: (reason?: ApiError) => void): void;
}

export interface Reply {
  readonly status: number;
  /** The content type is JSON unless one is given here. */
  readonly headers?: OutgoingHttpHeaders;
  readonly body: string | Uint8Array | Readable;
}
