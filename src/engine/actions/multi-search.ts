import { performance } from 'node:perf_hooks';
import type { Call, Reply } from '../../backend/backend.ts';
import { CANCEL_AFTER, cancelAfter, intervalOf } from '../../backend/cancel-after.ts';
import { ApiError } from '../../common/errors.ts';
import { renderError } from '../../json/error-body.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { packBody } from '../../request/bodies.ts';
import { Params } from '../../request/params.ts';
import type { Running } from '../../runtime/scheduler.ts';
import { readSetting } from '../../settings/settings.ts';
import { memorySharesOf } from '../memory-shares.ts';
import type { ThreadCall } from '../protocol.ts';
import type { EngineParts } from './engine-parts.ts';
import { Searches } from './run-search.ts';

/** How the searches of a call are written, and how each is run. */
export interface SearchForm {
  readonly action: 'search' | 'searchTemplate';
  run(search: ThreadCall, searches: Searches, engine: EngineParts): Promise<string>;
}

/** Well within the longest string that there can be. */
const LONGEST_REPLY = 2 ** 28;

/** What the URL of `_msearch` may say for all its searches. */
const SHARED_PARAMS = [
  'index',
  'allow_no_indices',
  'allow_partial_search_results',
  CANCEL_AFTER,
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
export async function runMultiSearch(call: Call, engine: EngineParts, form: SearchForm): Promise<Reply> {
  const started = performance.now();
  const params = new Params(call.params, call.url);
  const threads = readSetting(engine.settings, 'thread_pool.search.size');
  const atOnce = Math.min(Math.max(1, params.integer('max_concurrent_searches') ?? threads), threads);
  params.duration(CANCEL_AFTER);
  params.accept(...SHARED_PARAMS);
  params.finish();
  const shared = Object.fromEntries(Object.entries(call.params).filter(([name]) => SHARED_PARAMS.includes(name)));
  const searches = new Searches(call, engine);
  let isAbandoned = false;
  call.onAbandoned(() => (isAbandoned = true));
  const body = packBody(await call.readBody());
  const calls = await searches.wait(
    engine.searchPool.split({ action: form.action, params: shared, url: call.url, body }),
  );

  const responses: string[] = [];
  let next = 0;
  let room = Math.min(memorySharesOf(engine.settings).queries / 2, LONGEST_REPLY);
  const runSome = async (): Promise<void> => {
    for (let i; (i = next++) < calls.length;) {
      try {
        const interval = intervalOf(calls[i].params, engine.settings);
        const text = await (interval === undefined
          ? form.run(calls[i], searches, engine)
          : searches.wait(runWithDeadline(calls[i], interval, form, call, engine)));
        if (text.length > room)
          throw new ApiError(
            'circuit_breaking_exception',
            '[request] Data too large: the replies of this msearch do not fit in memory',
          );
        room -= text.length;
        responses[i] = withStatus(text);
      } catch (error) {
        if (!(error instanceof ApiError) || isAbandoned) throw error;
        responses[i] = stringifyJson(renderError(error));
      }
    }
  };
  await Promise.all(Array.from({ length: atOnce }, runSome));
  return {
    status: 200,
    body: `{"took":${Math.floor(performance.now() - started)},"responses":[${responses.join(',')}]}`,
  };
}

export function withStatus(searchReply: string): string {
  return `${searchReply.slice(0, -1)},"status":200}`;
}

/** Its time may run out while the other searches of its call go on. */
function runWithDeadline(
  search: ThreadCall,
  interval: string,
  form: SearchForm,
  { watch }: Call,
  engine: EngineParts,
): Running<string> {
  let cancel!: (reason: ApiError) => void;
  const alone = new Searches({ watch, onAbandoned: (listener) => (cancel = listener) }, engine);
  const timer = cancelAfter(interval, cancel);
  return { result: form.run(search, alone, engine).finally(() => clearTimeout(timer)), cancel };
}
