import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { illegalArgument, messageOf } from '../../common/errors.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { describeModel, type ModelSpec, type TextOptions } from './spec.ts';

export const MANIFEST_FILE = 'ballast-model.json';
export const MANIFEST_VERSION = 1;

/** What installing adds to a model's own files. A folder that was copied in by hand has none, and works too. */
export interface Manifest {
  readonly version: number;
  /** Its id on the hub, or the name of the folder or archive. */
  readonly source: string;
  readonly installedAt: number;
  readonly dimensions?: number;
  readonly options: TextOptions;
}

export interface InstalledModel extends Manifest, ModelSpec {
  readonly id: string;
  readonly folder: string;
  /** Why it cannot be used, if it cannot. */
  readonly problem?: string;
}

/** The folder of models, in which each has a folder named by its id. Other processes add and remove them. */
export class ModelStore {
  readonly folder: string;
  private known: { readonly changedAt: number | undefined; readonly models: InstalledModel[] } | undefined;

  constructor(settings: Settings) {
    this.folder = resolve(readSetting(settings, 'path.models') ?? join(userCache(), 'ballast', 'models'));
  }

  /** In the order of their installation. */
  list(): readonly InstalledModel[] {
    const changedAt = statSync(this.folder, { throwIfNoEntry: false })?.mtimeMs;
    // One that has a problem may still be being copied.
    if (!this.known || this.known.changedAt !== changedAt || this.known.models.some(({ problem }) => problem))
      this.known = { changedAt, models: changedAt === undefined ? [] : this.read() };
    return this.known.models;
  }

  /** By its id, or by its id on the hub, which Elasticsearch spells with two underscores. Case does not matter. */
  find(id: string): InstalledModel | undefined {
    const [models, wanted] = [this.list(), id.toLowerCase()];
    return (
      models.find((model) => model.id.toLowerCase() === wanted) ??
      models.find(({ source }) => source.includes('/') && source.toLowerCase() === wanted.replace('__', '/'))
    );
  }

  /** The first that was installed, of those that are for text alone if there is one. */
  defaultForText(): InstalledModel | undefined {
    const models = this.list().filter(({ text }) => text);
    return models.find(({ image }) => !image) ?? models.at(0);
  }

  private read(): InstalledModel[] {
    const isModel = (id: string): boolean =>
      !id.startsWith('.') && statSync(join(this.folder, id), { throwIfNoEntry: false })?.isDirectory() === true;
    return readdirSync(this.folder)
      .filter(isModel)
      .map((id) => readModel(join(this.folder, id), id))
      .sort((a, b) => a.installedAt - b.installedAt);
  }
}

function readModel(folder: string, id: string): InstalledModel {
  const path = join(folder, MANIFEST_FILE);
  const plain = {
    id,
    folder,
    version: MANIFEST_VERSION,
    source: id,
    installedAt: statSync(folder).mtimeMs,
    options: {},
  };
  try {
    const manifest = { ...plain, ...(existsSync(path) && (JSON.parse(readFileSync(path, 'utf8')) as Manifest)) };
    if (manifest.version > MANIFEST_VERSION)
      throw illegalArgument(
        `it has format version [${manifest.version}], and this Ballast reads up to [${MANIFEST_VERSION}]`,
      );
    // A manifest may have come with a folder from elsewhere, and must not point at another.
    return { ...manifest, id, folder, ...describeModel(folder, manifest.source, manifest.options) };
  } catch (error) {
    return { ...plain, text: undefined, image: undefined, problem: messageOf(error) };
  }
}

function userCache(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME) return XDG_CACHE_HOME;
  if (process.platform === 'win32' && LOCALAPPDATA) return LOCALAPPDATA;
  return join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
}
