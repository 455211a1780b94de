import { pipeline, Readable } from 'node:stream';
import { createGzip, gzipSync } from 'node:zlib';
import type { Reply } from '../backend/backend.ts';

/** A smaller reply fits in one packet as it is, so compressing it would only cost time. */
const SMALLEST_COMPRESSED = 1024;
/** Up to here, handing the work to another thread takes longer than doing it. */
const LARGEST_AT_ONCE = 32 * 1024;
/** The fastest level saves most of what the others do. */
const OPTIONS = { level: 1, chunkSize: 16 * 1024 };

/** The same reply in gzip, if the client takes that and it is worth it. */
export function compressed(reply: Reply, acceptEncoding: string): Reply {
  const { status, body } = reply;
  const length = body instanceof Readable ? Number(reply.headers?.['content-length'] ?? Infinity) : body.length;
  if (length < SMALLEST_COMPRESSED || reply.headers?.['content-encoding'] || !acceptsGzip(acceptEncoding)) return reply;
  const headers = {
    ...reply.headers,
    'content-length': undefined,
    'content-encoding': 'gzip',
    vary: 'accept-encoding',
  };
  if (!(body instanceof Readable) && length <= LARGEST_AT_ONCE)
    return { status, headers, body: gzipSync(body, OPTIONS) };
  const gzip = createGzip(OPTIONS);
  // Whoever reads the result is told of a failure.
  return { status, headers, body: body instanceof Readable ? pipeline(body, gzip, () => {}) : gzip.end(body) };
}

function acceptsGzip(header: string): boolean {
  const codings = header.toLowerCase().replaceAll(' ', '').split(',');
  const chosen = codings.find((each) => /^(x-)?gzip(;|$)/.test(each)) ?? codings.find((each) => each.startsWith('*'));
  return chosen !== undefined && !/;q=0(\.0*)?$/.test(chosen);
}
