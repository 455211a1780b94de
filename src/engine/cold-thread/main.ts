import { join } from 'node:path';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { Channel, uncancellable } from '../../runtime/threads/channel.ts';
import { readSetting } from '../../settings/settings.ts';
import { planCaches } from '../cold/cache-plan.ts';
import { ColdCounters } from '../cold/counters.ts';
import { ColdStores } from '../cold/stores.ts';
import type { ColdThreadService } from '../cold/protocol.ts';
import type { SharedState } from '../protocol.ts';
import { CachedReader } from './cached-reader.ts';
import { DateCache } from './date-cache.ts';
import { downloadsFrom } from './downloads.ts';

const CACHE_FOLDER = 'block-caches';

const { settings, coldCounters } = workerData as Pick<SharedState, 'settings' | 'coldCounters'>;
const download = downloadsFrom(new ColdStores(settings, new ColdCounters(coldCounters)));
const dates = new DateCache(download);
const reader = new CachedReader(
  planCaches(settings),
  join(readSetting(settings, 'path.data'), CACHE_FOLDER),
  dates,
  download,
);

const service: ColdThreadService = {
  read: (order) => uncancellable(reader.read(order).then((body) => ({ body }))),
  follow: (rules) => dates.follow(rules),
  stats: () => uncancellable(Promise.resolve({ blocks: reader.stats, dates: dates.stats })),
  reset() {
    reader.reset();
    dates.resetStats();
  },
};

new Channel(parentPort as MessagePort, service);
