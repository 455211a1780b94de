/** Each kind of request is followed by the microseconds that it took. */
export const enum Cold {
  Lists,
  ListMicros,
  Heads,
  HeadMicros,
  Gets,
  GetMicros,
  Puts,
  PutMicros,
  UploadedBytes,
  DownloadedBytes,
  PageHits,
  ReaderHits,
  ReaderLoads,
  ReaderLoadNanos,
  ReaderFailures,
  ReaderEvictions,
  Count,
}

/** What cold storage has done, in memory that all threads share. */
export class ColdCounters {
  constructor(readonly shared = new BigInt64Array(new SharedArrayBuffer(8 * Cold.Count))) {}

  add(counter: Cold, amount = 1): void {
    Atomics.add(this.shared, counter, BigInt(Math.round(amount)));
  }

  read(): number[] {
    return Array.from(this.shared, Number);
  }

  reset(): void {
    this.shared.fill(0n);
  }

  async time<T>(kind: Cold, request: Promise<T>): Promise<T> {
    const started = performance.now();
    return request.finally(() => {
      this.add(kind);
      this.add(kind + 1, 1000 * (performance.now() - started));
    });
  }
}
