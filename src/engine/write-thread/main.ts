import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { applyEntry } from '../../backend/feature-host.ts';
import { ApiError, unsupported } from '../../common/errors.ts';
import type { Logger, LogLevel } from '../../common/log.ts';
import { Params } from '../../request/params.ts';
import { Scheduler } from '../../runtime/scheduler.ts';
import { Channel, uncancellable } from '../../runtime/threads/channel.ts';
import { readSetting } from '../../settings/settings.ts';
import { PageCache } from '../../store/page-cache.ts';
import { ColdCounters } from '../cold/counters.ts';
import { adopt, setCopying } from '../following/adopt.ts';
import { memorySharesOf } from '../memory-shares.ts';
import { checkClusterBlocks } from '../names/access.ts';
import { Counter, type ThreadData, type WriteThreadClient, type WriteThreadService } from '../protocol.ts';
import { dictionariesIn, openDictionaries } from '../vectors/dictionary-state.ts';
import { Catalog } from './catalog.ts';
import { MergeClient } from './merge-client.ts';
import { Publisher } from './publisher.ts';
import { StateStore } from './state-store.ts';
import { WRITE_ACTIONS } from './write-actions.ts';

/** Long enough for an ordinary bulk request, so that concurrent ones finish one after another and not all at the end. */
const SLICE_MILLIS = 25;

const { settings, nodeId, thread, counters, coldCounters, queryMemory, cache: sharedCache } = workerData as ThreadData;
const cache = new PageCache(sharedCache, thread);
const scheduler = new Scheduler({
  memory: queryMemory,
  thread,
  sliceMillis: SLICE_MILLIS,
  afterSlice: () => cache.unpinAll(),
});
const merges = new MergeClient(memorySharesOf(settings).merges);
const nextKey = (): number => Atomics.add(counters, Counter.LastKey, 1) + 1;
const soon = <T>(action: () => T | Promise<T>): Promise<T> => Promise.resolve().then(action);

const service: WriteThreadService = {
  open: () =>
    uncancellable(
      soon(() => {
        // The counter outlives a write thread, so only the process's first one gets its first key.
        state.open(nextKey() > 1);
        catalog.openAll();
      }),
    ),

  execute({ action, params, url, body }) {
    const run = WRITE_ACTIONS[action];
    if (!run) throw unsupported(`the action [${action}]`);
    return uncancellable(scheduler.start((job) => run({ params: new Params(params, url), body, catalog, job })).result);
  },

  store: (entry) =>
    uncancellable(
      state.change((draft) => {
        checkClusterBlocks(catalog.settings, 'writeMetadata');
        applyEntry(draft, entry);
      }),
    ),

  releaseView: (id) => publisher.release(id),

  reportDamage: (error) =>
    uncancellable(soon(() => catalog.writers().forEach((writer) => writer.reportDamage(ApiError.fromData(error))))),

  checkCold: (order) => uncancellable(soon(() => catalog.cold.check(order))),
  beginCold: (order) => uncancellable(catalog.cold.begin(order)),
  runCold: ({ step, order }) => uncancellable(catalog.cold.run(step, order)),
  coldProgress: (uuid) => uncancellable(soon(() => catalog.cold.progressOf(uuid))),

  adopt: (adoption) => uncancellable(adopt(adoption, catalog)),
  setCopying: ({ uuid, isCopying }) => uncancellable(setCopying(uuid, isCopying, catalog)),

  close: () => uncancellable(catalog.close().then(() => merges.stop())),
};

const channel = new Channel<WriteThreadClient>(parentPort as MessagePort, service);
const logAt =
  (level: LogLevel): Logger[LogLevel] =>
  (fields, message) =>
    channel.notify('log', { level, fields, message });
const publisher = new Publisher(channel, nextKey);
const dictionaries = openDictionaries(settings, cache);
const state = new StateStore(readSetting(settings, 'path.data'), (next) => {
  dictionaries.update(dictionariesIn(next));
  channel.notify('publishState', next);
});
const catalog: Catalog = new Catalog(settings, state, publisher, {
  nodeId,
  cache,
  log: { debug: logAt('debug'), info: logAt('info'), warn: logAt('warn'), error: logAt('error') },
  checkQuery: (text) => channel.request('checkQuery', text).result,
  coldLink: { counters: new ColdCounters(coldCounters), read: (order) => channel.request('readCold', order).result },
  nextCacheKey: nextKey,
  dictionaries,
  background: merges,
});
