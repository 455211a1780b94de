import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Offer, OfferedState, SegmentCopies } from '../backend/segment-copies.ts';
import { ApiError } from '../common/errors.ts';
import { sideBySide } from '../common/in-turn.ts';
import { parseJson } from '../json/parse.ts';
import type { JsonObject } from '../json/value.ts';
import { filesOf } from '../segment/format.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { totalSizeOf } from '../store/files.ts';
import { checkFileNames, refuseNewerFormat, type FileRef } from '../store/page-format.ts';
import { checkSameLeader, type Copied, type Copier, type Cycle } from './cycle.ts';
import { fetchFile } from './fetch-file.ts';
import { settingChanges } from './metadata.ts';
import { described, type Described, type Side } from './sides.ts';

const STAGING_FOLDER = 'incoming';

/** Whether the leader offers its files, as only the built-in engine does. */
export async function offersFiles({ indices, index }: Side): Promise<boolean> {
  const lease = randomUUID();
  try {
    const { tag } = JSON.parse(String(await indices.send('sync.state', { index, lease }))) as Partial<Offer>;
    // Saying that it has the state lets the leader's files go.
    if (tag !== undefined) await indices.send('sync.state', { index, lease, known: tag });
    return tag !== undefined;
  } catch (error) {
    if ([400, 404, 405].includes(ApiError.from(error).status)) return false;
    throw error;
  }
}

/** Follows by copying the files that the follower lacks, and then taking the leader's manifest for its own. */
export class FileCopier implements Copier {
  readonly checkpoints = [];
  private readonly staging: string;
  private tag: string | undefined;
  private seqNo: number | undefined;

  constructor(
    index: string,
    settings: Settings,
    private readonly copies: SegmentCopies,
  ) {
    const name = createHash('sha256').update(index).digest('hex').slice(0, 32);
    this.staging = join(resolve(readSetting(settings, 'path.data')), STAGING_FOLDER, name);
  }

  async create(cycle: Cycle): Promise<void> {
    const { state } = await this.ask(cycle, undefined);
    const { manifest } = state as OfferedState;
    await this.adopt(
      cycle,
      { ...(state as OfferedState), manifest: { ...manifest, segments: [], nextSeqNo: 0 } },
      undefined,
    );
  }

  async copy(cycle: Cycle): Promise<Copied> {
    const { tag, state, age = 0 } = await this.ask(cycle, cycle.isForced ? undefined : this.tag);
    const publishedAt = performance.now() - age;
    if (!state) return { leader: undefined, isEmpty: true };
    const { nextSeqNo } = state.manifest;
    cycle.totals.lagOperations = this.seqNo === undefined ? undefined : Math.max(0, nextSeqNo - this.seqNo);
    const [own] = await cycle.indices.list(cycle.task.index);
    const copied = await this.adopt(cycle, state, own.settings as Settings);
    [this.tag, this.seqNo] = [tag, nextSeqNo];
    return { leader: leaderIn(state), isEmpty: copied.length === 0, publishedAt };
  }

  forget(): void {
    this.tag = undefined;
  }

  discard(): Promise<void> {
    return rm(this.staging, { recursive: true, force: true });
  }

  private async ask({ task, leader }: Cycle, known: string | undefined): Promise<Offer> {
    const params = { index: leader.index, lease: task.id, ...(known !== undefined && { known, wait: 'true' }) };
    const offer = JSON.parse(String(await leader.indices.send('sync.state', params))) as Offer;
    refuseNewerFormat(`the leader's [${task.remoteIndex}]`, offer.format);
    if (offer.state) checkSameLeader(task, leaderIn(offer.state));
    return offer;
  }

  /** What an earlier cycle has left of the same files is used. Returns the files that were lacking. */
  private async adopt(cycle: Cycle, state: OfferedState, own: Settings | undefined): Promise<FileRef[]> {
    const { staging, copies } = this;
    const { task, leader, current, totals, host } = cycle;
    const lacking = copies.lacking(task.index, state);
    checkFileNames(
      task.remoteIndex,
      [...lacking, ...state.manifest.segments.flatMap(filesOf)].map(({ name }) => name),
    );
    Object.assign(current, { files: lacking.length, bytes: totalSizeOf(lacking) });
    await mkdir(staging, { recursive: true });
    await this.keepOnly(lacking);
    await sideBySide(lacking, readSetting(host.settings, 'remote_sync.max_concurrent_file_chunks'), async (file) => {
      const params = { index: leader.index, lease: task.id, file: file.name };
      await fetchFile(file, staging, cycle, (offset, length) =>
        leader.indices.send('sync.file', { ...params, offset: String(offset), length: String(length) }),
      );
      current.doneFiles++;
      totals.files++;
    });
    cycle.signal.throwIfAborted();
    const settings = settingChanges(task, state.manifest.metadata.settings, own);
    await copies.adopt({ index: task.index, uuid: own && task.uuid, state, settings, staging });
    await this.keepOnly([]);
    return lacking;
  }

  private async keepOnly(files: readonly FileRef[]): Promise<void> {
    for (const name of await readdir(this.staging))
      if (!files.some((file) => file.name === name)) await rm(join(this.staging, name));
  }
}

function leaderIn({ manifest: { metadata }, aliases }: OfferedState): Described {
  return described(metadata.name, metadata.settings, {}, parseJson(aliases) as JsonObject);
}
