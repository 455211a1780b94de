import type { FeatureHost } from '../backend/feature-host.ts';
import type { NodeState } from '../backend/node-state.ts';
import { NO_PIPELINE } from '../request/write-operation.ts';
import { uncancellable, type Channel } from '../runtime/threads/channel.ts';
import { serverStopping, spawnThread, type Thread } from '../runtime/threads/spawn.ts';
import { readSetting } from '../settings/settings.ts';
import type { IndexPipelines, IngestHostService, IngestThreadData, IngestThreadService } from './protocol.ts';

/** A parsed document takes many times its length. */
const MEMORY_PER_DOCUMENT_BYTE = 64;

/** The thread in which pipelines run. It starts when it is first needed, and again if it has died. */
export class IngestThread {
  private thread: Thread<IngestThreadService> | undefined;
  private sentState: NodeState | undefined;
  private isStopped = false;

  constructor(private readonly host: FeatureHost) {}

  get hasStarted(): boolean {
    return this.thread !== undefined;
  }

  /** What is asked through this sees the pipelines and scripts as they are now. */
  get channel(): Channel<IngestThreadService> {
    if (this.isStopped) throw serverStopping();
    const { channel } = (this.thread ??= this.spawn());
    const { state } = this.host;
    if (state !== this.sentState) channel.notify('setState', { pipelines: state.pipelines, scripts: state.scripts });
    this.sentState = state;
    return channel;
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.thread?.stop();
  }

  private spawn(): Thread<IngestThreadService> {
    const { host } = this;
    const data: IngestThreadData = {
      maxDocumentBytes: readSetting(host.settings, 'node.memory') / MEMORY_PER_DOCUMENT_BYTE,
      maxBodyBytes: readSetting(host.settings, 'node.memory') / 4,
    };
    const service: IngestHostService = {
      pipelinesOf: (index) => uncancellable(Promise.resolve(pipelinesOf(host, index))),
    };
    const onDeath = (reason: Error): void => {
      host.log.error({ reason: reason.message }, 'the ingest thread will be replaced');
      this.thread = this.sentState = undefined;
    };
    return spawnThread({ name: 'ingest-thread', data, service, onDeath });
  }
}

export function hasPipelines(host: FeatureHost, index: string): boolean {
  return host.hasIndexPipelines() && Object.values(pipelinesOf(host, index)).some((id) => id !== undefined);
}

function pipelinesOf(host: FeatureHost, index: string): IndexPipelines {
  const { settings } = host.writeTargetOf(index);
  const named = (id: string): string | undefined => (id === NO_PIPELINE ? undefined : id);
  return {
    defaultPipeline: named(readSetting(settings, 'index.default_pipeline')),
    finalPipeline: named(readSetting(settings, 'index.final_pipeline')),
  };
}
