import { randomBytes } from 'node:crypto';
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BulkWriter } from '../client/bulk-writer.ts';
import { ClientError, persistently, type Endpoint } from '../client/endpoint.ts';
import { imageIndexOf } from '../client/image-search.ts';
import type { Refusals } from '../client/refusals.ts';
import type { Reporter } from '../client/reporter.ts';
import {
  batchSizeFor,
  describeMapping,
  leavesOf,
  prepareIndex,
  readMapping,
  type Embed,
} from '../client/target-index.ts';
import { messageOf, systemCodeOf } from '../common/errors.ts';
import { RawJson, type JsonObject } from '../json/value.ts';
import { nameAmong, type DataSet, type ReadOptions } from './data-set.ts';
import { openImageFolder, type ImageModel } from './image-folder.ts';
import { openFile } from './open-file.ts';

export interface Import {
  /** A file, a folder of images, or `-`. */
  readonly source: string;
  readonly index: string;
  readonly options: ReadOptions;
  readonly embed: Embed | undefined;
  /** Is given the model that the index was made with, if it exists. */
  readonly findImageModel: (known: string | undefined) => Promise<ImageModel>;
  readonly namedModel: string | undefined;
  readonly refusals: Refusals;
}

export interface Imported {
  readonly written: number;
  /** Those of them that took the place of a document with their id. */
  readonly replaced: number;
}

/** Reads the source through before anything is written. When this resolves, the documents can be searched. */
export async function importData(order: Import, endpoint: Endpoint, reporter: Reporter): Promise<Imported> {
  const { source, index } = order;
  const existing = await readMapping(endpoint, index);
  const scratch = await mkdtemp(join(tmpdir(), 'ballast-import-'));
  try {
    const set = await openSource(order, existing, scratch, endpoint).catch((error: unknown) => {
      if (!(error instanceof ClientError) && systemCodeOf(error) === undefined) throw error;
      const problem = systemCodeOf(error) === 'ENOENT' ? 'there is no such file or folder' : messageOf(error);
      throw new ClientError(`cannot import ${source === '-' ? 'the standard input' : source}: ${problem}`);
    });
    reporter.note(`Read as ${set.description}. Rows: ${set.total}`);
    for (const note of set.notes) reporter.note(note);
    const embed = order.embed && {
      ...order.embed,
      fields: order.embed.fields.map((name) => nameAmong(set.fields.keys(), name)),
    };
    const stray = [...(embed?.fields ?? []), ...order.options.types.keys()].find((name) => !set.fields.has(name));
    if (stray !== undefined)
      throw new ClientError(`there is no field "${stray}", but ${[...set.fields.keys()].join(', ')}`);
    const mapping = await prepareIndex(endpoint, index, set.fields, embed, set.meta && { _meta: set.meta });
    reporter.note(`Mapping of ${existing ? 'the existing' : 'the new'} index ${index}:`);
    for (const line of describeMapping(mapping)) reporter.note(line);
    return await write(set, order, batchSizeFor(mapping), endpoint, reporter);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

async function openSource(
  { source, index, options, embed, findImageModel, namedModel }: Import,
  existing: JsonObject | undefined,
  scratch: string,
  endpoint: Endpoint,
): Promise<DataSet> {
  const known = [...leavesOf(existing)].map(([name, { type }]) => [name, type as string] as const);
  const conflict = known.find(([name, type]) => (options.types.get(name) ?? type) !== type);
  if (conflict)
    throw new ClientError(`the index ${index} has "${conflict[0]}" as ${conflict[1]}, which --type cannot change`);
  if (source === '-' || !(await stat(source)).isDirectory()) {
    if (namedModel !== undefined && !embed) throw new ClientError('--model needs --embed, which names the fields');
    return openFile(source, scratch, { ...options, types: new Map([...options.types, ...known]) });
  }
  if (embed ?? options.id)
    throw new ClientError('images are always embedded, and have their paths as ids: leave --embed and --id out');
  if (existing && !imageIndexOf(existing))
    throw new ClientError(`the index ${index} exists, and was not made from images`);
  return openImageFolder(source, endpoint, () => findImageModel(imageIndexOf(existing)?.model_id));
}

async function write(
  set: DataSet,
  { index, refusals }: Import,
  batchSize: number,
  endpoint: Endpoint,
  reporter: Reporter,
): Promise<Imported> {
  const counts = { written: 0, replaced: 0 };
  const writer = new BulkWriter<{ id: string; source: string; row: number | string }>(endpoint, index, batchSize, {
    written(_, result) {
      counts.written++;
      counts.replaced += Number(result === 'updated');
      reporter.advance(1);
    },
    refused({ row, source }, reason) {
      refusals.add(reason, { row, document: new RawJson(source) });
      reporter.advance(1);
    },
  });
  // With ids of our own, a batch whose answer was lost can be sent again.
  const idPrefix = randomBytes(6).toString('base64url');
  let position = 0;
  reporter.start(index, 0, set.total);
  try {
    for await (const each of set.rows()) {
      position++;
      if (each.refusal === undefined)
        await writer.add({ row: each.row, id: each.id ?? `${idPrefix}-${position}`, source: each.source });
      else {
        refusals.add(each.refusal, { row: each.row, document: each.raw });
        reporter.advance(1);
      }
    }
    await writer.flush();
  } catch (error) {
    throw error instanceof ClientError
      ? new ClientError(`${error.message}. Documents imported before that: ${counts.written}`)
      : error;
  } finally {
    reporter.stop();
  }
  await persistently(() => endpoint.send(`POST /${encodeURIComponent(index)}/_refresh`));
  return counts;
}
