import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Call, Reply } from '../../backend/backend.ts';
import type { Heap } from '../../backend/guard-host.ts';
import { ApiError } from '../../common/errors.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';

const LARGEST_UNHELD = 64 * 1024;
/** What a body of unknown length is taken to be. */
const USUAL_BYTES = 1024 ** 2;
const STEP_MILLIS = 50;
const NUDGE_MILLIS = 1000;

interface Held {
  readonly bytes: number;
  /** The most that large bodies may take before the server refuses them. */
  readonly budget: number;
  readonly since: number;
  release(): void;
  drop(): void;
}

/** Holds large requests while memory is short. Nobody reads a held body, so its sender comes to a halt. */
export class Holding {
  /** Oldest first. */
  readonly held = new Set<Held>();
  private settings: Settings = {};
  private isEnabled = false;
  private bytesInFlight = 0;
  private timer: NodeJS.Timeout | undefined;
  private nudgedAt = 0;

  constructor(private readonly heap: () => Heap) {}

  configure(settings: Settings): void {
    this.settings = settings;
    this.isEnabled = readSetting(settings, 'flowcontrol.memory.enabled');
    if (this.held.size > 0) this.step();
  }

  appliesTo({ headers }: Call): boolean {
    return (
      this.isEnabled &&
      (headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > LARGEST_UNHELD)
    );
  }

  /** Runs the call once there is room for its body. */
  async run(call: Call, disconnect: () => void, next: () => Promise<Reply>): Promise<Reply> {
    const bytes = Number(call.headers['content-length'] ?? USUAL_BYTES);
    const budget = call.listener?.bodies.largeLimit ?? Infinity;
    if (this.held.size === 0 && this.hasRoom(bytes, budget, this.heap())) this.bytesInFlight += bytes;
    else await this.hold(call, bytes, budget, disconnect);
    try {
      return await next();
    } finally {
      this.bytesInFlight -= bytes;
    }
  }

  private hold(call: Call, bytes: number, budget: number, disconnect: () => void): Promise<void> {
    this.timer ??= setInterval(() => this.step(), STEP_MILLIS).unref();
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.held.delete(request);
        reject(new ApiError('rejected_execution_exception', 'the request was held for lack of memory, and not run'));
      };
      const request: Held = {
        bytes,
        budget,
        since: performance.now(),
        release: () => {
          this.held.delete(request);
          this.bytesInFlight += bytes;
          resolve();
        },
        drop() {
          disconnect();
          leave();
        },
      };
      this.held.add(request);
      call.onAbandoned(leave);
    });
  }

  /** A body that would never fit goes alone. */
  private hasRoom(bytes: number, budget: number, { used, max }: Heap): boolean {
    const free = readSetting(this.settings, 'flowcontrol.memory.heap_limit') * max - used;
    if (this.bytesInFlight === 0) return free > 0;
    const wanted = this.bytesInFlight + bytes;
    return wanted <= budget && this.costOf(wanted) <= free;
  }

  private costOf(bytes: number): number {
    return bytes * readSetting(this.settings, 'flowcontrol.holding.in_flight_factor');
  }

  private step(): void {
    const { settings } = this;
    const [heap, now] = [this.heap(), performance.now()];
    const strategy = readSetting(settings, 'flowcontrol.holding.max_strategy');
    let allowance = readSetting(settings, 'flowcontrol.memory.once_free_max') * heap.max;
    for (const request of this.held) {
      const isOverdue = strategy !== 'keep' && now - request.since >= readSetting(settings, 'flowcontrol.holding.max');
      const fits = allowance > 0 && this.hasRoom(request.bytes, request.budget, heap);
      if (!this.isEnabled || fits || (isOverdue && strategy === 'soft')) request.release();
      else if (isOverdue) request.drop();
      else break;
      allowance -= this.costOf(request.bytes);
    }
    if (this.held.size === 0) {
      clearInterval(this.timer);
      this.timer = undefined;
    } else if (this.bytesInFlight === 0 && now - this.nudgedAt >= NUDGE_MILLIS) {
      this.nudgedAt = now;
      if (readSetting(settings, 'flowcontrol.memory.nudges_gc')) collectGarbage();
    }
  }
}

let collector: (() => void) | undefined;

/** V8 gives this function only to contexts that are made while the flag is set. */
function collectGarbage(): void {
  if (!collector) {
    setFlagsFromString('--expose-gc');
    collector = runInNewContext('gc') as () => void;
  }
  collector();
}
