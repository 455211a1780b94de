import type { NodeState } from '../../backend/node-state.ts';
import type { IndexMetadata } from '../../index/manifest.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import { schemaOf } from '../../index/stored-schema.ts';
import type { SearchableIndex } from '../../search/searchable-index.ts';
import { SegmentOpener } from '../../segment/segment-opener.ts';
import { FolderStore } from '../../store/folder-store.ts';
import type { PageCache } from '../../store/page-cache.ts';
import { Names } from '../names/names.ts';
import type { IndexView } from '../protocol.ts';

/** What the views of one index share on this thread. */
interface OpenIndex {
  readonly opener: SegmentOpener;
  readonly views: Set<IndexView>;
  compiled?: { readonly key: string; readonly schema: Schema };
}

/** A search thread's copies of the views. One is made ready when it is first searched. */
export class OpenViews {
  private readonly views = new Map<number, { view: IndexView; index: OpenIndex; searchable?: SearchableIndex }>();
  private readonly indices = new Map<string, OpenIndex>();

  constructor(private readonly cache: PageCache) {}

  add(view: IndexView): void {
    const index = this.indices.get(view.folder) ?? {
      opener: new SegmentOpener(new FolderStore(view.folder), this.cache),
      views: new Set(),
    };
    this.indices.set(view.folder, index);
    index.views.add(view);
    this.views.set(view.id, { view, index });
  }

  drop(id: number): void {
    const entry = this.views.get(id);
    if (!entry) return;
    const { view, index } = entry;
    this.views.delete(id);
    index.views.delete(view);
    index.opener.closeUnless((name) => [...index.views].some(({ cacheKeys }) => cacheKeys.has(name)));
    if (index.views.size === 0) this.indices.delete(view.folder);
  }

  names(state: NodeState): Names {
    return new Names(state, new Map([...this.views.values()].map(({ view }) => [view.metadata.name, view])));
  }

  get(id: number): SearchableIndex {
    const entry = this.views.get(id);
    if (!entry) throw new Error(`view ${id} was not sent to this thread`);
    const { view, index } = entry;
    return (entry.searchable ??= {
      name: view.metadata.name,
      uuid: view.metadata.uuid,
      schema: compile(index, view.metadata),
      segments: view.segments.map((segment) => index.opener.open(segment, view.cacheKeys)),
    });
  }
}

/** Most refreshes leave the mapping and the settings as they were. */
function compile(index: OpenIndex, metadata: IndexMetadata): Schema {
  const key = JSON.stringify(metadata.settings) + metadata.mapping;
  if (index.compiled?.key !== key) index.compiled = { key, schema: schemaOf(metadata) };
  return index.compiled.schema;
}
