import { overHttp } from '../client/connection.ts';
import type { Reporter } from '../client/reporter.ts';
import type { Settings } from '../settings/settings.ts';
import { Checkpoint } from './checkpoint.ts';
import { copyDefinitions, readPipelinesAndScripts, readTemplates } from './definitions.ts';
import { Endpoint, ClientError } from '../client/endpoint.ts';
import { checkFree, copyAliases, copyBlocks, copyStream, createIndex, fillIndex } from './indices.ts';
import { takeInventory } from './inventory.ts';
import type { Migration } from './migration.ts';

export interface MigrateOptions {
  /** Each has `cluster.url`, and may have `cluster.ca`. */
  readonly from: Settings;
  readonly to: Settings;
  readonly pattern: string;
  /** The checkpoint's file. */
  readonly state: string;
  readonly batch: number;
}

/** Copies what the pattern names from one server to another, by their public API. The source is not changed. */
export async function migrate({ from, to, pattern, state, batch }: MigrateOptions, reporter: Reporter): Promise<void> {
  const [source, target] = [from, to].map((end) => new Endpoint(overHttp(end)));
  try {
    if (source.name === target.name) throw new ClientError('--from and --to name the same server');
    const checkpoint = new Checkpoint(state, { from: source.name, to: target.name, pattern });
    if (checkpoint.isResumed) reporter.note(`Going on from ${state}`);
    await run(pattern, { source, target, checkpoint, reporter, batch });
    await checkpoint.remove();
  } finally {
    await Promise.all([source.close(), target.close()]);
  }
}

async function run(pattern: string, migration: Migration): Promise<void> {
  const { source, reporter } = migration;
  const { indices, streams } = await takeInventory(source, pattern);
  const templates = await readTemplates(source, pattern);
  if (pattern !== '*' && indices.length + streams.length === 0)
    throw new ClientError(`${source.name} has nothing that matches [${pattern}]`);
  await checkFree(
    [...indices, ...streams].map(({ name }) => name),
    migration,
  );

  // All that the target may refuse comes before the documents. Indices come before templates, which would add to them.
  await copyDefinitions(await readPipelinesAndScripts(source), migration);
  for (const index of indices) await createIndex(index, migration);
  await copyDefinitions(templates, migration);

  let documents = 0;
  for (const index of indices) documents += await fillIndex(index, migration);
  for (const stream of streams) documents += await copyStream(stream, migration);
  if (!migration.checkpoint.get('aliases')) await copyAliases(indices, migration);
  await migration.checkpoint.set(['aliases'], 'yes');
  for (const index of indices) await copyBlocks(index, migration);
  reporter.note(`Done. Indices: ${indices.length}. Data streams: ${streams.length}. Documents: ${documents}.`);
}
