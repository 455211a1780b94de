import type { OutgoingHttpHeader, ServerResponse } from 'node:http';
import { pipeline, Readable } from 'node:stream';
import type { Reply } from '../backend/backend.ts';
import { jsonTypeFor } from './media-types.ts';
import { indentInSlices, JsonIndenter, SLICE_BYTES } from './pretty.ts';
import { inTurns, type Rewriting } from './rewrite.ts';

/** Elasticsearch's clients refuse a server that does not say this. */
export const PRODUCT_HEADER = ['X-Elastic-Product', 'Elasticsearch'] as const;

/** Writes a reply: in one write unless it is a stream. `onStreamEnd` is told if a stream broke off. */
export function sendReply(response: ServerResponse, reply: Reply, onStreamEnd: (error: Error | null) => void): void {
  const { body } = reply;
  const streamed = body instanceof Readable;
  const headers: OutgoingHttpHeader[] = [PRODUCT_HEADER[0], PRODUCT_HEADER[1]];
  if (reply.headers?.['content-type'] === undefined) {
    headers.push('content-type', jsonTypeFor(response.req.headers.accept));
  }
  if (!streamed) headers.push('content-length', String(Buffer.byteLength(body)));
  const opaqueId = response.req.headers['x-opaque-id'];
  if (opaqueId !== undefined) headers.push('X-Opaque-Id', opaqueId);
  for (const name in reply.headers) {
    const value = reply.headers[name];
    if (value !== undefined) headers.push(name, value);
  }

  response.sendDate = false;
  response.writeHead(reply.status, headers);
  if (streamed) pipeline(body, response, onStreamEnd);
  // Node sends the head in a string body's encoding, which would spoil the bytes of an echoed header.
  else response.end(opaqueId !== undefined && typeof body === 'string' ? Buffer.from(body) : body);
}

/** The same reply with its JSON rewritten. A stream comes from a cluster, which has read the same parameters. */
export async function rewritten(reply: Reply, rewrite: (json: Buffer) => Rewriting, type?: string): Promise<Reply> {
  const { body, headers } = reply;
  if (body instanceof Readable || body.length === 0 || headers?.['content-type'] !== undefined) return reply;
  return { ...reply, headers: { ...headers, 'content-type': type }, body: await inTurns(rewrite(Buffer.from(body))) };
}

/** The same reply with its JSON indented. */
export function prettified(reply: Reply): Reply {
  const { status, body } = reply;
  if (reply.headers?.['content-type'] !== undefined || reply.headers?.['content-encoding'] !== undefined) return reply;
  const headers = { ...reply.headers, 'content-length': undefined };
  if (body instanceof Readable) return { status, headers, body: indentedStream(body) };
  const bytes = typeof body === 'string' ? Buffer.from(body) : body;
  if (bytes.length > SLICE_BYTES) return { status, headers, body: indentedStream([bytes]) };
  return { status, headers, body: new JsonIndenter().indent(bytes) };
}

function indentedStream(chunks: Readable | Uint8Array[]): Readable {
  const indented = Readable.from(indentInSlices(chunks), { objectMode: false });
  if (chunks instanceof Readable) {
    // The generator looks after its source only once it has been started.
    chunks.on('error', (error) => indented.destroy(error));
    indented.on('close', () => chunks.destroy());
  }
  return indented;
}
