import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { Call, Reply } from '../backend/backend.ts';
import { publishAddressOf } from '../backend/node-reports.ts';
import { describeVersion } from '../backend/reported-version.ts';

const HTTP_ADDRESS = /("http"\s*:\s*\{[^{}]*?"publish_address"\s*:\s*")[^"]*/g;

/** How to change the cluster's answer to a call in which the gateway must speak for itself. */
export function identityEditFor(call: Call, version: string | undefined): ((json: string) => string) | undefined {
  // A client that looks for nodes would go round the gateway if it learnt their addresses.
  if (call.action === 'nodes.info') return (json) => json.replace(HTTP_ADDRESS, `$1${publishAddressOf(call)}`);
  if (call.action !== 'info' || call.method !== 'GET' || version === undefined) return undefined;
  return (json) => JSON.stringify({ ...(JSON.parse(json) as object), ...describeVersion(version) });
}

export async function edited(reply: Reply, edit: (json: string) => string): Promise<Reply> {
  const { status, headers, body } = reply;
  if (status !== 200 || headers?.['content-type'] !== undefined || !(body instanceof Readable)) return reply;
  return { status, headers: { ...headers, 'content-length': undefined }, body: edit(await text(body)) };
}
