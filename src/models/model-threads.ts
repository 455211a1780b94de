import type { Logger } from '../common/log.ts';
import type { Running } from '../runtime/scheduler.ts';
import { abortable, type Channel } from '../runtime/threads/channel.ts';
import { serverStopping, spawnThread, type Thread } from '../runtime/threads/spawn.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import type { Chunking, Span } from './chunks.ts';
import type { Embedding, Input, Model, Purpose } from './model.ts';
import type { ModelOrder, ModelThreadData, ModelThreadService } from './protocol.ts';

/** Only the end of its thread gives a model's memory back. */
const IDLE_MILLIS = { query: 60 * 60_000, passage: 60_000 };

/** A thread that starts when it is needed, and ends when it has been idle. */
class Lane {
  private thread: Thread<ModelThreadService> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    private readonly data: ModelThreadData,
    private readonly idleMillis: number,
    private readonly log: Logger,
  ) {}

  get channel(): Channel<ModelThreadService> {
    if (this.isClosed) throw serverStopping();
    this.timer = this.timer?.refresh() ?? setTimeout(() => this.stopIfIdle(), this.idleMillis).unref();
    const onDeath = (reason: Error): void => {
      this.log.error({ reason: reason.message }, 'a model thread will be replaced');
      this.thread = undefined;
    };
    return (this.thread ??= spawnThread({ name: 'model-thread', data: this.data, service: {}, onDeath })).channel;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    await this.thread?.stop();
  }

  private stopIfIdle(): void {
    if (this.thread?.channel.load) return void this.timer?.refresh();
    void this.thread?.stop();
    this.thread = undefined;
  }
}

/** Runs the models on this machine. Queries have a thread of their own, so that they never wait for a load. */
export class ModelThreads {
  private readonly lanes: Readonly<Record<Purpose, Lane>>;

  constructor(settings: Settings, log: Logger) {
    this.lanes = {
      query: new Lane({ cores: 1, isBackground: false }, IDLE_MILLIS.query, log),
      passage: new Lane({ cores: readSetting(settings, 'ml.threads'), isBackground: true }, IDLE_MILLIS.passage, log),
    };
  }

  modelOf({ id, revision, text, image }: ModelOrder): Model {
    const model = { id, revision, text, image };
    return {
      id,
      revision,
      takesText: text !== undefined,
      takesImages: image !== undefined,
      embed: (input, purpose) => this.embed(model, input, purpose),
      split: (text, chunking) => this.split(text, chunking, model),
    };
  }

  split(text: string, chunking: Chunking, model?: ModelOrder): Running<Span[]> {
    return this.lanes.passage.channel.request('split', { model, text, chunking });
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.lanes).map((lane) => lane.close()));
  }

  private embed(model: ModelOrder, input: Input, purpose: Purpose): Running<Embedding> {
    const lane = this.lanes[purpose];
    if (typeof input === 'string') return lane.channel.request('embed', { model, input, purpose });
    return abortable(async (signal) => {
      // Its libraries would be unloaded with the first thread that ends, unless this one holds them.
      await import('sharp');
      signal.throwIfAborted();
      const running = lane.channel.request('embed', { model, input: new Uint8Array(input), purpose });
      signal.addEventListener('abort', () => running.cancel(signal.reason as Error));
      return running.result;
    });
  }
}
