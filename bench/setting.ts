import { readFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem, type } from 'node:os';
import type { JsonObject } from '../src/json/value.ts';
import { member } from '../test/opensearch/harness/compare.ts';
import type { Contest } from './contest.ts';

/** The hardware and the versions that a table's figures belong to. */
export async function describeSetting({ engines, scale }: Contest): Promise<string> {
  const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')) as JsonObject;
  const sentences = [
    `${availableParallelism()} cores of ${cpus()[0].model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}`,
    `Ballast ${version} on Node ${process.versions.node}`,
  ];
  const peer = engines.find(({ name }) => name === 'opensearch');
  if (peer) {
    const [node] = Object.values((await peer.ask('GET /_nodes/_local/jvm', 'nodes')) as JsonObject);
    const heap = Number(member(node, 'jvm', 'mem', 'heap_max_in_bytes')) / 2 ** 30;
    sentences.push(
      `OpenSearch ${member(node, 'version')} on Java ${member(node, 'jvm', 'version')}, ${heap} GiB of heap`,
    );
  }
  if (scale < 1) sentences.push(`Data and queries are scaled by ${scale}`);
  return `${sentences.join('. ')}.`;
}
