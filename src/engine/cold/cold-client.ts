import type { Logger } from '../../common/log.ts';
import type { Running } from '../../runtime/scheduler.ts';
import type { Channel } from '../../runtime/threads/channel.ts';
import { serverStopping, spawnThread, type Thread } from '../../runtime/threads/spawn.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import type { SharedState } from '../protocol.ts';
import type { Views } from '../views.ts';
import { cachedDateFields } from './date-rules.ts';
import type { ColdBytes, ColdRead, ColdThreadService } from './protocol.ts';

/** Date columns also leave their cache by growing old. */
const RULES_MILLIS = 60_000;

export interface ColdClientHost {
  readonly shared: SharedState;
  readonly views: Views;
  readonly log: Logger;
  readonly settings: Settings;
}

/** The main thread's end of the thread that reads frozen files, which exists once there are any. */
export class ColdClient {
  private thread: Thread<ColdThreadService> | undefined;
  private readonly timer = setInterval(() => this.rulesChanged(), RULES_MILLIS).unref();
  private areRulesDue = false;
  private isClosed = false;

  constructor(private readonly host: ColdClientHost) {}

  get channel(): Channel<ColdThreadService> {
    if (this.isClosed) throw serverStopping();
    if (this.thread) return this.thread.channel;
    const { settings, coldCounters } = this.host.shared;
    this.thread = spawnThread<ColdThreadService>({
      name: 'cold-thread',
      data: { settings, coldCounters },
      service: {},
      onDeath: ({ message: reason }) => {
        this.host.log.error({ reason }, 'the thread that reads frozen files died and will be replaced');
        this.thread = undefined;
      },
    });
    this.sendRules();
    return this.thread.channel;
  }

  read(order: ColdRead): Running<ColdBytes> {
    return this.channel.request('read', order);
  }

  /** A frozen index, or the settings, may have changed. */
  rulesChanged(): void {
    if (this.areRulesDue) return;
    this.areRulesDue = true;
    setImmediate(() => {
      this.areRulesDue = false;
      if (!this.isClosed) this.sendRules();
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.timer);
    await this.thread?.stop();
  }

  private sendRules(): void {
    const { views, settings } = this.host;
    const frozen = [...views.current.values()].filter(({ frozenAt }) => frozenAt);
    if (frozen.length === 0 && !this.thread) return;
    this.channel.notify('follow', {
      capacity: readSetting(settings, 'low_cost.local_cache.max.capacity'),
      fields: new Map(frozen.map(({ filesFolder, metadata }) => [filesFolder, cachedDateFields(metadata)])),
    });
  }
}
