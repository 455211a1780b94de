import { createHash } from 'node:crypto';
import type { NodeState } from '../backend/node-state.ts';
import { ApiError, illegalArgument } from '../common/errors.ts';
import type { Logger } from '../common/log.ts';
import { Recent } from '../common/recent.ts';
import type { Running } from '../runtime/scheduler.ts';
import { uncancellable } from '../runtime/threads/channel.ts';
import { serverStopping } from '../runtime/threads/spawn.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { endpointsOf, type Endpoint } from './endpoints.ts';
import { ModelStore, type InstalledModel } from './files/model-store.ts';
import { ModelThreads } from './model-threads.ts';
import type { Embedding, Input, Model, Purpose } from './model.ts';
import { QueryCache } from './query-cache.ts';
import { RemoteModel } from './remote/remote-model.ts';

export const DEFAULT_HUB_MODEL = 'Xenova/all-MiniLM-L6-v2';
export const HOW_TO_GET_A_MODEL = `install one on the server's machine with "ballast model add ${DEFAULT_HUB_MODEL}", or from a folder or archive with "ballast model add PATH"`;

const MOST_REMOTE_MODELS = 256;

export class Usage {
  inferences = 0;
  failures = 0;
  cacheHits = 0;
  cacheMisses = 0;
}

/** All models that requests can name: the `_inference` endpoints, and then those that are installed. */
export class Models {
  readonly store: ModelStore;
  private readonly threads: ModelThreads;
  private readonly cache: QueryCache;
  private readonly remote = new Recent<string, RemoteModel>(MOST_REMOTE_MODELS);
  private readonly usages = new Map<string, Usage>();
  private readonly stopping = new AbortController();

  constructor(
    private readonly state: () => NodeState,
    settings: Settings,
    log: Logger,
  ) {
    this.store = new ModelStore(settings);
    this.threads = new ModelThreads(settings, log);
    this.cache = new QueryCache(
      readSetting(settings, 'ml.query_cache.size'),
      readSetting(settings, 'ml.query_cache.max_age'),
    );
  }

  find(id: string): Model {
    const endpoint = this.endpoint(id);
    return endpoint ? this.modelBehind(id, endpoint) : this.installed(id);
  }

  endpoint(id: string): Endpoint | undefined {
    return endpointsOf(this.state()).get(id);
  }

  remoteIds(): string[] {
    return [...endpointsOf(this.state())].flatMap(([id, { provider }]) => (provider ? [id] : []));
  }

  defaultForText(): Model {
    const found = this.store.defaultForText();
    if (found) return this.run(found);
    throw new ApiError('resource_not_found_exception', `no text model is installed: ${HOW_TO_GET_A_MODEL}`);
  }

  modelBehind(id: string, { modelId, provider }: Pick<Endpoint, 'modelId' | 'provider'>): Model {
    if (!provider) return this.installed(modelId as string);
    const revision = createHash('sha256')
      .update(JSON.stringify([id, provider]))
      .digest('base64url');
    const split: Model['split'] = (text, chunking) => this.threads.split(text, chunking);
    const model = this.remote.get(revision) ?? new RemoteModel(id, revision, provider, split, this.stopping.signal);
    this.remote.set(revision, model);
    return model;
  }

  /** Counts the call, and keeps the embeddings of queries. */
  embed(model: Model, input: Input, purpose: Purpose): Running<Embedding> {
    const usage = this.usageOf(model.id);
    const key = purpose === 'query' && typeof input === 'string' ? `${model.revision} ${input}` : undefined;
    const cached = key === undefined ? undefined : this.cache.get(key);
    if (key !== undefined) usage[cached ? 'cacheHits' : 'cacheMisses']++;
    if (cached) return uncancellable(Promise.resolve(cached));
    const running = model.embed(input, purpose);
    running.result.then(
      (embedding) => {
        usage.inferences++;
        if (key !== undefined) this.cache.set(key, embedding);
      },
      () => usage.failures++,
    );
    return running;
  }

  async dimensionsOf(id: string): Promise<number> {
    const known = (this.endpoint(id) ?? this.store.find(id))?.dimensions;
    return known ?? (await this.find(id).embed('a', 'query').result).vector.length;
  }

  usageOf(id: string): Usage {
    const usage = this.usages.get(id) ?? new Usage();
    this.usages.set(id, usage);
    return usage;
  }

  close(): Promise<void> {
    this.stopping.abort(serverStopping());
    return this.threads.close();
  }

  private installed(id: string): Model {
    const found = this.store.find(id);
    if (found) return this.run(found);
    const ids = [...this.store.list().map((model) => model.id), ...endpointsOf(this.state()).keys()];
    const advice =
      ids.length > 0 ? `there are [${ids.join(', ')}], and "ballast model add" installs others` : HOW_TO_GET_A_MODEL;
    throw new ApiError('resource_not_found_exception', `Could not find trained model [${id}]: ${advice}`);
  }

  private run({ id, installedAt, text, image, problem }: InstalledModel): Model {
    if (problem !== undefined) throw illegalArgument(`the model [${id}] cannot be run: ${problem}`);
    return this.threads.modelOf({ id, revision: `${id}@${installedAt}`, text, image });
  }
}
