import { once } from 'node:events';
import { STATUS_CODES, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Guarded } from '../backend/guard-host.ts';
import { ApiError, messageOf, StartupError, systemCodeOf } from '../common/errors.ts';
import type { Logger } from '../common/log.ts';
import { Guard } from '../guard/guard.ts';
import { renderError } from '../json/error-body.ts';
import { stringifyJson } from '../json/stringify.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { createHttpServer } from './create-server.ts';
import { Dispatcher } from './dispatcher.ts';
import { drainerFor } from './drain.ts';
import { authorityOf, HttpListener } from './listener.ts';
import { JSON_TYPE } from './media-types.ts';
import type { RunningServer } from './running-server.ts';
import { PRODUCT_HEADER } from './send-reply.ts';

const LISTEN_PROBLEMS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is already in use',
  EACCES: 'permission to use the port was denied',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENOTFOUND: 'the host name is unknown',
};

const STATUS_BY_CLIENT_ERROR: Readonly<Record<string, number>> = {
  ERR_HTTP_REQUEST_TIMEOUT: 408,
  HPE_HEADER_OVERFLOW: 431,
};

const HINT_BY_CLIENT_ERROR: Readonly<Record<string, string>> = {
  ERR_HTTP_REQUEST_TIMEOUT: '; see [http.slow_timeout]',
  HPE_INVALID_URL: '; percent-encode characters outside ASCII',
};

/** Binds the port, then opens the backend. If either fails, nothing stays open. */
export async function serve(
  settings: Settings,
  log: Logger,
  openBackend: () => Promise<Guarded>,
): Promise<RunningServer> {
  const { server, scheme } = await createHttpServer(settings);
  const drain = drainerFor(server, readSetting(settings, 'http.drain_timeout'));
  const listener = new HttpListener(server, settings);
  const guard = new Guard(settings, listener, log);
  const dispatcher = new Dispatcher(guard, listener, settings, log);
  server.on('connection', (socket) => guard.admit(socket));
  server.on('request', dispatcher.dispatch);
  server.on('checkContinue', dispatcher.dispatch);
  server.on('clientError', refuseMalformedHttp);

  await guard.open(listen(server, settings).then(openBackend)).catch((error: unknown) => {
    server.close().closeAllConnections();
    throw error;
  });
  server.on('error', (error) => log.error({ reason: error.message }, 'a connection could not be accepted'));

  let closing: Promise<void> | undefined;
  const close = async (): Promise<void> => {
    dispatcher.draining = true;
    guard.stopHolding();
    await drain();
    await guard.close();
  };
  return { url: urlOf(scheme, server.address() as AddressInfo), close: () => (closing ??= close()) };
}

async function listen(server: Server, settings: Settings): Promise<void> {
  const host = readSetting(settings, 'http.host');
  const port = readSetting(settings, 'http.port');
  try {
    await once(server.listen({ host, port, backlog: 4096 }), 'listening');
  } catch (error) {
    const problem = LISTEN_PROBLEMS[systemCodeOf(error) ?? ''] ?? messageOf(error);
    throw new StartupError(`cannot listen on ${authorityOf(host, port)}: ${problem}`);
  }
}

/** A server that listens on every address is named by the loopback one, which clients can connect to. */
function urlOf(scheme: string, { address, port }: AddressInfo): string {
  const host = address === '0.0.0.0' ? '127.0.0.1' : address === '::' ? '::1' : address;
  return `${scheme}://${authorityOf(host, port)}`;
}

function refuseMalformedHttp(error: Error, socket: Duplex): void {
  if (socket.writable && socket.writableLength === 0) {
    const code = systemCodeOf(error) ?? '';
    const status = STATUS_BY_CLIENT_ERROR[code] ?? 400;
    const hint = HINT_BY_CLIENT_ERROR[code] ?? '';
    const reason = `invalid HTTP request: ${error.message}${hint}`;
    const refusal = new ApiError('illegal_argument_exception', reason, { status });
    const body = stringifyJson(renderError(refusal));
    const head = [
      `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
      PRODUCT_HEADER.join(': '),
      `content-type: ${JSON_TYPE}`,
      `content-length: ${Buffer.byteLength(body)}`,
      'connection: close',
    ];
    socket.write(`${head.join('\r\n')}\r\n\r\n${body}`);
  }
  socket.destroy();
}
