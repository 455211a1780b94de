import { setTimeout as sleep } from 'node:timers/promises';
import type { Call, Reply } from '../../backend/backend.ts';
import { ApiError } from '../../common/errors.ts';
import { Recent } from '../../common/recent.ts';
import type { JsonOutput } from '../../json/value.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import type { GatewayParts } from '../gateway-parts.ts';
import { Attempt } from './attempt.ts';
import type { ClusterLoad } from './cluster-load.ts';
import { refuseEmptyBuckets } from './empty-buckets.ts';
import { Lane } from './lane.ts';
import { shapeOf } from './shapes.ts';
import { TaskFollower } from './task-follower.ts';

type Parts = Pick<GatewayParts, 'id' | 'upstream' | 'indices'>;

const MOST_SHAPES = 10_000;
/** OpenSearch remembers the ids that it has seen, so they come round again. */
const TAG_COUNT = 4096;
/** A cluster whose heap is full of garbage refuses everything until it next collects, which requests bring about. */
const RETRY_MILLIS = 100;
const MOST_RETRIES = 200;
const BARRED_MILLIS = 60_000;

/**
 * A cluster cannot put searches second, and is slow to stop them, so the heavy ones wait here for their turn.
 * A search that might be heavy has a lane of its own until its shape is known.
 */
export class RemoteSearches {
  private readonly verdicts = new Recent<string, 'light' | 'heavy'>(MOST_SHAPES);
  /** The shapes that have filled the heap, and until when they are refused for it. */
  private readonly barred = new Recent<string, number>(MOST_SHAPES);
  private readonly heavy: Lane;
  private readonly trial: Lane;
  private readonly follower: TaskFollower;
  private tags = 0;

  constructor(
    private readonly gateway: Parts,
    private readonly settings: () => Settings,
    private readonly load: ClusterLoad,
    private readonly send: (call: Call) => Promise<Reply>,
  ) {
    const width = (): number => {
      if (!readSetting(settings(), 'search.isolator.enabled')) return Infinity;
      return readSetting(settings(), 'search.isolator.heavy.limit') ?? Math.max(load.processors.value >> 1, 1);
    };
    [this.heavy, this.trial] = [new Lane(width), new Lane(width)];
    this.follower = new TaskFollower(gateway.upstream, () => readSetting(settings(), 'search.isolator.heavy.time'));
  }

  async run(call: Call): Promise<Reply> {
    const body = await call.readBody();
    const shape = readSetting(this.settings(), 'search.isolator.enabled') ? shapeOf(call, body) : undefined;
    while (shape !== undefined && this.verdicts.get(shape) !== 'light') {
      if (this.isBarred(shape)) throw filledHeap();
      const reply = await this.runInLane(call, body, shape);
      if (reply) return reply;
    }
    if (shape !== undefined) await refuseEmptyBuckets(call, body, this.gateway);
    return this.runAtOnce(call, body, shape);
  }

  /** The lanes may have become wider. */
  admit(): void {
    for (const lane of [this.heavy, this.trial]) lane.admit();
  }

  status(): JsonOutput {
    const describe = ({ running, waiting }: Lane): JsonOutput => ({ running, waiting: waiting.size });
    return { heavy: describe(this.heavy), trial: describe(this.trial) };
  }

  private async runAtOnce(call: Call, body: Buffer, shape: string | undefined): Promise<Reply> {
    const attempt = this.start(call, body);
    if (shape !== undefined) attempt.onHeavy = () => this.verdicts.set(shape, 'heavy');
    try {
      return await this.persist(attempt, shape === undefined && call.action !== 'scroll');
    } finally {
      this.follower.remove(attempt, () => {});
    }
  }

  /** Sends a search again while it finds the heap filled by others. One that may have filled it must not have begun. */
  private async persist(attempt: Attempt, isSmall: boolean): Promise<Reply> {
    const sign = isSmall ? '[parent] Data too large' : '[parent] Data too large, data for [<http_request>]';
    for (let retries = 0; ; retries++) {
      const reply = await this.send(attempt);
      const isHeapFull = reply.status === 429 && Buffer.isBuffer(reply.body) && reply.body.includes(sign);
      if (!isHeapFull || attempt.isHeavy || retries === MOST_RETRIES) return reply;
      await sleep(RETRY_MILLIS);
    }
  }

  /** Undefined if it belongs in another lane after all. */
  private async runInLane(call: Call, body: Buffer, shape: string): Promise<Reply | undefined> {
    const { verdicts, heavy, trial } = this;
    const verdict = verdicts.get(shape);
    let lane = verdict ? heavy : trial;
    await lane.enter(call);
    if (verdicts.get(shape) !== verdict || this.isBarred(shape)) return void lane.leave();
    const attempt = this.start(call, body);
    let [isSetAside, wasStopped] = [false, false];
    attempt.onHeavy = () => {
      verdicts.set(shape, 'heavy');
      if (lane === heavy) return;
      if (heavy.tryEnter()) {
        lane = heavy;
        trial.leave();
      } else {
        isSetAside = true;
        attempt.abort();
      }
    };
    try {
      await refuseEmptyBuckets(attempt, body, this.gateway);
      const reply = await this.persist(attempt, false);
      wasStopped = reply.status === 429;
      if (reply.status === 429 || reply.status === 503) verdicts.set(shape, 'heavy');
      else if (reply.status === 200 && !attempt.isHeavy) verdicts.set(shape, 'light');
      return reply;
    } catch (error) {
      if (isSetAside) return undefined;
      throw error;
    } finally {
      attempt.onHeavy = undefined;
      this.follower.remove(attempt, () => {
        if ((wasStopped || attempt.isAborted) && this.hasFilledHeap(attempt))
          this.barred.set(shape, performance.now() + BARRED_MILLIS);
        lane.leave();
      });
    }
  }

  private isBarred(shape: string): boolean {
    return performance.now() < (this.barred.get(shape) ?? 0);
  }

  private hasFilledHeap({ allocatedBytes }: Attempt): boolean {
    const { used, max } = this.load.heap.value;
    return allocatedBytes > max / 4 && used > max / 2;
  }

  private start(call: Call, body: Buffer): Attempt {
    const attempt = new Attempt(call, body, `ballast-${this.gateway.id.slice(0, 8)}-${this.tags++ % TAG_COUNT}`);
    this.follower.add(attempt);
    return attempt;
  }
}

function filledHeap(): ApiError {
  const reason =
    'a search like this one has filled the heap of the cluster within the last minute; ask for less, or retry later';
  return new ApiError('circuit_breaking_exception', reason, { details: { durability: 'TRANSIENT' } });
}
