import { ApiError } from '../../common/errors.ts';
import { Recent } from '../../common/recent.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import type { Visit } from '../visit.ts';
import { TokenBucket } from './token-bucket.ts';

const MOST_CLIENTS = 100_000;

/** A limit on the requests of each address, or of each user. */
export class RateLimit {
  refusals = 0;
  private perSecond = 0;
  private readonly buckets = new Recent<string, TokenBucket>(MOST_CLIENTS);

  constructor(private readonly kind: 'address' | 'user') {}

  configure(settings: Settings): void {
    const perSecond = readSetting(settings, `flowcontrol.rate.${this.kind}`);
    if (perSecond !== this.perSecond) this.buckets.clear();
    this.perSecond = perSecond;
  }

  check(client: string, { action, isExempt, started, response }: Visit): void {
    const { perSecond, kind } = this;
    if (perSecond === 0 || isExempt || action === 'cluster.putSettings' || action?.startsWith('health.')) return;
    let bucket = this.buckets.get(client);
    if (!bucket) this.buckets.set(client, (bucket = new TokenBucket(perSecond, started)));
    const seconds = bucket.take(performance.now());
    if (seconds === 0) return;
    this.refusals++;
    response.setHeader('retry-after', Math.ceil(seconds));
    const reason = `the ${kind} [${client}] sends more than [${perSecond}] requests a second: see [flowcontrol.rate.${kind}]`;
    throw new ApiError('rejected_execution_exception', reason);
  }
}
