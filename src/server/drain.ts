import type { Server } from 'node:http';
import { Server as TcpServer, type Socket } from 'node:net';

const SWEEP_INTERVAL_MS = 20;

/** Returns a function that stops `server` gently, and drops the connections that outlast `timeoutMs`. */
export function drainerFor(server: Server, timeoutMs: number): () => Promise<void> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
  });

  const sweep = (deadline: number): void => {
    const late = performance.now() >= deadline;
    // Node counts a connection that has yet to send anything as busy, and one with an unsent reply as idle.
    for (const socket of sockets) if (late || socket.bytesRead === 0) socket.destroy();
    if ([...sockets].every((socket) => socket.writableLength === 0)) server.closeIdleConnections();
  };

  return async () => {
    const sweeper = setInterval(sweep, SWEEP_INTERVAL_MS, performance.now() + timeoutMs);
    // The HTTP server's own `close` would cut off replies that slow clients are still reading.
    await new Promise((resolve) => TcpServer.prototype.close.call(server, resolve));
    clearInterval(sweeper);
    server.close();
  };
}
