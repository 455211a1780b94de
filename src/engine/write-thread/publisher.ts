import type { ApiError } from '../../common/errors.ts';
import { frozenPlaceOf, type IndexMetadata } from '../../index/manifest.ts';
import type { Snapshot } from '../../index/writer/writer-host.ts';
import type { Channel } from '../../runtime/threads/channel.ts';
import type { WriteThreadClient } from '../protocol.ts';

interface Published {
  readonly folder: string;
  release(): void;
}

/** Sends snapshots to the main thread as views, and keeps them until it is done with them. */
export class Publisher {
  private readonly published = new Map<number, Published>();
  private readonly waiting = new Map<string, () => void>();

  constructor(
    private readonly channel: Channel<WriteThreadClient>,
    private readonly nextKey: () => number,
  ) {}

  publish(folder: string, snapshot: Snapshot): void {
    const id = this.nextKey();
    this.published.set(id, { folder, release: () => snapshot.release() });
    const { manifest, cacheKeys, activity, home } = snapshot;
    const where = { folder, filesFolder: home.folder, frozenAt: frozenPlaceOf(home.place) };
    this.channel.notify('publish', { ...manifest, id, ...where, cacheKeys, activity });
  }

  publishFailure(folder: string, metadata: IndexMetadata, failure: ApiError): void {
    const view = { id: this.nextKey(), folder, metadata, segments: [], nextSeqNo: 0, cacheKeys: new Map() };
    this.channel.notify('publish', { ...view, filesFolder: folder, failure: failure.toData() });
  }

  /** Takes an index away from searches. Resolves when those that had begun are over. */
  withdraw(name: string, folder: string): Promise<void> {
    this.channel.notify('remove', name);
    return this.isInUse(folder) ? new Promise((resolve) => this.waiting.set(folder, resolve)) : Promise.resolve();
  }

  release(id: number): void {
    const view = this.published.get(id);
    if (!view) return;
    this.published.delete(id);
    view.release();
    const wake = this.waiting.get(view.folder);
    if (!wake || this.isInUse(view.folder)) return;
    this.waiting.delete(view.folder);
    wake();
  }

  private isInUse(folder: string): boolean {
    return [...this.published.values()].some((view) => view.folder === folder);
  }
}
