import type { ColdOrder, ColdProgress } from '../../backend/cold-tier.ts';
import { frozenPlaceOf, type FrozenPlace } from '../../index/manifest.ts';
import { Schema } from '../../index/mapping/schema.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';
import { applyChanges } from '../../settings/flatten.ts';
import type { Catalog } from '../write-thread/catalog.ts';

/** What a step works with. */
export interface ColdJob {
  readonly order: ColdOrder;
  readonly writer: IndexWriter;
  readonly catalog: Catalog;
  readonly progress: ColdProgress;
  /** Tells that the index is being deleted, or the server stopped. */
  readonly signal: AbortSignal;
}

/** Durably, and whatever users may or may not set. Null removes a setting. */
export async function setSettings(
  writer: IndexWriter,
  changes: Readonly<Record<string, string | null>>,
): Promise<void> {
  const { mapping, settings } = writer.schema;
  writer.setSchema(new Schema(mapping, applyChanges(settings, new Map(Object.entries(changes)))));
  await writer.sync();
}

export function frozenAt({ home, metadata }: IndexWriter): FrozenPlace {
  const place = frozenPlaceOf(home.place);
  if (!place) throw new Error(`the index [${metadata.name}] is not frozen`);
  return place;
}
