import type { Call } from '../backend/backend.ts';
import type { Indices } from '../backend/indices.ts';
import { ApiError, illegalArgument } from '../common/errors.ts';
import { renderError } from '../json/error-body.ts';
import { stringifyJson } from '../json/stringify.ts';
import { entriesIn, member, type Json, type JsonObject, type JsonOutputObject } from '../json/value.ts';
import type { Settings } from '../settings/settings.ts';
import { readPage, type Hit } from '../tasks/thread/read-page.ts';
import type { SeqNos } from './records.ts';

/** An index on this server or another, reached through the public API. */
export interface Side {
  readonly indices: Indices;
  readonly index: string;
}

export interface Described {
  readonly name: string;
  readonly uuid: string;
  readonly identity: string;
  readonly settings: Settings;
  readonly mappings: JsonObject;
  readonly aliases: JsonObject;
  readonly isClosed: boolean;
}

export interface ScrolledPage {
  readonly hits: readonly Hit[];
  readonly bytes: Buffer;
}

const PAGE_SIZE = 1000;
const KEEP_ALIVE = '5m';
const WHOLE = { allow_partial_search_results: 'false' };
/** How a gateway carries Ballast's settings, which is how they show on its cluster. */
const CARRIED = /^index\.routing\.allocation\.exclude\.ballast\.(.+)\.value$/;

/** Throws unless the name stands for one index. */
export async function describe({ indices, index }: Side): Promise<Described> {
  const found = entriesIn(await indices.ask('indices.get', { index, flat_settings: 'true' }));
  if (found.length !== 1)
    throw illegalArgument(`[${index}] stands for ${found.length} indices, and a follower follows one`);
  const [[name, json]] = found;
  const settings = Object.entries(member(json, 'settings') as Settings).map(
    ([key, value]) => [key.replace(CARRIED, 'index.$1'), value] as const,
  );
  return described(
    name,
    Object.fromEntries(settings),
    (member(json, 'mappings') ?? {}) as JsonObject,
    (member(json, 'aliases') ?? {}) as JsonObject,
  );
}

export function described(name: string, settings: Settings, mappings: JsonObject, aliases: JsonObject): Described {
  const uuid = settings['index.uuid'] as string;
  // OpenSearch keeps the uuid of an index that a snapshot is restored over.
  const identity = [uuid, settings['index.history.uuid']].filter(Boolean).join('/');
  return {
    name,
    uuid,
    identity,
    settings,
    mappings,
    aliases,
    isClosed: settings['index.verified_before_close'] === 'true',
  };
}

/** Undefined if there is no such index. */
export function describeIfThere(side: Side): Promise<Described | undefined> {
  return describe(side).catch((error: unknown) => {
    if (ApiError.from(error).type === 'index_not_found_exception') return undefined;
    throw error;
  });
}

/** For each shard: the last write that it has begun, and the last up to which every copy has them all. */
export async function seqNosOf({ indices, index }: Side): Promise<{ last: SeqNos; settled: SeqNos }> {
  const json = await indices.ask('indices.stats', {
    index,
    metric: 'docs',
    level: 'shards',
    forbid_closed_indices: 'false',
  });
  const [last, settled]: number[][] = [[], []];
  for (const [shard, copies] of entriesIn(member(json, 'indices', index, 'shards'))) {
    const primary = (copies as Json[]).find((copy) => member(copy, 'routing', 'primary') === true);
    last[Number(shard)] = Number(member(primary, 'seq_no', 'max_seq_no'));
    settled[Number(shard)] = Number(member(primary, 'seq_no', 'global_checkpoint'));
  }
  if (
    last.length === 0 ||
    [...last, ...settled].some((each) => !Number.isInteger(each)) ||
    member(json, '_shards', 'failed')
  )
    throw new Error(`not every shard of [${index}] has started`);
  return { last, settled };
}

export async function refresh({ indices, index }: Side): Promise<void> {
  if (member(await indices.ask('indices.refresh', { index }), '_shards', 'failed'))
    throw new Error(`[${index}] could not be refreshed`);
}

/** The pages of one state of an index, or of one of its shards. The first comes even if it is empty. */
export async function* scroll(
  { indices, index }: Side,
  shard: number | undefined,
  search: JsonOutputObject,
): AsyncGenerator<ScrolledPage> {
  const params: Call['params'] = {
    index,
    scroll: KEEP_ALIVE,
    ...WHOLE,
    ...(shard !== undefined && { preference: `_shards:${shard}` }),
  };
  let size = PAGE_SIZE;
  const first = (): Promise<Buffer> => indices.send('search', params, { size, ...search });
  let bytes = await first().catch((error: unknown) => {
    // The index may allow less, and says how much.
    const most = /less than or equal to: \[(\d+)\].*max_result_window/.exec(
      stringifyJson(renderError(ApiError.from(error))),
    );
    if (!most) throw error;
    size = Number(most[1]);
    return first();
  });
  let scrollId: string | undefined;
  try {
    for (;;) {
      const { hits, timedOut, failures, ...page } = readPage(bytes);
      scrollId = page.scrollId;
      if (timedOut || failures.length > 0)
        throw new Error(`[${index}] could not be read whole: ${failures[0]?.json ?? 'it timed out'}`);
      yield { hits, bytes };
      if (hits.length < size) return;
      bytes = await indices.send('scroll', {}, { scroll: KEEP_ALIVE, scroll_id: scrollId });
    }
  } finally {
    if (scrollId) await indices.send('clearScroll', {}, { scroll_id: [scrollId] }).catch(() => undefined);
  }
}

/** The search for whole documents that were written after a sequence number, in the order of their writing. */
export function writtenAfter(seqNo = -1): JsonOutputObject {
  return { query: { range: { _seq_no: { gt: seqNo } } }, sort: ['_seq_no'], version: true };
}

/** Those of some documents that the side does not have. */
export async function absentFrom(side: Side, hits: readonly Hit[]): Promise<Hit[]> {
  if (hits.length === 0) return [];
  const query = { ids: { values: hits.map(({ id }) => id) } };
  const present = new Set<string>();
  for await (const page of scroll(side, undefined, { query, _source: false, sort: ['_doc'] }))
    for (const { id } of page.hits) present.add(id);
  return hits.filter(({ id }) => !present.has(id));
}
