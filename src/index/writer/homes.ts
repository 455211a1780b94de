import { FolderStore } from '../../store/folder-store.ts';
import type { Place } from '../manifest.ts';
import { IndexFiles } from './index-files.ts';
import type { WriterHost } from './writer-host.ts';

/** The places in which an index has write-once files. It has one, but for while it moves and older states are read. */
export class Homes {
  current: IndexFiles;
  private readonly byFolder = new Map<string, IndexFiles>();

  constructor(
    private readonly ownFolder: string,
    place: Place | undefined,
    private readonly host: WriterHost,
  ) {
    this.current = this.at(place);
  }

  /** One that the index comes back to still knows who reads there. */
  at(place: Place | undefined): IndexFiles {
    const { folder, store } = place
      ? this.host.locate(place)
      : { folder: this.ownFolder, store: new FolderStore(this.ownFolder) };
    const files = this.byFolder.get(folder) ?? new IndexFiles({ place, folder }, store, this.host);
    this.byFolder.set(folder, files);
    return files;
  }

  all(): IndexFiles[] {
    return [...this.byFolder.values()];
  }
}
