import { join, resolve } from 'node:path';
import type { FrozenPlace } from '../../index/manifest.ts';
import { FolderObjects } from '../../objects/folder-objects.ts';
import type { ObjectStore } from '../../objects/object-store.ts';
import { S3Objects } from '../../objects/s3-objects.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { Cold, type ColdCounters } from './counters.ts';

/*
 * Each freezing has objects of its own, so that removing them touches nothing else:
 *
 *   files/ID/NAME     a segment, its deletions or its graph, or a dictionary, byte for byte
 *   indices/ID.json   a `FrozenIndex`, as checked JSON. It is written last and removed first.
 */
export const DESCRIPTIONS = 'indices';
export const filesKeyOf = ({ id }: FrozenPlace): string => `files/${id}`;
export const fileKeyOf = (place: FrozenPlace, name: string): string => `${filesKeyOf(place)}/${name}`;
export const descriptionKeyOf = ({ id }: FrozenPlace): string => `${DESCRIPTIONS}/${id}.json`;

const DEFAULT_FOLDER = 'cold';
const FILE_SCHEME = 'file://';

/** The stores that one thread uses. An index stays in the one that it was frozen to, whatever the settings say later. */
export class ColdStores {
  private readonly opened = new Map<string | undefined, ObjectStore>();

  constructor(
    private readonly settings: Settings,
    private readonly counters: ColdCounters,
  ) {}

  /** That of the store for new freezings. */
  get url(): string | undefined {
    const url = readSetting(this.settings, 'low_cost.obs.url');
    return url?.startsWith(FILE_SCHEME) ? FILE_SCHEME + resolve(url.slice(FILE_SCHEME.length)) : url;
  }

  at({ url }: Pick<FrozenPlace, 'url'>): ObjectStore {
    const store = this.opened.get(url) ?? counted(this.open(url), this.counters);
    this.opened.set(url, store);
    return store;
  }

  /** Reads an index's files by name, from its folder or, if it is frozen, from its objects. */
  sourceOf(folder: string, frozen: FrozenPlace | undefined): ObjectStore['read'] {
    if (frozen) return (name, range) => this.at(frozen).read(fileKeyOf(frozen, name), range);
    return (name, range) => new FolderObjects(folder).read(name, range);
  }

  private open(url: string | undefined): ObjectStore {
    const { settings } = this;
    if (url === undefined) return new FolderObjects(join(readSetting(settings, 'path.data'), DEFAULT_FOLDER));
    if (url.startsWith(FILE_SCHEME)) return new FolderObjects(url.slice(FILE_SCHEME.length));
    const [name, ...prefix] = url.slice('s3://'.length).split('/');
    const bucket = {
      name,
      endpoint: readSetting(settings, 'low_cost.obs.endpoint'),
      region: readSetting(settings, 'low_cost.obs.region'),
      hasPathStyle: readSetting(settings, 'low_cost.obs.path_style_access'),
      timeoutMillis: readSetting(settings, 'low_cost.obs.read_timeout'),
      maxRetries: readSetting(settings, 'low_cost.obs.max_retries'),
    };
    return new S3Objects(bucket, prefix.join('/'));
  }
}

/** An operation counts once, however many requests and retries it takes. */
function counted(store: ObjectStore, counters: ColdCounters): ObjectStore {
  const { location, archive } = store;
  return {
    location,
    async read(key, range) {
      const bytes = await counters.time(Cold.Gets, store.read(key, range));
      counters.add(Cold.DownloadedBytes, bytes?.length ?? 0);
      return bytes;
    },
    write(key, size, nextPart, inPartsAbove) {
      const countedPart = (length: number): Promise<Buffer> =>
        nextPart(length).finally(() => counters.add(Cold.UploadedBytes, length));
      return counters.time(Cold.Puts, store.write(key, size, countedPart, inPartsAbove));
    },
    list: (folder) => counters.time(Cold.Lists, store.list(folder)),
    delete: (key) => store.delete(key),
    tidy: (folder) => store.tidy(folder),
    archive: archive && {
      stateOf: (key) => counters.time(Cold.Heads, archive.stateOf(key)),
      move: (object, storageClass) => counters.time(Cold.Puts, archive.move(object, storageClass)),
      restore: (key, days, tier) => archive.restore(key, days, tier),
    },
  };
}
