import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { readCommit } from '../../src/index/manifest.ts';
import { filesOf } from '../../src/segment/format.ts';
import { CLUSTER_URL } from './backends.ts';
import { request, spawnBallast, type SpawnOptions } from './ballast.ts';

/** Calls to a server, by a route such as `GET /books/_doc/1`. */
export function clientOf(url: string, headers = {}) {
  const send = (route: string, body?: unknown) =>
    request(url, ...(route.split(' ') as [string, string]), body, headers);
  /** The body of a reply that must be a success. */
  const ok = async (route: string, body?: unknown) => {
    const { status, text, json } = await send(route, body);
    if (status >= 300 || json?.errors) throw new Error(`${route} got ${status}: ${text.slice(0, 1000)}`);
    return json;
  };
  const count = async (index: string) => (await ok(`GET /${index}/_count`)).count;
  return { url, send, ok, count };
}

/** A server on the backend that the suite is about. */
export async function serve({ args = [], ...options }: SpawnOptions = {}) {
  const server = await spawnBallast({ ...options, args: CLUSTER_URL ? ['--cluster', CLUSTER_URL, ...args] : args });
  return { ...server, ...clientOf(server.url) };
}

/** The lines of a bulk request that indexes documents with ids from `first` on. */
export function bulkOf(count: number, make: (id: number) => unknown, first = 0) {
  return Array.from({ length: count }, (_, i) => [{ index: { _id: `${first + i}` } }, make(first + i)]).flat();
}

export function indexFolders(data: string) {
  return readdirSync(join(data, 'indices')).map((uuid) => join(data, 'indices', uuid));
}

export function folderOf(data: string, index: string) {
  return indexFolders(data).find((folder) => readFileSync(join(folder, 'name'), 'utf8') === `${index}\n`);
}

/** Waits until an index's folder holds its commit and nothing else. */
export async function expectNoStrays(folder: string, flush: () => Promise<unknown>) {
  const strays = async () => {
    await flush();
    const needed = [
      'name',
      'manifest',
      ...readCommit(folder)
        .segments.flatMap(filesOf)
        .map(({ name }) => name),
    ];
    return readdirSync(folder).filter((name) => !needed.includes(name));
  };
  await expect.poll(strays).toEqual([]);
}

export function basic(name: string, password: string) {
  return { authorization: `Basic ${Buffer.from(`${name}:${password}`).toString('base64')}` };
}
