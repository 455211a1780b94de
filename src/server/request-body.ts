import type { IncomingMessage } from 'node:http';
import { Transform, type Readable } from 'node:stream';
import { createUnzip } from 'node:zlib';
import { ApiError, messageOf, unsupported } from '../common/errors.ts';
import { formatBytes } from '../common/units.ts';
import { SMALL_BODY_BYTES } from './body-budget.ts';

/** The length of a body that comes in chunks. */
export const UNKNOWN_LENGTH = -1;

export function declaredLength({ headers }: IncomingMessage): number {
  return headers['transfer-encoding'] === undefined ? Number(headers['content-length'] ?? 0) : UNKNOWN_LENGTH;
}

export function isCompressed({ headers }: IncomingMessage): boolean {
  const encoding = headers['content-encoding'];
  if (encoding === undefined || /^(identity)?$/i.test(encoding)) return false;
  if (/^(x-)?(gzip|deflate)$/i.test(encoding)) return true;
  throw unsupported(`Content-Encoding [${encoding}]`);
}

export function contentTooLong(maxBytes: number): ApiError {
  const reason = `the request body is larger than [http.max_content_length], which is [${formatBytes(maxBytes)}]`;
  return new ApiError('content_too_long_exception', reason);
}

export function clientLeft(): ApiError {
  return new ApiError('task_cancelled_exception', 'the client closed the connection before its request was read');
}

/** Reads a body of known length into one allocation, or none if it is small and comes in one piece. */
export function readExactly(request: IncomingMessage, length: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    let body: Buffer | undefined;
    let filled = 0;
    request.on('error', () => reject(clientLeft()));
    request.on('data', (chunk: Buffer) => {
      if (chunk.length === length && length <= SMALL_BODY_BYTES) return resolve(chunk);
      body ??= allocate(length);
      filled += chunk.copy(body, filled);
      if (filled === length) resolve(body);
    });
  });
}

/** Reads a body whose length shows only at its end. `onGrowth` is told the length so far, and throws to refuse it. */
export async function readToEnd(source: Readable, onGrowth: (length: number) => void): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of source as AsyncIterable<Buffer>) {
    length += chunk.length;
    onGrowth(length);
    chunks.push(chunk);
  }
  const body = allocate(length);
  let filled = 0;
  for (const chunk of chunks) filled += chunk.copy(body, filled);
  return body;
}

/** The body as a stream that fails past `maxBytes`. Destroying it leaves the connection fit to carry the reply. */
export function limitedStream(request: IncomingMessage, maxBytes: number): Readable {
  let length = 0;
  const limited = new Transform({
    transform(chunk: Buffer, _encoding, done): void {
      length += chunk.length;
      done(length > maxBytes ? contentTooLong(maxBytes) : null, chunk);
    },
  });
  // Its reader may come later, and then finds the error on the stream.
  limited.on('error', () => {});
  // A client that is still sending may not read the reply until the rest has been taken from it.
  limited.on('close', () => request.unpipe(limited).resume());
  request.on('error', () => limited.destroy(clientLeft()));
  return request.pipe(limited);
}

/** Reads a gzip or zlib body as `readToEnd` reads a plain one. */
export async function readCompressed(source: Readable, onGrowth: (length: number) => void): Promise<Buffer> {
  const unzip = createUnzip({ chunkSize: SMALL_BODY_BYTES });
  source.on('error', (error) => unzip.destroy(error));
  try {
    return await readToEnd(source.pipe(unzip), onGrowth);
  } catch (error) {
    if (error instanceof ApiError) throw error;
    throw new ApiError('parse_exception', `failed to decompress the request body: ${messageOf(error)}`);
  } finally {
    source.destroy();
  }
}

/** A large body owns its whole ArrayBuffer, so that it can be transferred to a worker. */
function allocate(length: number): Buffer {
  return length > SMALL_BODY_BYTES ? Buffer.allocUnsafeSlow(length) : Buffer.allocUnsafe(length);
}
