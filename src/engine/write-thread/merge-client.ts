import type { MergeOrder, MergeResult } from '../../index/merge/merge-jobs.ts';
import type { Running } from '../../runtime/scheduler.ts';
import { spawnThread, type Thread } from '../../runtime/threads/spawn.ts';
import type { MergeThreadService } from '../protocol.ts';

/** Ending the thread is the one sure way to give its memory back to the system. */
const IDLE_MILLIS = 3000;

/** Runs merges and graph builds on a thread that exists only while there is such work. */
export class MergeClient {
  private thread: Thread<MergeThreadService> | undefined;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(private readonly memoryLimit: number) {}

  run(order: MergeOrder): Running<MergeResult> {
    clearTimeout(this.idleTimer);
    const { channel } = (this.thread ??= spawnThread<MergeThreadService>({
      name: 'merge-thread',
      data: { memoryLimit: this.memoryLimit },
      service: {},
      onDeath: () => (this.thread = undefined),
    }));
    const running = channel.request('run', order);
    const finish = (): void => {
      if (this.thread?.channel.load !== 0) return;
      clearTimeout(this.idleTimer);
      this.idleTimer = setTimeout(() => void this.stop(), IDLE_MILLIS);
    };
    running.result.then(finish, finish);
    return running;
  }

  async stop(): Promise<void> {
    const { thread } = this;
    clearTimeout(this.idleTimer);
    this.thread = undefined;
    await thread?.stop();
  }
}
