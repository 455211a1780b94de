import { getHeapStatistics } from 'node:v8';
import type { Backend, Call, Reply } from '../backend/backend.ts';
import { settingsInForce } from '../backend/cluster-settings.ts';
import type { BackgroundJob, FeatureHost, StateEntry, WriteTarget } from '../backend/feature-host.ts';
import type { GuardHost, Heap, UserEdit } from '../backend/guard-host.ts';
import { Indices } from '../backend/indices.ts';
import { NodeReports } from '../backend/node-reports.ts';
import { EMPTY_STATE, type NodeState } from '../backend/node-state.ts';
import type { SegmentCopies } from '../backend/segment-copies.ts';
import { ApiError, messageOf, StartupError } from '../common/errors.ts';
import type { Logger } from '../common/log.ts';
import { Slots } from '../common/slots.ts';
import { createGraphTable } from '../index/nearest/graph-memory.ts';
import type { JsonObject } from '../json/value.ts';
import { packBody } from '../request/bodies.ts';
import { Params } from '../request/params.ts';
import { createJobBoard } from '../runtime/job-board.ts';
import { bytesDrawnFrom, createMemoryPool } from '../runtime/memory.ts';
import type { Running } from '../runtime/scheduler.ts';
import type { Channel } from '../runtime/threads/channel.ts';
import { serverStopping, spawnThread, type Thread } from '../runtime/threads/spawn.ts';
import type { DocumentAddress } from '../search/plan/plan.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { createPageCache, PageCache } from '../store/page-cache.ts';
import type { EngineParts } from './actions/engine-parts.ts';
import { MAIN_ACTIONS } from './actions/main-actions.ts';
import { DataFolders } from './allocation/data-folders.ts';
import { planCaches } from './cold/cache-plan.ts';
import { ColdClient } from './cold/cold-client.ts';
import { ColdCounters } from './cold/counters.ts';
import { engineTier } from './cold/engine-tier.ts';
import { Rates } from './cold/rates.ts';
import { openDataFolder, type DataFolder } from './data-folder.ts';
import { engineCopies } from './following/engine-copies.ts';
import { Offers } from './following/offers.ts';
import { HeldViews } from './held-views.ts';
import { memorySharesOf } from './memory-shares.ts';
import { Names } from './names/names.ts';
import { selectIndices, TO_SEARCH } from './names/resolve.ts';
import {
  foreseeWriteTarget,
  hasSemanticText,
  mappingOf,
  templatesHaveSemanticText,
  namesPipeline,
  templatesNamePipelines,
} from './names/write-targets.ts';
import {
  Counter,
  WRITE_THREAD,
  type IndexView,
  type SharedState,
  type WriteThreadClient,
  type WriteThreadService,
} from './protocol.ts';
import { SearchPool } from './search-pool.ts';
import { Views } from './views.ts';

export async function openEngine(settings: Settings, log: Logger): Promise<Backend & FeatureHost & GuardHost> {
  // Settings that contradict each other are refused before anything is opened.
  planCaches(settings);
  new DataFolders(settings);
  const engine = new Engine(settings, await openDataFolder(readSetting(settings, 'path.data')), log);
  try {
    await engine.opened;
    return engine;
  } catch (error) {
    await engine.close().catch(() => undefined);
    throw new StartupError(`Cannot open the data folder ${engine.folder.path}: ${messageOf(error)}`);
  }
}

/**
 * The built-in engine as the main thread sees it. It answers what the published views can tell, hands searches to the
 * search threads and everything else to the write thread, and never looks into a body.
 */
class Engine implements Backend, FeatureHost, GuardHost, EngineParts {
  state = EMPTY_STATE;
  settings: Settings;
  readonly views: Views;
  readonly searchPool: SearchPool;
  readonly scrolls: EngineParts['scrolls'];
  readonly pointsInTime: EngineParts['pointsInTime'];
  /** Settles when the write thread has opened the indices. */
  opened!: Promise<void>;
  readonly reports = new NodeReports();
  readonly shared: SharedState;
  readonly cache: PageCache;
  readonly cold = engineTier(() => this.writeChannel());
  readonly copies: SegmentCopies = engineCopies(this, () => this.writeChannel());
  readonly offers: Offers;
  readonly coldClient: ColdClient = new ColdClient(this);
  readonly coldRates: Rates = new Rates(this, new Indices(this));
  private knownNames: Names<IndexView> | undefined;
  private readonly indicesWithPipelines = new Set<string>();
  private readonly semanticIndices = new Set<string>();
  readonly taskIndex = '.tasks';
  writeThread: Thread<WriteThreadService> | undefined;
  /** Whether the views are a living write thread's. A new one removes files that a dead one's views name. */
  private isOpen = false;
  private isClosed = false;
  private readonly stateListeners: (() => void)[] = [];
  private readonly userEdits = new Slots(() => 1);

  constructor(
    readonly startSettings: Settings,
    readonly folder: DataFolder,
    readonly log: Logger,
  ) {
    const settings = (this.settings = startSettings);
    const shares = memorySharesOf(settings);
    const mainThread = 1 + readSetting(settings, 'thread_pool.search.size');
    this.shared = {
      nodeId: folder.uuid,
      settings: { ...settings, 'path.data': folder.path },
      cache: createPageCache(shares.pageCache, mainThread + 1),
      queryMemory: createMemoryPool('request', shares.queries, mainThread, shares.queries / 16),
      jobBoard: createJobBoard(mainThread),
      graphTable: createGraphTable(),
      counters: new Int32Array(new SharedArrayBuffer(4 * Counter.Count)),
      coldCounters: new ColdCounters().shared,
    };
    this.cache = new PageCache(this.shared.cache, mainThread);
    this.views = new Views({
      onAdded: (view) => {
        this.searchPool.addView(view);
        if (view.frozenAt) this.coldClient.rulesChanged();
      },
      onDropped: ({ id, frozenAt }) => {
        if (frozenAt) this.coldClient.rulesChanged();
        this.searchPool.dropView(id);
        this.writeThread?.channel.notify('releaseView', id);
      },
    });
    this.scrolls = new HeldViews('scroll', this, this.views);
    this.pointsInTime = new HeldViews('point in time', this, this.views);
    this.offers = new Offers(this);
    this.startWriteThread();
    const releasePins = (thread: number): void => this.cache.releaseThread(thread);
    const lookUp = (address: DocumentAddress): Promise<string | undefined> => this.lookUp(address);
    this.searchPool = new SearchPool({
      shared: this.shared,
      views: this.views,
      log,
      settings: () => this.settings,
      releasePins,
      lookUp,
      readCold: (order) => this.coldClient.read(order),
    });
  }

  async execute(call: Call): Promise<Reply> {
    const action = MAIN_ACTIONS[call.action];
    if (action) {
      if (!this.isOpen) await this.openWriteThread();
      return action(call, this);
    }
    const body = packBody(await call.readBody());
    const { channel } = await this.openWriteThread();
    return channel.request('execute', { action: call.action, params: call.params, url: call.url, body }).result;
  }

  get nodeId(): string {
    return this.folder.uuid;
  }

  async store(entry: StateEntry): Promise<void> {
    const { channel } = await this.openWriteThread();
    await channel.request('store', entry).result;
  }

  /** There is no other server, so it is called just once. */
  runInBackground(job: BackgroundJob): void {
    job
      .run(() => !this.isClosed)
      .catch((error: unknown) =>
        this.log.error({ job: job.name, reason: messageOf(error) }, 'a background job failed'),
      );
  }

  loadState(): undefined {
    return undefined;
  }

  onStateChange(listener: () => void): void {
    this.stateListeners.push(listener);
  }

  editUser(name: string, edit: UserEdit): Promise<void> {
    return this.userEdits.run(() => this.store({ collection: 'users', name, text: edit(this.state.users) }));
  }

  heap(): Heap {
    const used = getHeapStatistics().used_heap_size + bytesDrawnFrom(this.shared.queryMemory);
    return { used, max: memorySharesOf(this.settings).heap };
  }

  outage(): string | undefined {
    return this.isOpen ? undefined : 'the indices are being recovered';
  }

  get names(): Names<IndexView> {
    return (this.knownNames ??= new Names(this.state, this.views.current));
  }

  writeTargetOf(name: string): WriteTarget {
    return foreseeWriteTarget(name, this.names);
  }

  hasIndexPipelines(): boolean {
    return this.indicesWithPipelines.size > 0 || templatesNamePipelines(this.state);
  }

  hasSemanticFields(): boolean {
    return this.semanticIndices.size > 0 || templatesHaveSemanticText(this.state);
  }

  async mappingsOf(params: Call['params']): Promise<Map<string, JsonObject>> {
    if (!this.isOpen) await this.openWriteThread();
    const { indices } = selectIndices(new Params(params, ''), this.names, TO_SEARCH);
    return new Map(indices.map(({ metadata }) => [metadata.name, mappingOf(metadata)]));
  }

  async reportDamage(error: ApiError): Promise<void> {
    await this.writeThread?.channel.request('reportDamage', error.toData()).result;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.coldRates.stop();
    try {
      await this.writeThread?.channel.request('close', undefined).result;
    } finally {
      await Promise.all([this.searchPool.close(), this.coldClient.close(), this.writeThread?.stop()]);
      this.folder.unlock();
    }
  }

  private publish(view: IndexView): void {
    const { name, uuid, settings } = view.metadata;
    if (this.views.current.get(name)?.metadata.uuid !== uuid) this.knownNames = undefined;
    if (namesPipeline(settings)) this.indicesWithPipelines.add(name);
    else this.indicesWithPipelines.delete(name);
    if (hasSemanticText(view.metadata)) this.semanticIndices.add(name);
    else this.semanticIndices.delete(name);
    this.views.publish(view);
  }

  private remove(name: string): void {
    this.knownNames = undefined;
    this.indicesWithPipelines.delete(name);
    this.semanticIndices.delete(name);
    this.views.remove(name);
  }

  private publishState(state: NodeState): void {
    this.state = state;
    this.settings = settingsInForce(this.startSettings, state);
    this.knownNames = undefined;
    this.searchPool.setState(state);
    this.views.tellWatchers();
    for (const listener of this.stateListeners) listener();
  }

  /** Splitting an `_msearch` parses its searches and runs none. */
  private checkQuery(text: string): Running<unknown> {
    const body = packBody(Buffer.from(`{}\n{"query":${text}}\n`));
    return this.searchPool.split({ action: 'search', params: {}, url: '', body });
  }

  private async lookUp({ index, id, routing }: DocumentAddress): Promise<string | undefined> {
    const { channel } = await this.openWriteThread();
    const params = { index, id, ...(routing !== undefined && { routing }) };
    try {
      const { body } = await channel.request('execute', { action: 'getSource', params, url: '', body: '' }).result;
      return Buffer.from(body).toString();
    } catch (error) {
      if (ApiError.from(error).type === 'resource_not_found_exception') return undefined;
      throw error;
    }
  }

  private async writeChannel(): Promise<Channel<WriteThreadService>> {
    return (await this.openWriteThread()).channel;
  }

  private async openWriteThread(): Promise<Thread<WriteThreadService>> {
    if (this.isClosed) throw serverStopping();
    const thread = this.writeThread ?? this.startWriteThread();
    await this.opened;
    return thread;
  }

  /** A new write thread recovers from the logs, just as after a crash of the process. */
  private startWriteThread(): Thread<WriteThreadService> {
    const outdated = [...this.views.current];
    const service: WriteThreadClient = {
      publish: (view) => this.publish(view),
      remove: (name) => this.remove(name),
      publishState: (state) => this.publishState(state),
      checkQuery: (text) => this.checkQuery(text),
      readCold: (order) => this.coldClient.read(order),
      log: ({ level, fields, message }) => this.log[level](fields, message),
    };
    const thread = spawnThread<WriteThreadService>({
      name: 'write-thread',
      data: { ...this.shared, thread: WRITE_THREAD },
      service,
      onDeath: ({ message: reason }) => {
        this.log.error({ reason }, 'the write thread died and will be replaced');
        this.cache.releaseThread(WRITE_THREAD);
        Atomics.store(this.shared.queryMemory.grantsByThread, WRITE_THREAD, 0);
        this.writeThread = undefined;
        this.scrolls.closeAll();
        this.pointsInTime.closeAll();
        // One that dies while it opens is not replaced until a call needs it, or it would be for ever.
        if (this.isOpen && !this.isClosed) this.startWriteThread();
        this.isOpen = false;
      },
    });
    this.opened = thread.channel.request('open', undefined).result.then(() => {
      // What has not been published again was being deleted when the last thread died.
      for (const [name, view] of outdated) if (this.views.current.get(name) === view) this.remove(name);
      this.isOpen = true;
    });
    this.opened.catch(() => undefined);
    return (this.writeThread = thread);
  }
}
