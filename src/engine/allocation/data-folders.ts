import { readdirSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { illegalArgument, StartupError } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import type { Place } from '../../index/manifest.ts';
import { readSetting, settingsLike, textOf, type Settings } from '../../settings/settings.ts';
import { INDICES_FOLDER } from '../data-folder.ts';

interface TaggedFolder {
  /** Undefined for the main one. */
  readonly place: { readonly folder: string } | undefined;
  readonly attributes: ReadonlyMap<string, string>;
}

/** Those with an underscore choose among nodes, and there is one. */
const RULE = /^index\.routing\.allocation\.(require|include|exclude)\.([^_].*)$/;
const FOOTERS = 'frozen.';

/** The folders that segments may lie in. An index's manifest and log always stay in the main one. */
export class DataFolders {
  private readonly paths: ReadonlyMap<string, string>;
  private readonly all: readonly TaggedFolder[];

  /** Throws if the settings contradict each other. */
  constructor(settings: Settings) {
    this.paths = new Map(
      settingsLike(settings, 'node.folders.<NAME>.path').map(([[name], path]) => [name, resolve(path)]),
    );
    const tags = settingsLike(settings, 'node.folders.<NAME>.attr.<KEY>');
    const [stray] = tags.find(([[name]]) => !this.paths.has(name))?.[0] ?? [];
    if (stray) throw new StartupError(`[node.folders.${stray}] has attributes and no [path]`);
    const main = resolve(readSetting(settings, 'path.data'));
    if (new Set([main, join(main, INDICES_FOLDER), ...this.paths.values()]).size < 2 + this.paths.size)
      throw new StartupError('each of [node.folders] needs a [path] of its own, other than the data folder');
    this.all = [
      { place: undefined, attributes: attributesOf(settings) },
      ...[...this.paths.keys()].map((folder) => ({
        place: { folder },
        attributes: new Map(tags.flatMap(([[name, key], value]) => (name === folder ? [[key, value]] : []))),
      })),
    ];
  }

  get hasSeveral(): boolean {
    return this.paths.size > 0;
  }

  /** Where an index's rules want it. It stays where it is, `current` itself, if they allow that or no folder suits. */
  placeFor(settings: Settings, current: Place | undefined): Place | undefined {
    const suitable = this.all.filter(({ attributes }) => allows(settings, attributes));
    const name = current && 'folder' in current ? current.folder : undefined;
    return suitable.length === 0 || suitable.some(({ place }) => place?.folder === name) ? current : suitable[0].place;
  }

  /** Where an index has its files, or the footers of frozen ones. */
  folderOf(ownFolder: string, place: Place | undefined): string {
    if (!place) return ownFolder;
    if ('id' in place) return footersFolderOf(ownFolder, place.id);
    const path = this.paths.get(place.folder);
    if (path === undefined)
      throw illegalArgument(
        `its segments are in the folder that [node.folders.${place.folder}.path] gave, which is not set`,
      );
    return join(path, basename(ownFolder));
  }

  /** Removes what an index has in other places than `kept`, and outside its own folder. */
  removeOthers(ownFolder: string, kept: Place | undefined): void {
    const footers = readdirSync(ownFolder).filter((name) => name.startsWith(FOOTERS));
    const elsewhere = [...this.paths.values()].map((path) => join(path, basename(ownFolder)));
    const needed = this.folderOf(ownFolder, kept);
    for (const folder of [...footers.map((name) => join(ownFolder, name)), ...elsewhere])
      if (folder !== needed) rmSync(folder, { recursive: true, force: true });
  }
}

export function footersFolderOf(ownFolder: string, id: string): string {
  return join(ownFolder, FOOTERS + id);
}

/** Those of the main folder, which are shown as the node's. */
export function attributesOf(settings: Settings): Map<string, string> {
  return new Map(settingsLike(settings, 'node.attr.<KEY>').map(([[key], value]) => [key, value]));
}

function allows(settings: Settings, attributes: ReadonlyMap<string, string>): boolean {
  const outcomes: Record<string, boolean[]> = { require: [], include: [], exclude: [] };
  for (const [name, value] of Object.entries(settings)) {
    const [, kind, key] = RULE.exec(name) ?? [];
    const patterns = kind
      ? textOf(value)
          .replace(/^\[|\]$/g, '')
          .split(',')
          .flatMap((each) => each.trim() || [])
      : [];
    const own = attributes.get(key);
    const matches = (pattern: string): boolean => own !== undefined && matchesGlob(pattern, own);
    outcomes[kind]?.push(...patterns.map(matches));
  }
  const { require, include, exclude } = outcomes;
  return !require.includes(false) && (include.length === 0 || include.includes(true)) && !exclude.includes(true);
}
