import {
  noProgress,
  type ColdOrder,
  type ColdOutcome,
  type ColdProgress,
  type ColdStep,
} from '../../backend/cold-tier.ts';
import { illegalArgument, messageOf, type ApiError } from '../../common/errors.ts';
import { indexNotFound } from '../../index/index-errors.ts';
import { frozenPlaceOf } from '../../index/manifest.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';
import { serverStopping } from '../../runtime/threads/spawn.ts';
import type { ColdStores } from '../cold/stores.ts';
import { checkClusterBlocks, checkIndexBlocks } from '../names/access.ts';
import type { Catalog } from '../write-thread/catalog.ts';
import { archive, blockOpening, expire, reopen, restore } from './archive.ts';
import type { ColdJob } from './cold-job.ts';
import { blockWrites, freeze, unfreeze } from './freeze.ts';
import { Leftovers } from './leftovers.ts';

const STEPS: Record<ColdStep, (job: ColdJob) => Promise<number | void>> = {
  freeze,
  unfreeze,
  archive,
  restore,
  reopen,
  expire,
};

interface Run {
  readonly progress: ColdProgress;
  readonly controller: AbortController;
}

/** The steps of cold storage that the write thread is taking. */
export class ColdWork {
  readonly leftovers: Leftovers;
  /** By the uuid of the index. */
  private readonly runs = new Map<string, Run & { readonly ended: Promise<unknown> }>();
  private isStopped = false;

  constructor(
    private readonly catalog: Catalog,
    readonly stores: ColdStores,
  ) {
    this.leftovers = new Leftovers(catalog, stores);
  }

  check(order: ColdOrder): void {
    const { metadata, home } = this.writerOf(order);
    checkClusterBlocks(this.catalog.settings, 'writeMetadata');
    checkIndexBlocks(metadata, 'writeMetadata');
    const place = frozenPlaceOf(home.place);
    if (place?.isAttached && order.work === 'archive')
      throw illegalArgument(
        `the index [${metadata.name}] is attached, and only the server that froze it can archive it`,
      );
    // Missing credentials show here.
    this.stores.at(place ?? this.stores);
  }

  async begin(order: ColdOrder): Promise<void> {
    if (this.runs.has(order.uuid)) return;
    if (order.work === 'freeze') await blockWrites(this.writerOf(order));
    if (order.work === 'archive') await blockOpening(this.writerOf(order));
  }

  async run(step: ColdStep, order: ColdOrder): Promise<ColdOutcome> {
    const [progress, controller] = [noProgress(), new AbortController()];
    const take = async (): Promise<ColdOutcome> => {
      if (this.isStopped) throw serverStopping();
      const job = { order, writer: this.writerOf(order), catalog: this.catalog, progress, signal: controller.signal };
      return { progress, restoredUntil: (await STEPS[step](job)) ?? undefined };
    };
    const outcome = take();
    this.runs.set(order.uuid, { progress, controller, ended: outcome.catch(() => undefined) });
    try {
      return await outcome;
    } catch (error) {
      if (this.isStopped) throw serverStopping();
      return { progress, failure: messageOf(error) };
    } finally {
      this.runs.delete(order.uuid);
    }
  }

  progressOf(uuid: string): ColdProgress | undefined {
    return this.runs.get(uuid)?.progress;
  }

  /** Resolves when the index's step, if it has one, has let go of its files and objects. */
  async abort(uuid: string, reason: ApiError): Promise<void> {
    const run = this.runs.get(uuid);
    run?.controller.abort(reason);
    await run?.ended;
  }

  /** It does not wait, since a step may be cut off anywhere. */
  stop(): void {
    this.isStopped = true;
    for (const { controller } of this.runs.values()) controller.abort(serverStopping());
  }

  private writerOf({ index, uuid }: ColdOrder): IndexWriter {
    const entry = this.catalog.byUuid(uuid);
    if (!entry) throw indexNotFound(index);
    return entry.writer;
  }
}
