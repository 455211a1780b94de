import { open, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { FeatureHost } from '../backend/feature-host.ts';
import { readSetting } from '../settings/settings.ts';
import { makeFolder, syncFolder } from '../store/files.ts';
import type { Parting, Unsynced } from './records.ts';
import { absentFrom, refresh, scroll, seqNosOf, writtenAfter, type Side } from './sides.ts';
import { bulkLines } from './write-documents.ts';

const FOLDER = 'unsynced';

/**
 * Saves what was written to the side that gives way since the two parted, as a bulk request for the other side.
 * The first must take no more writes. Undefined if there was nothing.
 */
export async function saveUnsynced(
  loser: Side,
  winner: Side,
  { after, sharedUpTo }: Parting,
  host: FeatureHost,
): Promise<Unsynced | undefined> {
  await refresh(loser);
  const { last } = await seqNosOf(loser);
  const operations = last.reduce((sum, seqNo, shard) => sum + Math.max(0, seqNo - (after[shard] ?? -1)), 0);
  if (operations === 0) return undefined;

  const folder = join(resolve(readSetting(host.settings, 'path.data')), FOLDER);
  const file = join(folder, `${winner.index.replace(/[^\w.-]/g, '_').slice(0, 100)}-${Date.now()}.ndjson`);
  let [documents, deletions] = [0, 0];
  await makeFolder(folder);
  const handle = await open(file, 'ax');
  try {
    for (const shard of last.keys())
      for await (const { hits } of scroll(loser, shard, writtenAfter(after[shard]))) {
        await handle.appendFile(bulkLines('index', hits, winner.index));
        documents += hits.length;
      }
    // A deletion leaves no trace but a document that only the other side has.
    if (documents < operations) await refresh(winner);
    for (const [shard, lte] of documents < operations ? sharedUpTo.entries() : [])
      for await (const { hits } of scroll(winner, shard, {
        query: { range: { _seq_no: { lte } } },
        sort: ['_doc'],
        _source: false,
      })) {
        const gone = await absentFrom(loser, hits);
        await handle.appendFile(bulkLines('delete', gone, winner.index));
        deletions += gone.length;
      }
    await handle.sync();
  } catch (error) {
    await rm(file);
    throw error;
  } finally {
    await handle.close();
  }
  if (documents + deletions === 0) return void (await rm(file));
  await syncFolder(folder);
  host.log.warn(
    { index: loser.index, file, documents, deletions },
    'writes that had not been copied were saved in a file',
  );
  return { file, documents, deletions };
}
