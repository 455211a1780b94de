import type { FeatureHost } from '../backend/feature-host.ts';
import type { NodeState } from '../backend/node-state.ts';
import { uncancellable, type Channel } from '../runtime/threads/channel.ts';
import { serverStopping, spawnThread, type Thread } from '../runtime/threads/spawn.ts';
import { readSetting } from '../settings/settings.ts';
import { rulesOf } from './host-service.ts';
import type { IngestHostService, IngestThreadData, IngestThreadService, WriteRules } from './protocol.ts';

/** A parsed document takes many times its length. */
const MEMORY_PER_DOCUMENT_BYTE = 64;

/** The thread in which pipelines run. It starts when it is first needed, and again if it has died. */
export class IngestThread {
  private thread: Thread<IngestThreadService> | undefined;
  private sentState: NodeState | undefined;
  private isStopped = false;

  constructor(
    private readonly host: FeatureHost,
    private readonly service: Omit<IngestHostService, 'rulesOf'>,
  ) {}

  get hasStarted(): boolean {
    return this.thread !== undefined;
  }

  /** What is asked through this sees the pipelines and scripts as they are now. */
  get channel(): Channel<IngestThreadService> {
    if (this.isStopped) throw serverStopping();
    const { channel } = (this.thread ??= this.spawn());
    this.sendState(channel);
    return channel;
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.thread?.stop();
  }

  private sendState(channel: Channel<IngestThreadService>): void {
    const { state, ownPipelines } = this.host;
    if (state !== this.sentState)
      channel.notify('setState', { pipelines: state.pipelines, scripts: state.scripts, ownPipelines });
    this.sentState = state;
  }

  /** A gateway learns of the cluster's pipelines while it looks for the index. */
  private async rulesOf(index: string): Promise<WriteRules> {
    const target = await this.host.writeTargetOf(index);
    if (this.thread) this.sendState(this.thread.channel);
    return rulesOf(target);
  }

  private spawn(): Thread<IngestThreadService> {
    const { host } = this;
    const data: IngestThreadData = {
      maxDocumentBytes: readSetting(host.settings, 'node.memory') / MEMORY_PER_DOCUMENT_BYTE,
      maxBodyBytes: readSetting(host.settings, 'node.memory') / 4,
    };
    const service: IngestHostService = { ...this.service, rulesOf: (index) => uncancellable(this.rulesOf(index)) };
    const onDeath = (reason: Error): void => {
      host.log.error({ reason: reason.message }, 'the ingest thread will be replaced');
      this.thread = this.sentState = undefined;
    };
    return spawnThread({ name: 'ingest-thread', data, service, onDeath });
  }
}
