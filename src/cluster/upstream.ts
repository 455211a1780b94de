import type { IncomingHttpHeaders } from 'node:http';
import type { Action } from '../backend/actions.ts';
import type { Call, Reply } from '../backend/backend.ts';
import { ApiError } from '../common/errors.ts';
import { parseJson } from '../json/parse.ts';
import { stringifyJson } from '../json/stringify.ts';
import { type Json, type JsonOutput } from '../json/value.ts';
import type { Sending, Transport } from './transport/transport.ts';
import { downstreamHeaders, upstreamHeaders } from './transport/headers.ts';

/** What differs between a client's call and the request that the cluster gets for it. */
export type Changes = Partial<Pick<Sending, 'method' | 'path' | 'body' | 'isGathered' | 'isSent'>>;

export interface Parsed {
  readonly status: number;
  /** Null if it is not JSON. */
  readonly json: Json;
}

/** Besides GET and HEAD. A scroll moves on with every call, whatever its method. */
const REPEATABLE = new Set<Action>([
  'search',
  'msearch',
  'count',
  'searchTemplate',
  'msearchTemplate',
  'renderTemplate',
  'explain',
  'validateQuery',
  'fieldCaps',
  'mget',
  'searchShards',
  'cat.count',
  'scripts.execute',
  'ingest.simulate',
  'indices.analyze',
  'indices.refresh',
  'indices.flush',
  'indexTemplates.simulate',
  'indexTemplates.simulateIndex',
]);

const JSON_BODY = { 'content-type': 'application/json' };
/** The gateway indents replies itself, and takes the type off the mappings that it is sent. */
const NOT_SENT_ON = /(?<=[?&])(pretty(=[^&]*)?|include_type_name=[^&]*)(&|$)/g;
const SHAPES_REPLY = /(?<=[?&])(filter_path|format)=[^&]*(&|$)/g;

/** The cluster's own refusal of a request that the gateway made on a client's behalf. It goes to the client as it is. */
export class Refusal extends Error {
  constructor(readonly reply: Reply & { readonly body: string }) {
    super(`the cluster answered ${reply.status}: ${reply.body}`);
  }
}

/** The two ways of calling the cluster: for a client, and for the gateway's own needs. */
export class Upstream {
  constructor(readonly transport: Transport) {}

  /** A body that is given is sent as JSON unless the call says what it is. */
  async forward(call: Call, changes: Changes): Promise<Reply> {
    const { method = call.method, path = pathOf(call), body, isGathered, isSent } = changes;
    const headers = upstreamHeaders(call.headers);
    if (body !== undefined) headers['content-type'] ??= JSON_BODY['content-type'];
    const isRepeatable =
      call.action !== 'scroll' && (method === 'GET' || method === 'HEAD' || REPEATABLE.has(call.action));
    const onAbandoned = (listener: () => void): void => call.onAbandoned(listener);
    const answer = await this.transport.send({
      method,
      path,
      headers,
      body,
      isGathered,
      isSent,
      isRepeatable,
      onAbandoned,
    });
    return { status: answer.status, headers: downstreamHeaders(answer.headers), body: answer.body };
  }

  /** Has `edit` change a successful answer. It sees all of it: the server filters and formats the result. */
  async forwardAndEdit(
    call: Call,
    changes: Changes,
    edit: (json: Json) => JsonOutput | Promise<JsonOutput>,
  ): Promise<Reply> {
    const path = (changes.path ?? pathOf(call)).replace(SHAPES_REPLY, '');
    const plain = Object.create(call, { headers: { value: { ...call.headers, accept: undefined } } }) as Call;
    const reply = await this.forward(plain, { ...changes, path, isGathered: true });
    const json = reply.status === 200 ? jsonIn(reply.body as Buffer) : null;
    return json === null ? reply : { ...reply, body: stringifyJson(await edit(json)) };
  }

  /** A request of the gateway's own, such as `GET /_nodes`. One that serves a call has that call's credentials. */
  async ask(
    route: string,
    body?: JsonOutput | Buffer,
    { call, isRepeatable = route.startsWith('GET') }: AskOptions = {},
  ): Promise<Parsed> {
    const [method, path] = route.split(' ');
    const headers: IncomingHttpHeaders = { ...JSON_BODY, authorization: call?.headers.authorization };
    const sent = body === undefined || Buffer.isBuffer(body) ? body : stringifyJson(body);
    const answer = await this.transport.send({ method, path, headers, body: sent, isRepeatable, isGathered: true });
    return { status: answer.status, json: jsonIn(answer.body as Buffer) };
  }

  /** The same, for one that must succeed. */
  async get(route: string, body?: JsonOutput | Buffer, options?: AskOptions): Promise<Json> {
    const { status, json } = await this.ask(route, body, options);
    if (status >= 300) throw new Refusal({ status, body: stringifyJson(json) });
    return json;
  }
}

interface AskOptions {
  readonly call?: Call | undefined;
  readonly isRepeatable?: boolean;
}

export function pathOf({ url }: Pick<Call, 'url'>): string {
  // A request line may name a scheme and host, which are ours and not the cluster's.
  const target = url.startsWith('/') ? url : url.replace(/^https?:\/\/[^/]*/i, '');
  return target.includes('?') ? target.replace(NOT_SENT_ON, '') : target;
}

/** The query string of a path, with its question mark. */
export function queryOf(path: string): string {
  return path.includes('?') ? path.slice(path.indexOf('?')) : '';
}

/** A call's body, which OpenSearch must not also find in the parameter `source`. */
export async function bodyAndPath(call: Call): Promise<{ body: Buffer; path: string }> {
  const path = pathOf(call);
  return {
    body: await call.readBody(),
    path: path.includes('source') ? path.replace(/(?<=[?&])source(_content_type)?=[^&]*(&|$)/g, '') : path,
  };
}

/** Null if the bytes are not JSON. The cluster says what is wrong with a client's. */
export function jsonIn(bytes: Buffer): Json {
  try {
    return parseJson(bytes);
  } catch (error) {
    if (error instanceof ApiError) return null;
    throw error;
  }
}
