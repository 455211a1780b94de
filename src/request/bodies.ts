import { asBuffer } from '../common/bytes.ts';
import { ApiError } from '../common/errors.ts';
import { parseJson } from '../json/parse.ts';
import type { Json } from '../json/value.ts';

/**
 * A request's body between threads. A large one owns its memory, which is moved. A small one shares its memory with
 * other buffers, and is cheapest to copy as a string with one character for each byte.
 */
export type PackedBody = string | Uint8Array;

const LARGEST_COPIED = 64 * 1024;
/** Parsed JSON, and the trees made of it, take about this much heap for each byte. */
export const HEAP_PER_BODY_BYTE = 16;

export function packBody(body: Buffer): PackedBody {
  if (body.length <= LARGEST_COPIED) return body.toString('latin1');
  return body.byteLength === body.buffer.byteLength ? body : new Uint8Array(body);
}

export function unpackBody(body: PackedBody): Buffer {
  return typeof body === 'string' ? Buffer.from(body, 'latin1') : asBuffer(body);
}

export function requiredBody(body: PackedBody): Buffer {
  if (body.length === 0) throw new ApiError('parse_exception', 'request body is required');
  return unpackBody(body);
}

export function optionalJson(body: PackedBody): Json | undefined {
  return body.length === 0 || (typeof body === 'string' && /^[ \t\r\n]*$/.test(body))
    ? undefined
    : parseJson(unpackBody(body));
}
