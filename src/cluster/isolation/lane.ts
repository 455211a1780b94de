import type { Call } from '../../backend/backend.ts';
import { ApiError } from '../../common/errors.ts';

const MOST_WAITING = 1000;

/** Lets so many searches run at once, and has the others wait in order. */
export class Lane {
  running = 0;
  readonly waiting = new Set<() => void>();

  constructor(private readonly width: () => number) {}

  tryEnter(): boolean {
    if (this.running >= this.width()) return false;
    this.running++;
    return true;
  }

  async enter(call: Call): Promise<void> {
    if (this.waiting.size === 0 && this.tryEnter()) return;
    if (this.waiting.size >= MOST_WAITING)
      throw new ApiError(
        'rejected_execution_exception',
        `[${MOST_WAITING}] searches are waiting: see [search.isolator.heavy.limit]`,
      );
    return new Promise((resolve, reject) => {
      this.waiting.add(resolve);
      call.onAbandoned((reason = new ApiError('task_cancelled_exception', 'the client went away')) => {
        this.waiting.delete(resolve);
        reject(reason);
      });
    });
  }

  leave(): void {
    this.running--;
    this.admit();
  }

  admit(): void {
    for (const resolve of this.waiting) {
      if (!this.tryEnter()) return;
      this.waiting.delete(resolve);
      resolve();
    }
  }
}
