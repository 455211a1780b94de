import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { StateDraft } from '../../backend/node-state.ts';
import { syncFolder } from '../../store/files.ts';
import type { StoredDataStream } from '../data-streams/data-stream.ts';
import type { Described } from '../names/names.ts';

/** Drops what the state still says of indices that are gone. Deleting one leaves that behind, and readers pass over it. */
export async function pruneState(draft: StateDraft, root: string, indices: Iterable<Described>): Promise<void> {
  const existing = new Set([...indices].map(({ metadata }) => metadata.uuid));
  for (const uuid of draft.aliases.keys()) if (!existing.has(uuid)) draft.aliases.delete(uuid);
  for (const [name, text] of draft.dataStreams) {
    const { uuids } = JSON.parse(text) as StoredDataStream;
    if (!uuids.some((uuid) => existing.has(uuid))) draft.dataStreams.delete(name);
  }
  const removed = [...draft.disownedIndices.keys()].filter((uuid) => !existsSync(join(root, uuid)));
  // A folder must be gone for good before the state stops disowning it.
  if (removed.length > 0) await syncFolder(root);
  for (const uuid of removed) draft.disownedIndices.delete(uuid);
}
