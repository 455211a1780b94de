import type { Action } from '../backend/actions.ts';
import type { Backend, Call } from '../backend/backend.ts';
import { ApiError } from '../common/errors.ts';
import type { Running } from '../runtime/scheduler.ts';

export type Content = string | Uint8Array;

export interface OwnCall {
  readonly action: Action;
  readonly params: Call['params'];
  /** Bytes are given away. */
  readonly body?: string | Buffer;
  /** The client's call that this one stands for, to be named in errors. */
  readonly url?: string;
}

/** Makes a call on the node's own behalf, and gives the body of its reply. */
export function ask(backend: Backend, { action, params, body = '', url = '' }: OwnCall): Running<Content> {
  const listeners: ((reason: ApiError) => void)[] = [];
  let abandonment: ApiError | undefined;
  const reply = backend.execute({
    action,
    params,
    url,
    method: 'POST',
    headers: {},
    readBody: () => Promise.resolve(typeof body === 'string' ? Buffer.from(body) : body),
    streamBody() {
      throw new Error('the calls of tasks are not streamed');
    },
    onAbandoned: (listener) => (abandonment ? listener(abandonment) : void listeners.push(listener)),
  });
  return {
    result: reply.then(({ body }) => body as Content),
    cancel(reason) {
      abandonment = ApiError.from(reason);
      for (const listener of listeners.splice(0)) listener(abandonment);
    },
  };
}

export function textOf(content: Content): string {
  return typeof content === 'string' ? content : new TextDecoder().decode(content);
}

export function without(params: Call['params'], ...names: string[]): Call['params'] {
  return Object.fromEntries(Object.entries(params).filter(([name]) => !names.includes(name)));
}
