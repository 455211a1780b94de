// The library's types name this, and must not need Node's.

export interface RunningServer {
  /** Where the server listens, such as `http://127.0.0.1:9200`. */
  readonly url: string;
  /** Finishes the requests in flight, makes all writes durable and frees everything. It may be called again. */
  close(this: void): Promise<void>;
}
