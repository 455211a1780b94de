import type { JsonOutput } from '../json/value.ts';
import type { Call } from './backend.ts';

type Sections = Map<string, () => JsonOutput | Promise<JsonOutput>>;

/** The sections of `_nodes` and of `_nodes/stats` that features above the backend fill in, by metric. */
export class NodeReports {
  readonly info: Sections = new Map();
  readonly stats: Sections = new Map();
}

/** The HTTP server that a call came through. */
export interface Listener {
  /** As `host:port`. */
  readonly boundAddress: string;
  readonly openConnections: number;
  readonly totalConnections: number;
  /** The request bodies in memory. */
  readonly bodies: {
    readonly bytes: number;
    readonly limit: number;
    readonly largeLimit: number;
    readonly refusals: number;
  };
}

/**
 * Where a client that looks for nodes should connect, as `host:port`. Behind a port mapping or on a wildcard address,
 * only the client knows that, so it is told what it called.
 */
export function publishAddressOf({ headers: { host = '' }, listener }: Pick<Call, 'headers' | 'listener'>): string {
  const bound = listener?.boundAddress ?? '';
  if (host.replace('localhost', '127.0.0.1') === bound) return bound;
  if (/^([\w.-]+|\[[\da-f:.]+\]):\d+$/i.test(host)) return host;
  return bound.replace(/^0\.0\.0\.0:/, '127.0.0.1:').replace(/^\[::\]/, '[::1]');
}
