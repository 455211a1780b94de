import { LONGEST_TIMER_MILLIS } from '../../backend/cancel-after.ts';
import type { BackgroundJob } from '../../backend/feature-host.ts';
import { messageOf } from '../../common/errors.ts';
import type { Logger } from '../../common/log.ts';
import { member } from '../../json/value.ts';
import { UnknownFormat, type SystemIndex } from './system-index.ts';

const RENEWALS_PER_TIMEOUT = 5;
/** The holder gives up this much sooner than others take over, which allows for clocks that run at different rates. */
const TRUSTED_SHARE = 0.8;

/**
 * Lets one gateway at a time run a job. The holder rewrites a document, and another takes over once it has seen one
 * version of it for the whole timeout. No two clocks are ever compared.
 */
export class Lease {
  /** As it was last seen. */
  holder: string | undefined;
  private seen: { readonly version: string | undefined; readonly since: number } | undefined;
  private heldUntil = 0;
  private timer: NodeJS.Timeout | undefined;
  private turn: Promise<void> | undefined;
  private isRunning = false;
  private isClosed = false;
  private hasWarned = false;

  constructor(
    readonly job: BackgroundJob,
    private readonly index: Pick<SystemIndex, 'read' | 'replace'>,
    private readonly self: string,
    private readonly timeoutMillis: number,
    private readonly log: Logger,
  ) {
    this.plan();
  }

  readonly isHeld = (): boolean => performance.now() < this.heldUntil;

  /** Hands the lease back, so that nobody has to wait for it. */
  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    await this.turn;
    const wasHeld = this.isHeld();
    this.heldUntil = 0;
    if (wasHeld && !this.isRunning)
      await this.index.replace(this.id, this.seen?.version, { holder: null }).catch(() => undefined);
  }

  private get id(): string {
    return `lease-${this.job.name}`;
  }

  private plan(): void {
    if (this.isClosed) return;
    const pause = Math.min(this.timeoutMillis / RENEWALS_PER_TIMEOUT, LONGEST_TIMER_MILLIS);
    this.timer = setTimeout(() => {
      this.turn = this.renew()
        .catch((error: unknown) => this.report(error))
        .then(() => this.plan());
    }, pause).unref();
  }

  /** Other failures pass by themselves, and the transport has told of them. */
  private report(error: unknown): void {
    const isNews = error instanceof UnknownFormat && !this.hasWarned;
    this.hasWarned ||= isNews;
    this.log[isNews ? 'warn' : 'debug'](
      { job: this.job.name, reason: messageOf(error) },
      'a lease could not be renewed',
    );
  }

  private async renew(): Promise<void> {
    const { version, source } = await this.index.read(this.id);
    const holder = member(source, 'holder');
    const now = performance.now();
    this.holder = typeof holder === 'string' ? holder : undefined;
    if (!this.seen || this.seen.version !== version) this.seen = { version, since: now };
    // The holder's own timeout counts, since gateways may be set up differently.
    const hasLapsed = now - this.seen.since >= Number(member(source, 'timeout_millis') ?? 0);
    if (this.holder !== this.self) this.heldUntil = 0;
    if (this.holder !== this.self && !hasLapsed) return;
    const next = await this.index.replace(this.id, version, { holder: this.self, timeout_millis: this.timeoutMillis });
    this.heldUntil = next === undefined ? 0 : now + TRUSTED_SHARE * this.timeoutMillis;
    if (next === undefined) return;
    [this.holder, this.seen] = [this.self, { version: next, since: now }];
    if (!this.isRunning && !this.isClosed && this.isHeld()) void this.run();
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    try {
      await this.job.run(this.isHeld);
    } catch (error) {
      if (!this.isClosed)
        this.log.warn(
          { job: this.job.name, reason: messageOf(error) },
          'a background job failed and will be tried again',
        );
    } finally {
      this.isRunning = false;
    }
  }
}
