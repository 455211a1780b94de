import type { Server } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import type { Listener } from '../backend/node-reports.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { BodyBudget } from './body-budget.ts';

/** What the calls of one HTTP server share. */
export class HttpListener implements Listener {
  boundAddress = '';
  openConnections = 0;
  totalConnections = 0;
  readonly maxBodyBytes: number;
  readonly bodies: BodyBudget;

  constructor(server: Server, settings: Settings) {
    this.maxBodyBytes = readSetting(settings, 'http.max_content_length');
    this.bodies = new BodyBudget(readSetting(settings, 'node.memory') / 4);
    server.on('listening', () => {
      const { address, port } = server.address() as AddressInfo;
      this.boundAddress = authorityOf(address, port);
    });
    server.on('connection', (socket) => {
      this.openConnections++;
      this.totalConnections++;
      socket.on('close', () => this.openConnections--);
    });
  }
}

export function authorityOf(host: string, port: number): string {
  return isIPv6(host) ? `[${host}]:${port}` : `${host}:${port}`;
}
