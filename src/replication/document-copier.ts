import { ApiError, illegalArgument } from '../common/errors.ts';
import { stringifyJson } from '../json/stringify.ts';
import { entriesIn, member, type Json } from '../json/value.ts';
import { checkSameLeader, type Copied, type Copier, type Cycle } from './cycle.ts';
import { setClosed, settingChanges } from './metadata.ts';
import type { SeqNos } from './records.ts';
import { absentFrom, describe, refresh, scroll, seqNosOf, writtenAfter, type Described } from './sides.ts';
import { deleteDocuments, writeDocuments } from './write-documents.ts';

/** Looking for deleted documents may take a fifth of the time. */
const REST_PER_SEARCH = 4;

/** Throws unless an index can be copied by its documents. */
export function checkHasSources({ name, mappings }: Described): void {
  const hides = ([key, value]: [string, Json]): boolean =>
    key === 'enabled' ? value === false : /cludes$/.test(key) && (value as Json[]).length > 0;
  if (entriesIn(mappings._source).some(hides))
    throw illegalArgument(
      `[${name}] does not show the whole source of its documents, so only one built-in engine can follow it from another`,
    );
}

/**
 * Follows through the public API. Each shard's documents are read from a sequence number on. No API lists deletions, so
 * the follower is counted against the same state of the leader, and if it has more, its ids are looked up there.
 */
export class DocumentCopier implements Copier {
  readonly checkpoints: number[];
  /** For each shard: how many documents it had when it was read. */
  private counts: number[] = [];
  private mapping: string | undefined;
  private isCounted = false;
  private restsUntil = 0;

  constructor(checkpoints: SeqNos) {
    this.checkpoints = [...checkpoints];
  }

  async create({ task, leader, local }: Cycle): Promise<void> {
    const found = await describe(leader);
    const settings = settingChanges(task, found.settings, undefined);
    await local.indices.ask('indices.create', { index: local.index }, { settings, mappings: mappingOf(found) });
  }

  async copy(cycle: Cycle): Promise<Copied> {
    const { task, leader, local, totals, isForced } = cycle;
    let found = await describe(leader);
    checkSameLeader(task, found);
    if (found.isClosed) return { leader: found, isEmpty: true };
    await this.bringSchema(found, cycle);

    const { last, settled } = await seqNosOf(leader);
    const { checkpoints } = this;
    totals.lagOperations = last.reduce((sum, seqNo, shard) => sum + Math.max(0, seqNo - (checkpoints[shard] ?? -1)), 0);
    const changed = [...last.keys()].filter(
      (shard) => isForced || this.counts.at(shard) === undefined || last[shard] !== checkpoints[shard],
    );
    const before = totals.documents;
    // Every write up to `settled` must be in the state that is read.
    if (changed.length > 0) await refresh(leader);
    for (const shard of changed) {
      // A shard that has gone back has lost writes, and gives their numbers out again.
      const after = last[shard] < checkpoints[shard] ? -1 : checkpoints[shard];
      let count: number | undefined;
      this.isCounted = false;
      for await (const { hits, bytes } of scroll(leader, shard, {
        ...writtenAfter(after),
        seq_no_primary_term: true,
        aggs: { all: { global: {} } },
      })) {
        if (count === undefined) {
          count = countIn(bytes);
          // Read after the documents' state was taken, it has all the fields that they need.
          checkSameLeader(task, (found = await describe(leader)));
          if (hits.length > 0) await this.bringSchema(found, cycle);
        }
        await cycle.pacer.pace(bytes.length, totals, cycle.signal);
        // A write would make a deleted index anew.
        if (!(await cycle.indices.again({ name: task.index, uuid: task.uuid as string })))
          throw new Error('it has been deleted');
        await writeDocuments(local, hits, cycle.signal);
        totals.documents += hits.length;
        totals.bytes += bytes.length;
        // Not the last number itself: after a shrink, documents may share one.
        if (hits.length > 0) checkpoints[shard] = Math.min(Number(hits[hits.length - 1].seqNo) - 1, settled[shard]);
      }
      [checkpoints[shard], this.counts[shard]] = [settled[shard], count ?? 0];
    }
    const isEmpty = this.isCounted || ((await this.removeDeleted(cycle)) === 0 && totals.documents === before);
    return { leader: found, isEmpty, isBehind: !this.isCounted };
  }

  forget(): void {
    this.mapping = undefined;
  }

  discard(): Promise<void> {
    return Promise.resolve();
  }

  /** Settings come first, since the mapping may name an analyzer. */
  private async bringSchema(found: Described, { task, local }: Cycle): Promise<void> {
    const own = await describe(local);
    if (own.isClosed && task.options.syncsState) await setClosed(local, false);
    const changes = settingChanges(task, found.settings, own.settings);
    const change = (): Promise<void> => local.indices.change({ name: local.index }, changes);
    if (changes.size > 0)
      await change().catch(async (error: unknown) => {
        if (!ApiError.from(error).message.includes('non dynamic')) throw error;
        await setClosed(local, true);
        await change().finally(() => setClosed(local, false));
      });
    const mapping = stringifyJson(mappingOf(found));
    if (mapping !== this.mapping && mapping !== '{}')
      await local.indices.send('indices.putMapping', { index: local.index }, Buffer.from(mapping));
    this.mapping = mapping;
  }

  /** Returns how many documents it has deleted. The newest are tried first. */
  private async removeDeleted({ leader, local, isForced, signal }: Cycle): Promise<number> {
    await refresh(local);
    const own = Number(member(await local.indices.ask('count', { index: local.index }), 'count'));
    const surplus = own - this.counts.reduce((sum, count) => sum + count, 0);
    if (surplus < 0) {
      [this.counts, this.checkpoints.length] = [[], 0];
      throw new Error(`it has ${-surplus} documents fewer than its leader, and will read them all again`);
    }
    const started = performance.now();
    if (surplus > 0 && started < this.restsUntil && !isForced) return 0;
    let deleted = 0;
    for await (const { hits } of surplus > 0
      ? scroll(local, undefined, { _source: false, sort: [{ _seq_no: 'desc' }] })
      : []) {
      const gone = await absentFrom(leader, hits);
      signal.throwIfAborted();
      await deleteDocuments(local, gone);
      if ((deleted += gone.length) >= surplus) break;
    }
    if (deleted > 0) await refresh(local);
    this.restsUntil = performance.now() + REST_PER_SEARCH * (performance.now() - started);
    this.isCounted = true;
    return deleted;
  }
}

function mappingOf({ mappings: { _data_stream_timestamp: _, ...mapping } }: Described): Described['mappings'] {
  return mapping;
}

/** The aggregation comes after the hits. A shard of the built-in engine other than the first has none. */
function countIn(reply: Buffer): number {
  return Number(
    /"all":\{"doc_count":(\d+)\}/.exec(reply.toString('latin1', Math.max(0, reply.length - 128)))?.[1] ?? 0,
  );
}
