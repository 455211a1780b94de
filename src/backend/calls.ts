import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { ACTIONS, type Action } from './actions.ts';
import type { Backend, Call, Reply } from './backend.ts';
import { asBuffer } from '../common/bytes.ts';
import { ApiError, type ErrorType } from '../common/errors.ts';
import { parseJson } from '../json/parse.ts';
import { member, type Json } from '../json/value.ts';
import { PassedCall } from './passed-call.ts';

/** The layers that a call has yet to pass. */
export type Next = Backend['execute'];

export interface CallChanges {
  /** Makes it a call of another kind, with a method that its routes have. */
  readonly action?: Action;
  readonly params?: Call['params'];
  /** Must be given once the call's own has been read. */
  readonly body?: Buffer | undefined;
  /** Whether the reply is wanted as whole JSON. The server then filters and formats what is made of it. */
  readonly isRead?: boolean;
}

const PLACEHOLDER = /\{(\w+)\}/g;

/** A call whose URL is spelt anew from its parameters, so that a cluster cannot read another meaning into it. */
export function changed(call: Call, { action, params = call.params, body, isRead = false }: CallChanges): Call {
  const method = action ? methodOf(action, body) : call.method;
  const { format, ...unformatted } = params;
  const [filter] = (!isRead && /(?<=[?&])filter_path=[^&;]*/.exec(call.url)) || [];
  const headers = { ...call.headers };
  if (isRead) headers.accept = undefined;
  if (body) headers['content-encoding'] = undefined;
  return {
    action: action ?? call.action,
    params,
    method,
    url: urlOf(
      action ?? call.action,
      method,
      isRead && format !== undefined && format !== 'json' ? unformatted : params,
      filter,
    ),
    headers,
    listener: call.listener,
    watch: call.watch,
    readBody: () => (body ? Promise.resolve(body) : call.readBody()),
    streamBody: () => (body ? Readable.from([body]) : call.streamBody()),
    onAbandoned: (listener) => call.onAbandoned(listener),
  };
}

/** A call whose body has been read, and perhaps rewritten. Its URL stays, so only the engine heeds other parameters. */
export class ReadCall extends PassedCall implements Call {
  readonly watch: Call['watch'];

  constructor(
    private readonly call: Call,
    private readonly body: Buffer,
    params = call.params,
    override readonly action = call.action,
  ) {
    super(call, params);
    this.watch = call.watch;
  }

  readBody(): Promise<Buffer> {
    return Promise.resolve(this.body);
  }

  streamBody(): Readable {
    return Readable.from([this.body]);
  }

  onAbandoned(listener: (reason?: ApiError) => void): void {
    this.call.onAbandoned(listener);
  }
}

/** A call of the node's own. */
export function ownCall(method: string, action: Action, params: Call['params'] = {}, body?: Buffer): Call {
  return {
    action,
    params,
    method,
    url: urlOf(action, method, params),
    headers: {},
    readBody: () => Promise.resolve(body ?? Buffer.alloc(0)),
    streamBody: () => (body?.length ? Readable.from([body]) : undefined),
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

/** The whole reply. Where a cluster answers with an error, this throws it, as the engine does. */
export async function settled(reply: Reply): Promise<Reply & { readonly body: Buffer }> {
  const body = await bytesOf(reply);
  const error = reply.status >= 400 && body.includes('"error":') ? member(parseJson(body), 'error') : undefined;
  if (error === undefined) return { ...reply, body };
  throw errorIn(error, reply.status);
}

/** For features, which name calls by action and parameters alone and expect errors to be thrown. */
export async function executeSettled(backend: Pick<Backend, 'execute'>, call: Call): ReturnType<typeof settled> {
  return settled(
    await backend.execute(changed(call, { action: call.action, body: await call.readBody(), isRead: true })),
  );
}

function errorIn(json: Json, status: number): ApiError {
  const [type = 'exception', reason = json] = [member(json, 'type'), member(json, 'reason')];
  const [root] = [member(json, 'root_cause')].flat();
  const cause = type === 'search_phase_execution_exception' ? root : member(json, 'caused_by');
  return new ApiError(type as ErrorType, typeof reason === 'string' ? reason : 'the cluster refused', {
    status,
    cause: cause ? errorIn(cause, status) : undefined,
  });
}

export async function bytesOf({ body }: Reply): Promise<Buffer> {
  if (body instanceof Readable) return buffer(body);
  return typeof body === 'string' ? Buffer.from(body) : asBuffer(body);
}

function methodOf(action: Action, body: Buffer | undefined): string {
  const methods = ACTIONS[action][0].split(' ')[0].split(',');
  return methods.includes('POST') && (body?.length || methods[0] !== 'GET') ? 'POST' : methods[0];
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
