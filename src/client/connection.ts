import { Transport } from '../cluster/transport/transport.ts';
import type { Logger } from '../common/log.ts';
import { parseNodeSettings } from '../settings/node-settings.ts';
import type { Settings } from '../settings/settings.ts';

export interface Outgoing {
  readonly method: string;
  readonly path: string;
  readonly headers: Record<string, string>;
  readonly body: string | Buffer | undefined;
}

/** A way to a server's API. */
export interface Connection {
  /** Free of credentials. */
  readonly name: string;
  /** Whether the server finds the models that are installed here. */
  readonly isOnThisMachine: boolean;
  /** Rejects only if no answer came. */
  send(request: Outgoing): Promise<{ readonly status: number; readonly body: Buffer }>;
  close(): Promise<void>;
}

const SILENT: Logger = { debug() {}, info() {}, warn() {}, error() {} };

/** The settings have `cluster.url`, and may have `cluster.ca`. */
export function overHttp(settings: Settings): Connection {
  const transport = new Transport(settings, SILENT);
  const name = transport.nodes[0].address;
  return {
    name,
    isOnThisMachine: /\/\/(localhost|127\.[\d.]+|\[::1\])(:|\/|$)/.test(name),
    async send(request) {
      const { status, body } = await transport.send({ ...request, isRepeatable: false, isGathered: true });
      return { status, body: body as Buffer };
    },
    close: () => transport.close(),
  };
}

/** To the server that `--url` and `--ca` name. */
export function atUrl(url: string, ca?: string): Connection {
  return overHttp(parseNodeSettings({ 'cluster.url': url, 'cluster.ca': ca ?? null }, '--url'));
}
