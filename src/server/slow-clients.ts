import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { readSetting, type Settings } from '../settings/settings.ts';

/** Of a body, in each `http.slow_timeout`. */
const LEAST_BYTES = 8 * 1024;

interface Progress {
  response: ServerResponse;
  /** When its body was last seen to move, and how much the connection had read by then. */
  mark: { readonly time: number; readonly bytes: number } | undefined;
}

/** Closes connections that are idle, or take the server's memory and then crawl. Node itself times the heads of requests. */
export function closeSlowClients(server: Server, settings: Settings): void {
  const slowMillis = readSetting(settings, 'http.slow_timeout');
  const latest = new Map<Socket, Progress>();
  const note = ({ socket }: IncomingMessage, response: ServerResponse): void => {
    const progress = latest.get(socket);
    if (progress) [progress.response, progress.mark] = [response, undefined];
    else
      latest.set(
        socket.once('close', () => latest.delete(socket)),
        { response, mark: undefined },
      );
  };
  server.on('request', note).on('checkContinue', note);

  server.setTimeout(readSetting(settings, 'http.idle_timeout'), (socket) => {
    const isAwaitingServer = latest.get(socket)?.response.writableEnded === false && socket.writableLength === 0;
    if (!isAwaitingServer) socket.destroy();
  });

  const sweep = (): void => {
    const time = performance.now();
    for (const [socket, progress] of latest) {
      const { complete, readableFlowing } = progress.response.req;
      const { mark } = progress;
      // A body that the server is not reading is not the client's fault.
      if (complete || readableFlowing !== true) progress.mark = undefined;
      else if (!mark || socket.bytesRead - mark.bytes >= LEAST_BYTES) progress.mark = { time, bytes: socket.bytesRead };
      else if (time - mark.time >= slowMillis) server.emit('clientError', tooSlow(), socket);
    }
  };
  const timer = setInterval(sweep, checkIntervalOf(settings)).unref();
  server.once('close', () => clearInterval(timer));
}

export function checkIntervalOf(settings: Settings): number {
  return Math.min(readSetting(settings, 'http.slow_timeout') / 4, 1000) | 0;
}

function tooSlow(): Error {
  return Object.assign(new Error('the body came too slowly'), { code: 'ERR_HTTP_REQUEST_TIMEOUT' });
}
