import { createReadStream, createWriteStream, existsSync, statSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { StartupError } from '../../common/errors.ts';
import type { Logger } from '../../common/log.ts';
import type { Settings } from '../../settings/settings.ts';
import { filesOf, findLayout, listFiles } from '../files/layout.ts';
import {
  MANIFEST_FILE,
  MANIFEST_VERSION,
  ModelStore,
  type InstalledModel,
  type Manifest,
} from '../files/model-store.ts';
import { describeModel, type TextOptions } from '../files/spec.ts';
import { ModelThreads } from '../model-threads.ts';
import { DEFAULT_HUB_MODEL } from '../models.ts';
import type { ModelOrder } from '../protocol.ts';
import { HubDownload, isHubId, type Hub, type OnProgress } from './hub.ts';
import { archiveKindOf, unpack } from './unpack.ts';

export interface Installation {
  /** An id on the hub, or the path of a folder, an archive or one ONNX file. */
  readonly source: string;
  readonly id: string | undefined;
  readonly isQuantized: boolean;
  readonly options: TextOptions;
  readonly hub: Hub;
  readonly onProgress: OnProgress;
}

const DAY_MILLIS = 86_400_000;
const VALID_ID = /^[A-Za-z0-9][\w.-]{0,127}$/;
const FILE_ENDING = /\.(zip|jar|tgz|tar|tar\.gz|onnx)$/i;

/** A model appears in the store whole, and only once it has been seen to run. */
export async function installModel(order: Installation, settings: Settings, log: Logger): Promise<InstalledModel> {
  const store = new ModelStore(settings);
  const isLocal = existsSync(order.source);
  const source = isLocal ? basename(resolve(order.source)).replace(FILE_ENDING, '') : hubIdOf(order.source);
  const id =
    order.id ??
    basename(source)
      .replace(/[^\w.-]+/g, '-')
      .replace(/^[_.-]+/, '');
  if (!VALID_ID.test(id))
    throw new StartupError(`the id "${id}" must have only letters, digits, ".", "_" and "-"; choose one with --id`);
  if (store.find(id)) throw new StartupError(`a model ${id} is installed already: remove it, or choose another --id`);

  await mkdir(store.folder, { recursive: true });
  await removeLeftovers(store.folder);
  const staging = await mkdtemp(join(store.folder, '.installing-'));
  const folder = join(staging, 'model');
  try {
    if (isLocal) await gather(order, staging, folder);
    else await new HubDownload(order.hub, source, folder, order.onProgress).run(order.isQuantized);
    const { options } = order;
    const dimensions = await tryOut({ id, revision: id, ...describeModel(folder, source, options) }, settings, log);
    const manifest: Manifest = { version: MANIFEST_VERSION, source, installedAt: Date.now(), dimensions, options };
    await writeFile(join(folder, MANIFEST_FILE), `${JSON.stringify(manifest, undefined, 2)}\n`);
    await rename(folder, join(store.folder, id));
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
  return new ModelStore(settings).find(id) as InstalledModel;
}

export async function removeModel({ folder }: InstalledModel): Promise<void> {
  // A server sees it whole, or not at all.
  const hidden = join(dirname(folder), `.removing-${process.pid}`);
  await rename(folder, hidden);
  await rm(hidden, { recursive: true, force: true });
}

/** Of commands that were killed. A younger one may belong to one that still runs. */
async function removeLeftovers(models: string): Promise<void> {
  for (const name of await readdir(models)) {
    const path = join(models, name);
    if (/^\.(installing|removing)-/.test(name) && Date.now() - statSync(path).ctimeMs > DAY_MILLIS)
      await rm(path, { recursive: true, force: true });
  }
}

function hubIdOf(source: string): string {
  if (isHubId(source)) return source;
  if (source.toLowerCase() === basename(DEFAULT_HUB_MODEL).toLowerCase()) return DEFAULT_HUB_MODEL;
  throw new StartupError(`${source} is no file or folder, and no id on the hub, such as ${DEFAULT_HUB_MODEL}`);
}

async function gather(
  { source, isQuantized, onProgress }: Installation,
  staging: string,
  folder: string,
): Promise<void> {
  let root = source;
  if (!statSync(source).isDirectory()) {
    const kind = archiveKindOf(await buffer(createReadStream(source, { end: 511 })));
    if (!kind) return copy(source, join(folder, 'model.onnx'), onProgress);
    await mkdir((root = join(staging, 'unpacked')));
    await unpack(source, kind, root, onProgress);
  }
  root = join(root, sharedFolderOf(listFiles(root)));
  const files = listFiles(root);
  const layout = findLayout(files, isQuantized);
  if (!layout) {
    const wanted = isQuantized ? 'onnx/model_quantized.onnx' : 'onnx/model.onnx';
    throw new StartupError(
      `${source} has no ${wanted}, and not just one other .onnx file. Only models in ONNX form can be run`,
    );
  }
  for (const name of filesOf(layout, files)) await copy(join(root, name), join(folder, name), onProgress);
}

/** Archives mostly hold one folder, which holds the model. */
function sharedFolderOf(files: readonly string[]): string {
  const parts = files.at(0)?.split('/').slice(0, -1) ?? [];
  while (parts.length > 0 && !files.every((name) => name.startsWith(`${parts.join('/')}/`))) parts.pop();
  return parts.join('/');
}

async function copy(from: string, to: string, onProgress: OnProgress): Promise<void> {
  const { size } = statSync(from);
  await mkdir(dirname(to), { recursive: true });
  const reading = createReadStream(from, { highWaterMark: 1024 ** 2 });
  reading.on('data', () => onProgress(basename(from), reading.bytesRead, size));
  await pipeline(reading, createWriteStream(to));
}

/** Gives the length of its vectors. */
async function tryOut(order: ModelOrder, settings: Settings, log: Logger): Promise<number> {
  const threads = new ModelThreads(settings, log);
  try {
    const model = threads.modelOf(order);
    if (!model.takesText && !model.takesImages) throw new StartupError(`the model ${order.id} has no tokenizer.json`);
    const inputs = [...(model.takesText ? ['a'] : []), ...(model.takesImages ? [await greySquare()] : [])];
    const lengths = new Set<number>();
    for (const input of inputs) lengths.add((await model.embed(input, 'query').result).vector.length);
    if (lengths.size > 1)
      throw new StartupError(`the model ${order.id} gives texts and images vectors of different lengths`);
    return [...lengths][0];
  } finally {
    await threads.close();
  }
}

async function greySquare(): Promise<Uint8Array> {
  const { default: sharp } = await import('sharp');
  return sharp({ create: { width: 32, height: 32, channels: 3, background: 'grey' } })
    .png()
    .toBuffer();
}
