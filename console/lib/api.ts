import { parseExact } from './json.ts';

const LOGIN_KEY = 'ballast.login';
/** Is sent to the window when the server wants a login. */
export const LOGIN_WANTED = 'ballast-login-wanted';

export class ApiFailure extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

export interface RawReply {
  readonly status: number;
  readonly text: string;
  readonly warning: string | null;
}

/** It lasts for as long as this tab. Undefined logs out. */
export function setAuthorization(header: string | undefined): void {
  if (header === undefined) sessionStorage.removeItem(LOGIN_KEY);
  else sessionStorage.setItem(LOGIN_KEY, header);
}

export function isLoggedIn(): boolean {
  return sessionStorage.getItem(LOGIN_KEY) !== null;
}

export function base64Of(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

/** Rejects only if no answer came. Whatever the path is, the request goes to this server. */
export async function send(method: string, path: string, body?: string, signal?: AbortSignal): Promise<RawReply> {
  const authorization = sessionStorage.getItem(LOGIN_KEY);
  const headers = {
    ...(authorization && { authorization }),
    ...(body !== undefined && { 'content-type': 'application/json' }),
  };
  try {
    // Without the browser's own credentials, a 401 does not bring up its own dialog.
    const response = await fetch(`${location.origin}/${path.replace(/^\/+/, '')}`, {
      method,
      headers,
      body,
      signal,
      credentials: 'omit',
      cache: 'no-store',
    });
    return { status: response.status, text: await response.text(), warning: response.headers.get('warning') };
  } catch (error) {
    throw signal?.aborted ? error : new ApiFailure('The server does not answer.', 0);
  }
}

/** The text of a reply that must be a success. The route is as in `GET /_cat/indices`. */
export async function askText(route: string, body?: unknown, signal?: AbortSignal): Promise<string> {
  const [method, path] = route.split(' ');
  const { status, text } = await send(
    method,
    path,
    body === undefined || typeof body === 'string' ? body : JSON.stringify(body),
    signal,
  );
  if (status === 401) dispatchEvent(new Event(LOGIN_WANTED));
  if (status >= 300) throw new ApiFailure(reasonIn(text) ?? `The server answered with the status ${status}.`, status);
  return text;
}

export async function ask<Reply = unknown>(route: string, body?: unknown, signal?: AbortSignal): Promise<Reply> {
  return parseExact(await askText(route, body, signal)) as Reply;
}

/** For a part that a screen can do without, if the user's roles do not allow it. */
export function ifAllowed<Reply>(reply: Promise<Reply>): Promise<Reply | undefined> {
  return reply.catch((error: unknown) => {
    if (error instanceof ApiFailure && error.status === 403) return undefined;
    throw error;
  });
}

/** The one node of a reply that lists nodes. */
export function nodeIn<Node>({ nodes }: { readonly nodes: Record<string, Node> }): Node {
  return Object.values(nodes)[0];
}

/** A route in which each value is one part of the path, whatever characters it has. */
export function route(parts: TemplateStringsArray, ...values: string[]): string {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function reasonIn(text: string): string | undefined {
  try {
    const { error } = JSON.parse(text) as { error: string | { reason?: string; root_cause?: { reason?: string }[] } };
    return typeof error === 'string' ? error : (error.root_cause?.[0]?.reason ?? error.reason);
  } catch {
    return undefined;
  }
}
