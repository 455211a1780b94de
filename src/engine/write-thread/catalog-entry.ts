import { ApiError } from '../../common/errors.ts';
import type { IndexMetadata, Place } from '../../index/manifest.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';

/** An index that exists. */
export class CatalogEntry {
  constructor(
    private readonly whenListed: IndexMetadata,
    readonly folder: string,
    /** The error, if the index could not even be opened. */
    readonly opened: IndexWriter | ApiError,
    private readonly placeWhenListed?: Place,
  ) {}

  get name(): string {
    return this.whenListed.name;
  }

  get metadata(): IndexMetadata {
    return this.opened instanceof ApiError ? this.whenListed : this.opened.metadata;
  }

  get place(): Place | undefined {
    return this.opened instanceof ApiError ? this.placeWhenListed : this.opened.home.place;
  }

  get hasFailed(): boolean {
    return this.opened instanceof ApiError || this.opened.failure !== undefined;
  }

  /** Throws if the index has failed. */
  get writer(): IndexWriter {
    if (this.opened instanceof ApiError) throw this.opened;
    if (this.opened.failure) throw this.opened.failure;
    return this.opened;
  }
}
