import type { IncomingHttpHeaders } from 'node:http';

/** These describe one connection, not the message. */
const HOP_BY_HOP = [
  'connection',
  'keep-alive',
  'proxy-authenticate',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
];
const NOT_SENT_ON = new Set([...HOP_BY_HOP, 'host', 'expect', 'accept-encoding', 'content-length', 'content-encoding']);
const NOT_SENT_BACK = new Set([...HOP_BY_HOP, 'x-elastic-product', 'x-opaque-id', 'content-length']);

/** A client's headers as the cluster gets them. Bodies cross the gateway uncompressed, since it may have to read them. */
export function upstreamHeaders(fromClient: IncomingHttpHeaders): IncomingHttpHeaders {
  const headers = without(NOT_SENT_ON, fromClient);
  headers['content-type'] &&= plainMediaType(headers['content-type']);
  // A client that takes several types gets each route's usual one.
  headers.accept &&= headers.accept.includes(',') ? undefined : plainMediaType(headers.accept);
  return headers;
}

/** The cluster's headers as the client gets them. */
export function downstreamHeaders(fromCluster: IncomingHttpHeaders): IncomingHttpHeaders {
  const headers = without(NOT_SENT_BACK, fromCluster);
  // The server names JSON in the way that the client asked for.
  if (headers['content-type']?.startsWith('application/json')) headers['content-type'] = undefined;
  return headers;
}

/** The `Authorization` header for the credentials in a URL, if it has any. */
export function basicAuthorization({ username, password }: URL): string | undefined {
  if (username === '' && password === '') return undefined;
  const bytes = `${username}:${password}`.replace(/%([0-9a-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  return `Basic ${Buffer.from(bytes, 'latin1').toString('base64')}`;
}

/** OpenSearch does not know Elasticsearch's names for JSON and NDJSON. */
function plainMediaType(mediaType: string): string {
  const format = /^application\/vnd\.(?:elasticsearch|opensearch)\+([\w-]+)/i.exec(mediaType)?.[1];
  return format === undefined ? mediaType : `application/${format}`;
}

function without(dropped: ReadonlySet<string>, headers: IncomingHttpHeaders): IncomingHttpHeaders {
  const { connection = 'keep-alive' } = headers;
  const namedByConnection =
    connection === 'keep-alive'
      ? []
      : String(connection)
          .toLowerCase()
          .split(/\s*,\s*/);
  const kept: IncomingHttpHeaders = {};
  for (const name in headers) if (!dropped.has(name) && !namedByConnection.includes(name)) kept[name] = headers[name];
  return kept;
}
