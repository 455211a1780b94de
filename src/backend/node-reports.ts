import type { JsonOutput } from '../json/value.ts';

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
  readonly bodies: { readonly bytes: number; readonly limit: number; readonly refusals: number };
}
