import { once } from 'node:events';
import { createServer, request as httpRequest } from 'node:http';
import { connect } from 'node:net';
import { onTestFinished } from 'vitest';
import { EMPTY_STATE } from '../../src/backend/node-state.ts';
import { serve } from '../../src/server/server.ts';

/** A backend that answers with the call that it got. */
export async function echo(call) {
  const body = await call.readBody();
  const ownsMemory = body.byteOffset === 0 && body.buffer.byteLength === body.length;
  const { action, params } = call;
  return { status: 200, body: JSON.stringify({ action, params, body: String(body), ownsMemory }) };
}

export function recordingLog() {
  const lines = [];
  const at = (level) => (fields, message) => lines.push({ level, message, ...fields });
  return { lines, debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}

/** A backend that has no users and all the memory in the world. */
export function guarded(backend, settings = {}) {
  const nothing = () => undefined;
  const heap = () => ({ used: 0, max: Infinity });
  return {
    backend,
    host: { settings, state: EMPTY_STATE, heap, loadState: nothing, onStateChange: nothing, outage: nothing },
  };
}

/** The HTTP server over `execute`, for the length of the test. */
export function serveWith(execute, settings = {}, close = async () => {}) {
  return serveBackend(async () => guarded({ execute, close }, settings), settings);
}

export async function serveBackend(open, settings = {}) {
  const log = recordingLog();
  const server = await serve({ 'http.port': '0', 'http.drain_timeout': '1s', ...settings }, log, () => open(log));
  onTestFinished(server.close);
  return { ...server, logged: log.lines };
}

/** A plain HTTP server, for the length of the test. */
export async function plainServer(handler?) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const close = () => server.close().closeAllConnections();
  onTestFinished(close);
  const { port } = server.address();
  return { port, url: `http://127.0.0.1:${port}`, close };
}

/** A request whose body the test writes itself. */
export function openRequest(url, method, path, headers = {}) {
  const outgoing = httpRequest(url, {
    method,
    path,
    agent: false,
    headers: { 'content-type': 'application/json', connection: 'keep-alive', ...headers },
  });
  const response = new Promise((resolve) => outgoing.on('response', resolve));
  outgoing.on('error', () => {}).flushHeaders();
  onTestFinished(() => void outgoing.destroy());
  return { outgoing, response };
}

export async function openSocket(url) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  await once(socket, 'connect');
  return socket;
}

export async function textOf(stream) {
  return String(Buffer.concat(await stream.toArray()));
}

/** A promise that the test resolves. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}
