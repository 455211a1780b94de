import type { FeatureHost } from '../../backend/feature-host.ts';
import type { Channel } from '../../runtime/threads/channel.ts';
import { serverStopping, spawnThread, type Thread } from '../../runtime/threads/spawn.ts';
import { readSetting } from '../../settings/settings.ts';
import type { TaskThreadService } from './plan.ts';

export interface TaskThreadData {
  readonly memoryLimit: number;
}

const IDLE_MILLIS = 30_000;

/** The thread keeps nothing between requests, so it runs only while it is in use, and a dead one is just replaced. */
export class TaskThread {
  private thread: Thread<TaskThreadService> | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(private readonly host: FeatureHost) {}

  get channel(): Channel<TaskThreadService> {
    if (this.isClosed) throw serverStopping();
    this.idleTimer = this.idleTimer?.refresh() ?? setTimeout(() => this.stopIfIdle(), IDLE_MILLIS).unref();
    return (this.thread ??= this.spawn()).channel;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.idleTimer);
    await this.thread?.stop();
  }

  private stopIfIdle(): void {
    if (this.thread?.channel.load) this.idleTimer?.refresh();
    else {
      void this.thread?.stop();
      this.thread = undefined;
    }
  }

  private spawn(): Thread<TaskThreadService> {
    const { settings, log } = this.host;
    const data: TaskThreadData = { memoryLimit: readSetting(settings, 'node.memory') / 4 };
    return spawnThread({
      name: 'task-thread',
      data,
      service: {},
      onDeath: ({ message: reason }) => {
        log.error({ reason }, 'the task thread died and will be replaced');
        this.thread = undefined;
      },
    });
  }
}
