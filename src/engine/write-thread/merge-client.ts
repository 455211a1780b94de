import type { Running } from '../../runtime/scheduler.ts';
import { spawnThread, type Thread } from '../../runtime/threads/spawn.ts';
import type { MergeThreadService } from '../protocol.ts';

/** Ending the thread is the one sure way to give its memory back to the system. */
const IDLE_MILLIS = 3000;

/** Runs merges, graph builds and training on a thread that exists only while there is such work. */
export class MergeClient {
  private thread: Thread<MergeThreadService> | undefined;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(private readonly memoryLimit: number) {}

  request<Name extends keyof MergeThreadService>(
    method: Name,
    order: Parameters<MergeThreadService[Name]>[0],
  ): ReturnType<MergeThreadService[Name]> {
    clearTimeout(this.idleTimer);
    const { channel } = (this.thread ??= spawnThread<MergeThreadService>({
      name: 'merge-thread',
      data: { memoryLimit: this.memoryLimit },
      service: {},
      onDeath: () => (this.thread = undefined),
    }));
    const running = channel.request(method, order as never);
    const finish = (): void => {
      if (this.thread?.channel.load !== 0) return;
      clearTimeout(this.idleTimer);
      this.idleTimer = setTimeout(() => void this.stop(), IDLE_MILLIS);
    };
    (running as Running<unknown>).result.then(finish, finish);
    return running;
  }

  async stop(): Promise<void> {
    const { thread } = this;
    clearTimeout(this.idleTimer);
    this.thread = undefined;
    await thread?.stop();
  }
}
