import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FrozenPlace } from '../../index/manifest.ts';
import { FolderStore } from '../../store/folder-store.ts';
import { parseFooter, type Footer } from '../../store/footer.ts';
import type { FileRef } from '../../store/page-format.ts';
import type { RemoteStore } from '../../store/store.ts';
import type { ColdRead, ColdBytes } from './protocol.ts';
import { Cold, type ColdCounters } from './counters.ts';

/** How a thread reaches the one that reads frozen files. */
export interface ColdLink {
  readonly counters: ColdCounters;
  read(order: ColdRead): Promise<ColdBytes>;
}

/** The files of one frozen index. Their footers are kept in a local folder, which saves each first read a round trip. */
export class FrozenStore implements RemoteStore {
  readonly isLocal = false;
  visit = 1;

  constructor(
    private readonly place: FrozenPlace,
    private readonly folder: string,
    private readonly link: ColdLink,
  ) {}

  async read(file: FileRef, offset: number, length: number): Promise<Uint8Array> {
    return (await this.link.read({ place: this.place, folder: this.folder, file, offset, length })).body;
  }

  footerOf(file: FileRef): Footer | undefined {
    return keptFooter(this.folder, file);
  }

  countHit(): void {
    this.link.counters.add(Cold.PageHits);
  }
}

export function storeOf(folder: string, place: FrozenPlace | undefined, link: ColdLink): FrozenStore | FolderStore {
  return place ? new FrozenStore(place, folder, link) : new FolderStore(folder);
}

/** One that is lost or damaged costs only time, since the object has it too. */
export function keptFooter(folder: string, { name }: FileRef): Footer | undefined {
  try {
    return parseFooter(name, readFileSync(join(folder, name)));
  } catch {
    return undefined;
  }
}
