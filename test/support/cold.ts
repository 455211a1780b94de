import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { bulkOf } from './client.ts';

export const PATIENCE = { timeout: 50_000, interval: 25 };
export const flags = (settings) => Object.entries(settings).flatMap(([name, value]) => ['-E', `${name}=${value}`]);

export const EVENTS = {
  properties: { at: { type: 'date' }, n: { type: 'long' }, k: { type: 'keyword' }, t: { type: 'text' } },
};
export const START = Date.UTC(2024, 0);
export const eventOf = (n) => ({
  at: START + n * 60_000,
  n: (n * 7919) % 100_003,
  k: `k${n % 7}`,
  t: `word${n % 101} other${n % 13} ${(n * 2654435761).toString(36)}`,
});
export const SUMMARY = {
  query: { match: { t: 'word5 other3' } },
  track_total_hits: true,
  aggs: { k: { terms: { field: 'k' }, aggs: { n: { sum: { field: 'n' } } } }, last: { max: { field: 'at' } } },
};

/** The files below a folder, by their paths within it. */
export function filesIn(folder) {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  return names.filter((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile()).sort();
}

export const bytesIn = (folder) => filesIn(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);

/** Calls of cold storage, on top of `clientOf`. */
export function coldClient(api) {
  const progress = (task) => api.ok(`GET /_freeze_low_cost_progress/${task}`);
  const archiveProgress = (task) => api.ok(`GET /_freeze_archive_progress/${task}`);
  const until = async (stage, task, ask = progress) => {
    await expect.poll(() => ask(task), PATIENCE).toMatchObject({ stage });
    return ask(task);
  };
  const start = async (index, route = '_freeze_low_cost') => (await api.ok(`POST /${index}/${route}`)).freeze_uuid;
  const ofNode = async (route) => Object.values((await api.ok(`GET /_frozen_stats${route}`)).nodes)[0];
  return {
    ...api,
    progress,
    until,
    start,
    freeze: async (index) => until('DONE', await start(index)),
    unfreeze: async (index) => until('DONE', await start(index, '_unfreeze_low_cost')),
    archive: async (index, stage = 'ARCHIVE_DONE') =>
      until(stage, (await api.ok(`POST /${index}/_freeze_archive`)).task_uuid, archiveProgress),
    restore: async (index, body, stage = 'RESTORE_OPENED') =>
      until(stage, (await api.ok(`POST /${index}/_freeze_archive_restore`, body)).task_uuid, archiveProgress),
    stats: (route = '') => ofNode(route),
    gets: async () => (await ofNode('')).obs_stats.get_obj.obs_get_obj_count,
    reset: () => api.ok('POST /_frozen_stats/reset'),
    listed: async (route) =>
      (await api.ok(`GET /_cat/${route}${route.includes('?') ? '&' : '?'}format=json&s=index`)).map(
        ({ index }) => index,
      ),
    settingsOf: async (index) => (await api.ok(`GET /${index}/_settings?flat_settings=true`))[index].settings,
    answer: async (index, body = SUMMARY) => ({ ...(await api.ok(`POST /${index}/_search`, body)), took: 0 }),
    async refuses(route, body, status, reason) {
      const reply = await api.send(route, body);
      expect([reply.status, reply.text], reply.text).toEqual([status, expect.stringContaining(reason)]);
    },
    /** With a segment for each count. */
    async fill(index, counts, more = {}) {
      await api.ok(`PUT /${index}`, { mappings: EVENTS, ...more });
      let first = 0;
      for (const count of counts)
        await api.ok(`POST /${index}/_bulk?refresh=true`, bulkOf(count, eventOf, (first += count) - count));
    },
  };
}
