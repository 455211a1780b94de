import { setTimeout as sleep } from 'node:timers/promises';

/** The rate is looked at this often, so that a change is felt at once. */
const STEP_MILLIS = 50;

/** What a rate limit has cost somebody. */
export interface Pauses {
  pauses: number;
  pausedNanos: number;
}

/** Holds all that share it to one rate together, in the order of their asking. */
export class Pacer {
  private pacedUntil = 0;
  private lastTurn: Promise<unknown> = Promise.resolve();

  /** A rate of 0 is no limit. */
  constructor(private readonly bytesPerSecond: () => number) {}

  /** Resolves when so many more bytes may go. `onStep` is told of each part of them. */
  pace(bytes: number, tally: Pauses, signal: AbortSignal, onStep?: (bytes: number) => void): Promise<void> {
    const turn = this.lastTurn.then(async () => {
      for (let left = bytes; left > 0;) {
        signal.throwIfAborted();
        const perMilli = this.bytesPerSecond() / 1000 || Infinity;
        const [step, now] = [Math.min(left, Math.ceil(perMilli * STEP_MILLIS)), performance.now()];
        // A timer that comes late is made up for, and a long silence is not.
        this.pacedUntil = Math.max(this.pacedUntil, now - STEP_MILLIS) + step / perMilli;
        if (this.pacedUntil > now) {
          await sleep(this.pacedUntil - now);
          tally.pauses++;
          tally.pausedNanos += 1e6 * (performance.now() - now);
        }
        onStep?.(step);
        left -= step;
      }
    });
    this.lastTurn = turn.catch(() => undefined);
    return turn;
  }
}
