import { Params } from '../request/params.ts';
import type { Call, Reply } from './backend.ts';
import { stringifyJson } from '../json/stringify.ts';
import type { JsonOutput } from '../json/value.ts';

/** How long a cluster may take to find its manager or to agree. One node never waits for either. */
export const CLUSTER_TIMEOUTS = ['timeout', 'master_timeout', 'cluster_manager_timeout'];

export function jsonReply(body: JsonOutput, status = 200): { status: number; body: string } {
  return { status, body: stringifyJson(body) };
}

/** A route whose answer depends on none of its parameters. */
export function answering<Host>(
  body: (host: Host) => JsonOutput,
  ...accepted: string[]
): (call: Call, host: Host) => Reply {
  return (call, host) => {
    const params = new Params(call.params, call.url);
    params.accept(...accepted);
    params.finish();
    return jsonReply(body(host));
  };
}
