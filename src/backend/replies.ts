import { stringifyJson } from '../json/stringify.ts';
import type { JsonOutput } from '../json/value.ts';

/** How long a cluster may take to find its manager or to agree. One node never waits for either. */
export const CLUSTER_TIMEOUTS = ['timeout', 'master_timeout', 'cluster_manager_timeout'];

export function jsonReply(body: JsonOutput, status = 200): { status: number; body: string } {
  return { status, body: stringifyJson(body) };
}
