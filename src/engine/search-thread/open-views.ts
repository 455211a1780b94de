import type { NodeState } from '../../backend/node-state.ts';
import type { IndexMetadata } from '../../index/manifest.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import { schemaOf } from '../../index/stored-schema.ts';
import type { SearchableIndex } from '../../search/searchable-index.ts';
import { SegmentOpener } from '../../segment/segment-opener.ts';
import type { Settings } from '../../settings/settings.ts';
import type { FolderStore } from '../../store/folder-store.ts';
import type { PageCache } from '../../store/page-cache.ts';
import { storeOf, type ColdLink, type FrozenStore } from '../cold/frozen-store.ts';
import { Names } from '../names/names.ts';
import type { IndexView } from '../protocol.ts';
import { FrozenReaders } from './frozen-readers.ts';

/** What the views of one index in one place share on this thread. */
interface OpenIndex {
  readonly store: FolderStore | FrozenStore;
  readonly opener: SegmentOpener;
  /** Each with what has been made of it. */
  readonly views: Map<IndexView, SearchableIndex | undefined>;
  compiled?: { readonly key: string; readonly schema: Schema } | undefined;
}

/** A search thread's copies of the views. One is made ready when it is first searched. */
export class OpenViews {
  readonly readers: FrozenReaders<OpenIndex>;
  private readonly views = new Map<number, { view: IndexView; index: OpenIndex }>();
  private readonly indices = new Map<string, OpenIndex>();

  constructor(
    private readonly cache: PageCache,
    settings: Settings,
    private readonly coldLink: ColdLink,
  ) {
    this.readers = new FrozenReaders(settings, coldLink.counters, close);
  }

  add(view: IndexView): void {
    let index = this.indices.get(view.filesFolder);
    if (!index) {
      const store = storeOf(view.filesFolder, view.frozenAt, this.coldLink);
      this.indices.set(
        view.filesFolder,
        (index = { store, opener: new SegmentOpener(store, this.cache), views: new Map() }),
      );
    }
    index.views.set(view, undefined);
    this.views.set(view.id, { view, index });
  }

  drop(id: number): void {
    const entry = this.views.get(id);
    if (!entry) return;
    const { view, index } = entry;
    this.views.delete(id);
    index.views.delete(view);
    index.opener.closeUnless((name) => [...index.views.keys()].some(({ cacheKeys }) => cacheKeys.has(name)));
    if (index.views.size > 0) return;
    this.indices.delete(view.filesFolder);
    this.readers.forget(index);
  }

  names(state: NodeState): Names {
    return new Names(state, new Map([...this.views.values()].map(({ view }) => [view.metadata.name, view])));
  }

  get(id: number): SearchableIndex {
    const entry = this.views.get(id);
    if (!entry) throw new Error(`view ${id} was not sent to this thread`);
    const { view, index } = entry;
    if (index.store.isLocal) return ready(view, index);
    index.store.visit++;
    return this.readers.use(index, view.metadata.settings, () => ready(view, index));
  }
}

function ready(view: IndexView, index: OpenIndex): SearchableIndex {
  let searchable = index.views.get(view);
  if (!searchable) {
    const { metadata, cacheKeys } = view;
    const segments = view.segments.map((segment) => index.opener.open(segment, cacheKeys));
    index.views.set(
      view,
      (searchable = { name: metadata.name, uuid: metadata.uuid, schema: compile(index, metadata), segments }),
    );
  }
  return searchable;
}

/** Searches that are running keep what they have. */
function close(index: OpenIndex): void {
  for (const view of index.views.keys()) index.views.set(view, undefined);
  index.opener.closeUnless(() => false);
  index.compiled = undefined;
}

/** Most refreshes leave the mapping and the settings as they were. */
function compile(index: OpenIndex, metadata: IndexMetadata): Schema {
  const key = JSON.stringify(metadata.settings) + metadata.mapping;
  if (index.compiled?.key !== key) index.compiled = { key, schema: schemaOf(metadata) };
  return index.compiled.schema;
}
