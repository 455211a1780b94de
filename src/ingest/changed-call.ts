import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { Call, Reply } from '../backend/backend.ts';
import { asBuffer } from '../common/bytes.ts';

/** A call to the backend below, on behalf of a client's call whose body has been read. */
export function changedCall(call: Call, body: Buffer, changes: Partial<Pick<Call, 'action' | 'params'>> = {}): Call {
  const { action = call.action, params = call.params } = changes;
  return {
    action,
    params,
    method: call.method,
    url: call.url,
    headers: call.headers,
    readBody: () => Promise.resolve(body),
    streamBody: () => Readable.from([body]),
    onAbandoned: (listener) => call.onAbandoned(listener),
  };
}

export async function bodyOf({ body }: Reply): Promise<Buffer> {
  if (body instanceof Readable) return buffer(body);
  return typeof body === 'string' ? Buffer.from(body) : asBuffer(body);
}
