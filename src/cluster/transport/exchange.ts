import type { IncomingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import type { Dispatcher } from 'undici';

export interface Answer {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer | Readable;
}

/** An answer that is known to be no longer is gathered whole: that is quicker, and lets a broken one be asked for again. */
const LARGEST_GATHERED = 256 * 1024;

/** One request to one node. */
export class Exchange implements Dispatcher.DispatchHandler {
  readonly answer: Promise<Answer>;
  /** Whether any of the request may have reached the node. */
  hasStarted = false;
  private resolve!: (answer: Answer) => void;
  private reject!: (error: Error) => void;
  private controller: Dispatcher.DispatchController | undefined;
  private abortReason: Error | undefined;
  private status = 0;
  private headers: IncomingHttpHeaders = {};
  private readonly chunks: Buffer[] = [];
  private stream: Readable | undefined;

  constructor(private readonly isGathered: boolean) {
    this.answer = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
  }

  /** Closes the connection, which is how OpenSearch is told to cancel a search. */
  abort(reason: Error): void {
    this.abortReason = reason;
    this.controller?.abort(reason);
    this.reject(reason);
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.controller = controller;
    if (this.abortReason) controller.abort(this.abortReason);
    else this.hasStarted = true;
  }

  onResponseStart(controller: Dispatcher.DispatchController, status: number, headers: IncomingHttpHeaders): void {
    this.status = status;
    this.headers = headers;
    if (status < 200 || this.isGathered || Number(headers['content-length']) <= LARGEST_GATHERED) return;
    const body = (this.stream = new Readable({
      highWaterMark: 64 * 1024,
      read: () => controller.resume(),
      destroy(error, done) {
        controller.abort(error ?? new Error('the answer is no longer wanted'));
        done(error);
      },
    }));
    // Its reader may come later, and then finds the error on the stream.
    body.on('error', () => {});
    this.resolve({ status, headers, body });
  }

  onResponseData(controller: Dispatcher.DispatchController, chunk: Buffer): void {
    if (!this.stream) this.chunks.push(chunk);
    else if (!this.stream.push(chunk)) controller.pause();
  }

  onResponseEnd(): void {
    const { status, headers, chunks } = this;
    this.controller = undefined;
    if (this.stream) this.stream.push(null);
    else this.resolve({ status, headers, body: chunks.length === 1 ? chunks[0] : Buffer.concat(chunks) });
  }

  onResponseError(_: Dispatcher.DispatchController, error: Error): void {
    if (this.stream) this.stream.destroy(error);
    else this.reject(error);
  }
}
