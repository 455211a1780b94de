import { mkdir, rm } from 'node:fs/promises';
import { jsonReply } from '../../backend/replies.ts';
import { ApiError, messageOf } from '../../common/errors.ts';
import { Members } from '../../request/members.ts';
import { readSetting } from '../../settings/settings.ts';
import { checkAliasChanges } from '../aliases/check-aliases.ts';
import { addIndex, checkNameIsFree } from '../index-life/new-index.ts';
import { checkClusterBlocks, isClosed } from '../names/access.ts';
import { filesOfDictionaries, namesDictionary, type NamedDictionary } from '../vectors/dictionary-state.ts';
import { installDictionaries, missingDictionaries } from '../vectors/install-dictionaries.ts';
import { finishParams, objectBody, outsideTurns } from '../write-thread/administration.ts';
import type { CatalogEntry } from '../write-thread/catalog-entry.ts';
import type { Catalog } from '../write-thread/catalog.ts';
import { newStagingPath } from '../write-thread/index-folders.ts';
import { shardsIn } from './render-snapshots.ts';
import { planRestore, type RestorePlan } from './restore-plan.ts';
import { repositoryOf } from './snapshot-calls.ts';
import { Copying, missingSnapshot, type Recovery } from './snapshot-work.ts';
import { filesOfIndex, GLOBAL_STATE, stateOf } from './snapshot.ts';

export const restoreSnapshot = outsideTurns(async (call) => {
  const { params, catalog } = call;
  const [repository, name] = [repositoryOf(call), params.required('snapshot')];
  const waits = params.boolean('wait_for_completion') ?? false;
  const body = new Members(objectBody(call) ?? {}, 'restore');
  finishParams(params);
  const snapshot = (await catalog.snapshots.snapshotsIn(repository)).find((each) => each.name === name);
  if (!snapshot) throw missingSnapshot(repository, name);
  const copying = new Copying('restore', repository, snapshot);
  const restore = new Restore(planRestore(snapshot, body), copying, catalog);
  restore.check();
  const done = catalog.snapshots.start(copying, () => restore.run());
  if (!waits) {
    done.catch((error: unknown) =>
      catalog.host.log.warn({ snapshot: name, reason: messageOf(error) }, 'a restore has failed'),
    );
    return jsonReply({ accepted: true });
  }
  await done;
  const { indices } = restore.plan;
  const total = shardsIn(indices.map(({ saved }) => saved));
  return jsonReply({
    snapshot: {
      snapshot: name,
      indices: indices.map((index) => index.name),
      shards: { total, failed: 0, successful: total },
    },
  });
});

/** Nothing changes until every file has come and been checked. */
class Restore {
  private readonly recoveries = new Map<string, Recovery>();

  constructor(
    readonly plan: RestorePlan,
    private readonly copying: Copying,
    private readonly catalog: Catalog,
  ) {}

  /** Before the copy, and again after it. */
  check(): void {
    const { plan, copying, catalog } = this;
    const { names, snapshots } = catalog;
    checkClusterBlocks(catalog.settings, 'writeMetadata');
    if (!['SUCCESS', 'PARTIAL'].includes(stateOf(copying.snapshot)))
      throw this.refusal(`its state is [${stateOf(copying.snapshot)}]`);
    for (const { name } of plan.indices) {
      const [existing, other] = [names.index(name), snapshots.recoveries.get(name)];
      if (other && other.endedAt === undefined && other.copying !== copying)
        throw this.refusal(`the index [${name}] is being restored already`);
      if (!existing) checkNameIsFree(name, names);
      else if (!isClosed(existing.metadata))
        throw this.refusal(
          `cannot restore index [${name}] because an open index with same name already exists: close or delete it, or give [rename_pattern]`,
        );
      else snapshots.checkNotBeingRead(name, existing.metadata.uuid);
    }
    for (const [name] of plan.dataStreams) checkNameIsFree(name, names);
    checkAliasChanges(new Map(plan.indices.map(({ name, aliases }) => [name, aliases])), names);
    try {
      missingDictionaries(this.dictionaries(), catalog);
    } catch (error) {
      throw this.refusal(messageOf(error));
    }
  }

  async run(): Promise<void> {
    const { plan, copying, catalog } = this;
    for (const { name, saved } of plan.indices) {
      const recovery = {
        copying,
        source: saved.manifest.metadata.name,
        files: filesOfIndex(saved),
        startedAt: Date.now(),
      };
      for (const recoveries of [this.recoveries, catalog.snapshots.recoveries]) recoveries.set(name, recovery);
    }
    const staging = newStagingPath(catalog.settings);
    try {
      await mkdir(staging);
      await copying.repository.inTurn(() => this.download(staging));
      await catalog.inTurn(() => this.install(staging));
    } catch (error) {
      for (const recovery of this.recoveries.values())
        if (recovery.uuid === undefined) recovery.failure = messageOf(error);
      throw error;
    } finally {
      for (const recovery of this.recoveries.values()) recovery.endedAt = Date.now();
      await rm(staging, { recursive: true, force: true });
    }
  }

  private async download(staging: string): Promise<void> {
    const { copying } = this;
    const files = [
      ...this.plan.indices.flatMap(({ saved }) => filesOfIndex(saved)),
      ...filesOfDictionaries(this.dictionaries()),
    ];
    for (const file of files)
      if (!copying.bytes.has(file.name))
        await copying.repository.download(file, copying.snapshot.checksums[file.name], staging, copying);
  }

  private async install(staging: string): Promise<void> {
    const { plan, copying, catalog } = this;
    this.check();
    await installDictionaries(this.dictionaries(), staging, catalog);
    const uuids = new Map<string, string>();
    for (const {
      name,
      saved: { manifest },
      schema,
      aliases,
    } of plan.indices) {
      const closed = catalog.names.index(name);
      if (closed) await catalog.delete([closed]);
      const renames = name !== manifest.metadata.name;
      const providedName = (renames ? undefined : readSetting(schema.settings, 'index.provided_name')) ?? name;
      await addIndex(catalog, { name, providedName, schema, aliases, copyOf: { folder: staging, manifest } });
      const { uuid } = (catalog.names.index(name) as CatalogEntry).metadata;
      uuids.set(manifest.metadata.uuid, ((this.recoveries.get(name) as Recovery).uuid = uuid));
    }
    if (plan.dataStreams.length === 0 && !plan.hasGlobalState) return;
    await catalog.changeState((draft) => {
      for (const [name, stream] of plan.dataStreams)
        draft.dataStreams.set(
          name,
          JSON.stringify({ ...stream, uuids: stream.uuids.flatMap((uuid) => uuids.get(uuid) ?? []) }),
        );
      for (const [collection, entries] of (plan.hasGlobalState && copying.snapshot.globalState) || [])
        for (const [name, text] of GLOBAL_STATE.includes(collection) ? entries : []) draft[collection].set(name, text);
    });
  }

  private dictionaries(): NamedDictionary[] {
    return this.copying.snapshot.dictionaries.filter(([name]) =>
      this.plan.indices.some(({ saved }) => namesDictionary(saved.manifest.metadata, name)),
    );
  }

  private refusal(problem: string): ApiError {
    const { repository, snapshot } = this.copying;
    return new ApiError(
      'snapshot_restore_exception',
      `[${repository.name}:${snapshot.name}/${snapshot.uuid}] ${problem}`,
    );
  }
}
