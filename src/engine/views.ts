import type { IndexView } from './protocol.ts';

export interface ViewListener {
  onAdded(view: IndexView): void;
  /** The view has been replaced, and no search uses it any more. */
  onDropped(view: IndexView): void;
}

interface Held {
  readonly view: IndexView;
  readonly publishedAt: number;
  uses: number;
}

/** The main thread's record of the published states of the indices, and of who still uses the older ones. */
export class Views {
  /** The newest view of each index, by name. */
  readonly current = new Map<string, IndexView>();
  /** Being current counts as a use. */
  private readonly held = new Map<number, Held>();
  private readonly watchers = new Set<() => void>();

  constructor(private readonly listener: ViewListener) {}

  all(): IndexView[] {
    return [...this.held.values()].map(({ view }) => view);
  }

  publish(view: IndexView): void {
    const replaced = this.current.get(view.metadata.name);
    this.held.set(view.id, { view, publishedAt: performance.now(), uses: 1 });
    this.current.set(view.metadata.name, view);
    this.listener.onAdded(view);
    this.afterChange(replaced);
  }

  remove(name: string): void {
    const removed = this.current.get(name);
    this.current.delete(name);
    this.afterChange(removed);
  }

  /** In milliseconds. */
  ageOf({ id }: IndexView): number {
    return performance.now() - this.entry(id).publishedAt;
  }

  retain(ids: readonly number[]): void {
    for (const id of ids) this.entry(id).uses++;
  }

  release(ids: readonly number[]): void {
    for (const id of ids) {
      const entry = this.entry(id);
      if (--entry.uses > 0) continue;
      this.held.delete(id);
      this.listener.onDropped(entry.view);
    }
  }

  /** Calls `watcher` after every change, until the returned function is called. */
  watch(watcher: () => void): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  tellWatchers(): void {
    for (const watcher of this.watchers) watcher();
  }

  private afterChange(outdated: IndexView | undefined): void {
    if (outdated) this.release([outdated.id]);
    this.tellWatchers();
  }

  private entry(id: number): Held {
    const entry = this.held.get(id);
    if (!entry) throw new Error(`view ${id} is used after it was dropped`);
    return entry;
  }
}
