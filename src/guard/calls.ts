import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { ACTIONS, type Action } from '../backend/actions.ts';
import type { Backend, Call, Reply } from '../backend/backend.ts';
import { asBuffer } from '../common/bytes.ts';
import { ApiError } from '../common/errors.ts';
import { parseJson } from '../json/parse.ts';
import { member, type Json } from '../json/value.ts';

/** The layers that a call has yet to pass. */
export type Next = Backend['execute'];

export interface CallChanges {
  readonly params?: Call['params'];
  /** Must be given once the call's own has been read. */
  readonly body?: Buffer | undefined;
  /** Whether the reply is wanted as whole JSON. The server then filters and formats what is made of it. */
  readonly isRead?: boolean;
}

const PLACEHOLDER = /\{(\w+)\}/g;

/** A call whose URL is spelt anew from its parameters, so that a cluster cannot read another meaning into it. */
export function changed(call: Call, { params = call.params, body, isRead = false }: CallChanges): Call {
  const { format, ...unformatted } = params;
  const [filter] = (!isRead && /(?<=[?&])filter_path=[^&;]*/.exec(call.url)) || [];
  const headers = { ...call.headers };
  if (isRead) headers.accept = undefined;
  if (body) headers['content-encoding'] = undefined;
  return {
    action: call.action,
    params,
    method: call.method,
    url: urlOf(call.action, call.method, isRead && format !== undefined ? unformatted : params, filter),
    headers,
    listener: call.listener,
    readBody: () => (body ? Promise.resolve(body) : call.readBody()),
    streamBody: () => (body ? Readable.from([body]) : call.streamBody()),
    onAbandoned: (listener) => call.onAbandoned(listener),
  };
}

/** A call of the guard's own. */
export function ownCall(method: string, action: Action, params: Call['params'] = {}, body?: Buffer): Call {
  return {
    action,
    params,
    method,
    url: urlOf(action, method, params),
    headers: {},
    readBody: () => Promise.resolve(body ?? Buffer.alloc(0)),
    streamBody: () => undefined,
    onAbandoned() {},
  };
}

/** The reply to a call that must succeed. */
export async function ask(backend: Pick<Backend, 'execute'>, call: Call): Promise<Json> {
  const reply = await backend.execute(call);
  const json = parseJson(await bytesOf(reply));
  if (reply.status === 200) return json;
  const reason = member(json, 'error', 'reason');
  const problem = typeof reason === 'string' ? reason : `the cluster refused [${call.action}]`;
  throw new ApiError('status_exception', problem, { status: reply.status });
}

export async function bytesOf({ body }: Reply): Promise<Buffer> {
  if (body instanceof Readable) return buffer(body);
  return typeof body === 'string' ? Buffer.from(body) : asBuffer(body);
}

/** Uses the route of the action that takes most of the parameters. */
function urlOf(action: Action, method: string, params: Call['params'], ...more: (string | undefined)[]): string {
  const [{ path, names }] = ACTIONS[action]
    .map((route) => route.split(' '))
    .filter(([methods]) => methods.includes(method))
    .map(([, path]) => ({ path, names: Array.from(path.matchAll(PLACEHOLDER), ([, name]) => name) }))
    .filter((route) => route.names.every((name) => params[name]))
    .sort((a, b) => b.names.length - a.names.length);
  const pairs = Object.entries(params).flatMap(([name, value]) =>
    names.includes(name) ? [] : `${encodeURIComponent(name)}=${encodeURIComponent(value)}`,
  );
  const query = [...pairs, ...more].filter(Boolean).join('&');
  return path.replace(PLACEHOLDER, (_, name: string) => encodeURIComponent(params[name])) + (query && `?${query}`);
}
