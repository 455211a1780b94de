import { performance } from 'node:perf_hooks';
import { ApiError } from '../../common/errors.ts';
import { renderError } from '../../json/error-body.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { packBody } from '../../request/bodies.ts';
import { Params } from '../../request/params.ts';
import { readSetting } from '../../settings/settings.ts';
import { memorySharesOf } from '../memory-shares.ts';
import type { MainAction } from './engine-parts.ts';
import { Searches } from './run-search.ts';
import { startScroll } from './scroll.ts';

/** `_search` and `_count`. */
export const search: MainAction = async (call, engine) => {
  const { action, params, url } = call;
  const body = packBody(await call.readBody());
  const searches = new Searches(call, engine);
  const isScroll = action === 'search' && params.scroll !== undefined;
  const sent = { action, params, url, body };
  return { status: 200, body: await (isScroll ? startScroll(sent, searches, engine) : searches.run(sent)) };
};

/** Well within the longest string that there can be. */
const LONGEST_REPLY = 2 ** 28;

/** What the URL of `_msearch` may say for all its searches. */
const SHARED_PARAMS = [
  'index',
  'allow_no_indices',
  'ccs_minimize_roundtrips',
  'expand_wildcards',
  'ignore_throttled',
  'ignore_unavailable',
  'max_concurrent_shard_requests',
  'pre_filter_shard_size',
  'rest_total_hits_as_int',
  'routing',
  'search_type',
  'typed_keys',
];

/** A search thread splits the body and checks it. Each search then runs, and may fail, as one of its own. */
export const multiSearch: MainAction = async (call, engine) => {
  const started = performance.now();
  const params = new Params(call.params, call.url);
  const threads = readSetting(engine.settings, 'thread_pool.search.size');
  const atOnce = Math.min(Math.max(1, params.integer('max_concurrent_searches') ?? threads), threads);
  params.accept(...SHARED_PARAMS);
  params.finish();
  const shared = Object.fromEntries(Object.entries(call.params).filter(([name]) => SHARED_PARAMS.includes(name)));
  const searches = new Searches(call, engine);
  const body = packBody(await call.readBody());
  const calls = await searches.wait(engine.searchPool.split({ action: 'search', params: shared, url: call.url, body }));

  const responses: string[] = [];
  let next = 0;
  let room = Math.min(memorySharesOf(engine.settings).queries / 2, LONGEST_REPLY);
  const runSome = async (): Promise<void> => {
    for (let i; (i = next++) < calls.length;) {
      try {
        const text = await searches.run(calls[i]);
        if (text.length > room)
          throw new ApiError(
            'circuit_breaking_exception',
            '[request] Data too large: the replies of this msearch do not fit in memory',
          );
        room -= text.length;
        responses[i] = `${text.slice(0, -1)},"status":200}`;
      } catch (error) {
        if (!(error instanceof ApiError) || error.type === 'task_cancelled_exception') throw error;
        responses[i] = stringifyJson(renderError(error));
      }
    }
  };
  await Promise.all(Array.from({ length: atOnce }, runSome));
  return {
    status: 200,
    body: `{"took":${Math.floor(performance.now() - started)},"responses":[${responses.join(',')}]}`,
  };
};
