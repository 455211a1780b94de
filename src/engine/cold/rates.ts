import type { Indices } from '../../backend/indices.ts';
import { ApiError, messageOf } from '../../common/errors.ts';
import type { JsonOutputObject } from '../../json/value.ts';
import { DAY } from '../../settings/cold-definitions.ts';
import { readSetting } from '../../settings/settings.ts';
import type { ColdClientHost } from './cold-client.ts';
import { Cold, ColdCounters } from './counters.ts';

const PERIOD_MILLIS = 5000;
const PREFIX = '.freeze_obs_rate-';
const MEGABYTE = 1024 ** 2;

/** Measures how fast the store is used, and keeps the figures in an index for each day. Idle periods are not kept. */
export class Rates {
  updatedAt = Date.now();
  /** For each counter, by the second. */
  private rates = new Array<number>(Cold.Count).fill(0);
  private before = this.rates;
  private readonly timer = setInterval(() => void this.measure(), PERIOD_MILLIS).unref();

  constructor(
    private readonly host: ColdClientHost,
    private readonly indices: Indices,
  ) {}

  render(spell: (megabytes: number) => string | number): JsonOutputObject {
    const [lists, heads, gets, puts] = [Cold.Lists, Cold.Heads, Cold.Gets, Cold.Puts].map((kind) => this.rates[kind]);
    const round = (rate: number): number => Math.round(100 * rate) / 100;
    return {
      list_op_rate: round(lists),
      get_meta_op_rate: round(heads),
      get_obj_op_rate: round(gets),
      put_op_rate: round(puts),
      obs_total_op_rate: round(lists + heads + gets + puts),
      obs_upload_rate: spell(this.rates[Cold.UploadedBytes] / MEGABYTE),
      obs_download_rate: spell(this.rates[Cold.DownloadedBytes] / MEGABYTE),
    };
  }

  /** The counters have been set to 0. */
  restart(): void {
    this.before = this.before.map(() => 0);
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private async measure(): Promise<void> {
    const [now, counts] = [Date.now(), new ColdCounters(this.host.shared.coldCounters).read()];
    const seconds = Math.max(now - this.updatedAt, 1) / 1000;
    this.rates = counts.map((count, i) => Math.max(0, count - this.before[i]) / seconds);
    [this.before, this.updatedAt] = [counts, now];
    try {
      if (this.rates.slice(0, Cold.PageHits).some((rate) => rate > 0)) await this.record(now);
      await this.prune(now);
    } catch (error) {
      if (ApiError.from(error).type !== 'node_closed_exception')
        this.host.log.warn({ reason: messageOf(error) }, 'the rates of cold storage could not be recorded');
    }
  }

  private async record(now: number): Promise<void> {
    const { host, indices } = this;
    const [index, rates] = [indexFor(now), this.render((megabytes) => megabytes)];
    if (!host.views.current.has(index)) {
      const figures = Object.keys(rates).map((name) => [name, { type: 'float' }] as const);
      const properties = {
        '@timestamp': { type: 'date' },
        node_id: { type: 'keyword' },
        ...Object.fromEntries(figures),
      };
      const settings = { 'index.hidden': true, 'index.number_of_replicas': 0 };
      await indices.ask('indices.create', { index }, { settings, mappings: { properties } });
    }
    const id = `${host.shared.nodeId}-${now}`;
    await indices.ask('index', { index, id }, { '@timestamp': now, node_id: host.shared.nodeId, ...rates });
  }

  private async prune(now: number): Promise<void> {
    const { views, settings } = this.host;
    const last = indexFor(now - readSetting(settings, 'low_cost.obs_rate_index.evict_time') - DAY);
    for (const index of [...views.current.keys()])
      if (index.startsWith(PREFIX) && /-\d{4}\.\d\d\.\d\d$/.test(index) && index <= last)
        await this.indices.ask('indices.delete', { index });
  }
}

function indexFor(time: number): string {
  return PREFIX + new Date(time).toISOString().slice(0, 10).replaceAll('-', '.');
}
