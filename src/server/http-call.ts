import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import type { Action } from '../backend/actions.ts';
import type { Call } from '../backend/backend.ts';
import { ApiError } from '../common/errors.ts';
import type { HttpListener } from './listener.ts';
import {
  clientLeft,
  contentTooLong,
  isCompressed,
  limitedStream,
  readCompressed,
  readExactly,
  readToEnd,
  UNKNOWN_LENGTH,
} from './request-body.ts';
import type { Route } from './router.ts';

/** A call that came over HTTP. */
export class HttpCall implements Call {
  readonly params: Readonly<Record<string, string>>;
  readonly method: string;
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  /** What the body is charged to the budget. */
  private heldBytes = 0;
  private finished = false;

  constructor(
    readonly action: Action,
    private readonly route: Route,
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
    private readonly length: number,
    readonly listener: HttpListener,
  ) {
    this.params = route.params;
    this.method = request.method as string;
    this.url = route.url;
    this.headers = request.headers;
  }

  readBody(): Promise<Buffer> {
    const { request, length } = this;
    if (length === 0) return Promise.resolve(Buffer.from(this.route.source ?? ''));
    try {
      const compressed = isCompressed(request);
      if (length !== UNKNOWN_LENGTH) this.hold(length);
      this.askForBody();
      if (length !== UNKNOWN_LENGTH && !compressed) return readExactly(request, length);
      const read = compressed ? readCompressed : readToEnd;
      return read(limitedStream(request, this.listener.maxBodyBytes), (bytes) => this.hold(bytes));
    } catch (error) {
      return Promise.reject(ApiError.from(error));
    }
  }

  streamBody(): Readable | undefined {
    if (this.length === 0) return undefined;
    this.askForBody();
    return limitedStream(this.request, this.listener.maxBodyBytes);
  }

  onAbandoned(listener: () => void): void {
    const { response } = this;
    if (response.destroyed) return listener();
    response.on('close', () => {
      if (!response.writableEnded) listener();
    });
  }

  /** Gives the body's bytes back to the budget, once the backend has answered. */
  finish(): void {
    this.finished = true;
    this.listener.bodies.release(this.heldBytes);
    this.heldBytes = 0;
  }

  private hold(bytes: number): void {
    if (bytes > this.listener.maxBodyBytes) throw contentTooLong(this.listener.maxBodyBytes);
    if (bytes <= this.heldBytes || this.finished) return;
    this.listener.bodies.charge(this.heldBytes, bytes);
    this.heldBytes = bytes;
  }

  /** A client that expects `100 Continue` gets it only now, so that a refused body is never sent. */
  private askForBody(): void {
    if (this.request.destroyed) throw clientLeft();
    if (this.headers.expect !== undefined && this.request.httpVersion === '1.1') this.response.writeContinue();
  }
}
