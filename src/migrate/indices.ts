import { entriesIn, member, type Json, type JsonObject } from '../json/value.ts';
import { copyDocuments, type Destination } from './documents.ts';
import { ClientError } from '../client/endpoint.ts';
import type { SourceIndex, SourceStream } from './inventory.ts';
import type { Migration } from './migration.ts';

/** The documents have been through their pipelines once. These also override the target's templates. */
const WHILE_LOADING = {
  'index.default_pipeline': '_none',
  'index.final_pipeline': '_none',
  'index.refresh_interval': '-1',
};

const isBlock = (setting: string): boolean => setting.startsWith('index.blocks.');
const pathOf = (name: string): string => `/${encodeURIComponent(name)}`;

/** Throws if the target has one of these names, unless it was this migration that made it. */
export async function checkFree(names: readonly string[], { target, checkpoint }: Migration): Promise<void> {
  for (const name of names)
    if (!checkpoint.get('created', name) && (await target.send(`HEAD ${pathOf(name)}`, undefined, [404])))
      throw new ClientError(
        `${target.name} has [${name}] already: delete it there, or leave it out with a pattern such as '*,-${name}'`,
      );
}

export async function createIndex(
  { name, uuid, settings, mappings }: SourceIndex,
  migration: Migration,
): Promise<void> {
  const unblocked = Object.fromEntries(Object.entries(settings).filter(([setting]) => !isBlock(setting)));
  const create = (): Promise<unknown> =>
    migration.target.send(`PUT ${pathOf(name)}`, { settings: { ...unblocked, ...WHILE_LOADING }, mappings });
  await createOnce(name, uuid, [name], create, migration);
}

/** Returns how many documents it has. */
export async function fillIndex(index: SourceIndex, migration: Migration): Promise<number> {
  return fill(index, index.name, { name: index.name, isStream: false }, migration);
}

/** Each of its indices becomes one of the target's, by a rollover. Returns how many documents it has. */
export async function copyStream({ name, indices }: SourceStream, migration: Migration): Promise<number> {
  const { target, checkpoint } = migration;
  const create = (): Promise<unknown> => target.send(`PUT /_data_stream${pathOf(name)}`);
  await createOnce(
    name,
    indices[0].uuid,
    indices.map((index) => index.name),
    create,
    migration,
  );
  const generations = async (): Promise<string[]> => {
    const [stream] = member(await target.ask(`GET /_data_stream${pathOf(name)}`), 'data_streams') as JsonObject[];
    return (stream.indices as JsonObject[]).map(({ index_name: each }) => each as string);
  };
  let count = 0;
  for (const [i, index] of indices.entries()) {
    if ((await generations()).length === i) await target.send(`POST ${pathOf(name)}/_rollover`);
    const [copy, newer] = (await generations()).slice(i) as [string, string?];
    const { _data_stream_timestamp: _, ...mappings } = index.mappings;
    if (newer === undefined && !checkpoint.get('finished', index.name, 'count')) {
      await target.send(`PUT ${pathOf(copy)}/_settings`, WHILE_LOADING);
      await target.send(`PUT ${pathOf(copy)}/_mapping`, mappings);
    }
    count += await fill(index, copy, { name, isStream: true }, migration);
  }
  return count;
}

/** Applications find an index by its aliases, so those come last, and all at once. */
export async function copyAliases(indices: readonly SourceIndex[], { target }: Migration): Promise<void> {
  const actions = indices.flatMap(({ name: index, aliases }) =>
    entriesIn(aliases).map(([alias, options]) => ({ add: { ...(options as JsonObject), index, alias } })),
  );
  if (actions.length > 0) await target.send('POST /_aliases', { actions });
}

export async function copyBlocks({ name, settings }: SourceIndex, { target }: Migration): Promise<void> {
  const blocks = Object.entries(settings).filter(([setting]) => isBlock(setting));
  if (blocks.length > 0) await target.send(`PUT ${pathOf(name)}/_settings`, new Map(blocks));
}

/** The checkpoint is written first, so that whatever the target has is known to be this migration's. */
async function createOnce(
  name: string,
  uuid: string,
  parts: readonly string[],
  create: () => Promise<unknown>,
  { target, checkpoint }: Migration,
): Promise<void> {
  const known = checkpoint.get('created', name);
  if (known && (await target.send(`HEAD ${pathOf(name)}`, undefined, [404]))) {
    if (known === uuid) return;
    throw new ClientError(
      `[${name}] is no longer the one that was being copied: delete it on ${target.name} to start it anew`,
    );
  }
  for (const part of parts) for (const kind of ['shard', 'finished']) checkpoint.forget(kind, part);
  await checkpoint.set(['created', name], uuid);
  await create();
}

async function fill(index: SourceIndex, copy: string, destination: Destination, migration: Migration): Promise<number> {
  const { source, target, checkpoint, reporter } = migration;
  const finished = checkpoint.get('finished', index.name, 'count');
  if (finished !== undefined) return Number(finished);
  reporter.start(index.name, await target.count(copy), await source.count(index.name));
  await copyDocuments(index, destination, migration).finally(() => reporter.stop());
  const [expected, found] = [await source.count(index.name), await target.count(copy)];
  if (found !== expected) {
    const advice = found < expected ? 'stop writing to it' : `documents were deleted meanwhile, so delete the copy`;
    throw new ClientError(`[${index.name}] has ${expected} documents, and its copy ${found}: ${advice}`);
  }
  const restored = Object.keys(WHILE_LOADING).map((setting): [string, Json] => [
    setting,
    index.settings[setting] ?? null,
  ]);
  await target.send(`PUT ${pathOf(copy)}/_settings`, new Map(restored));
  await checkpoint.set(['finished', index.name, 'count'], String(found));
  reporter.note(`Copied [${index.name}]: ${found} documents on both sides`);
  return found;
}
