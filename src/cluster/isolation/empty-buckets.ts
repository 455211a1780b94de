import type { Call } from '../../backend/backend.ts';
import { ApiError } from '../../common/errors.ts';
import { entriesIn, isJsonObject, member, type Json, type JsonObject, type JsonOutput } from '../../json/value.ts';
import type { GatewayParts } from '../gateway-parts.ts';
import { jsonIn } from '../upstream.ts';

// OpenSearch makes all the empty buckets of a histogram before it counts them, and cannot be stopped meanwhile.

interface Histogram {
  /** The aggregations around it, outermost first and without what else they hold. */
  readonly parents: readonly JsonObject[];
  readonly field: string;
  readonly interval: number;
  readonly bounds: readonly number[];
}

type Parts = Pick<GatewayParts, 'upstream' | 'indices'>;

/** Fewer do no harm, so the cluster is left to count them. */
const HARMLESS_BUCKETS = 200_000;
const LONGEST_READ = 1024 ** 2;
const DAY = 86_400_000;
/** At their longest, so that no count is too high. */
const UNIT_MILLIS: readonly (readonly [RegExp, number])[] = [
  [/^ms$/, 1],
  [/^s(econd)?$/, 1000],
  [/^m(inute)?$/, 60_000],
  [/^h(our)?$/, 3_600_000],
  [/^d(ay)?$/, DAY],
  [/^w(eek)?$/, 7 * DAY],
  [/^(M|month)$/, 31 * DAY],
];

/** Throws if a histogram of the search would have far more buckets than the cluster allows. */
export async function refuseEmptyBuckets(call: Call, body: Buffer, gateway: Parts): Promise<void> {
  const json =
    call.action === 'search' && body.length <= LONGEST_READ && body.includes('histogram') ? jsonIn(body) : null;
  const search = `POST /${encodeURIComponent(call.params.index ?? '_all')}/_search`;
  const options = { call, isRepeatable: true };
  for (const histogram of member(json, 'pit') || call.params.q ? [] : histogramsIn(json, [])) {
    const { field, parents } = histogram;
    const ranges = { min: { min: { field } }, max: { max: { field } } };
    const countWith = async (query: Json | undefined, around: readonly JsonObject[]): Promise<number> => {
      const aggs = around.reduceRight<JsonOutput>((inner, parent) => ({ parent: { ...parent, aggs: inner } }), ranges);
      const answer = await gateway.upstream.ask(search, { size: 0, track_total_hits: false, query, aggs }, options);
      return countIn(member(answer.json, 'aggregations'), histogram);
    };
    // The range of a whole field costs next to nothing, and nearly always settles it.
    const key = `buckets ${search} ${JSON.stringify({ ...histogram, parents: undefined })}`;
    if ((await gateway.indices.remembered(key, () => countWith(undefined, []))) <= HARMLESS_BUCKETS) continue;
    const count = await countWith(member(json, 'query'), parents);
    if (count <= HARMLESS_BUCKETS) continue;
    const limit = await maxBucketsOf(call, gateway);
    if (count <= limit) continue;
    const reason = `Trying to create too many buckets. Must be less than or equal to: [${limit}] but was [${count}]. This limit can be set by changing the [search.max_buckets] cluster level setting.`;
    throw new ApiError('too_many_buckets_exception', reason, { details: { max_buckets: limit } });
  }
}

function histogramsIn(owner: Json | undefined, parents: readonly JsonObject[]): Histogram[] {
  return entriesIn(member(owner, 'aggs') ?? member(owner, 'aggregations')).flatMap(([, aggregation]) => {
    if (!isJsonObject(aggregation)) return [];
    const bare = Object.fromEntries(entriesIn(aggregation).filter(([name]) => !/^agg(regation)?s$/.test(name)));
    const options = bare.histogram ?? bare.date_histogram;
    const field = member(options, 'field');
    const interval = bare.histogram ? Number(member(options, 'interval')) : millisOf(options);
    const isFilled =
      Number(member(options, 'min_doc_count') ?? 0) === 0 &&
      !member(options, 'hard_bounds') &&
      !member(options, 'script');
    const bounds = entriesIn(member(options, 'extended_bounds'))
      .map(([, bound]) => (typeof bound === 'string' && /^\d{4}-\d\d-\d\d/.test(bound) ? Date.parse(bound) : bound))
      .filter((bound): bound is number => Number.isFinite(bound));
    const own = typeof field === 'string' && interval > 0 && isFilled ? [{ parents, field, interval, bounds }] : [];
    return [...own, ...histogramsIn(aggregation, [...parents, bare])];
  });
}

function millisOf(options: Json | undefined): number {
  const given =
    member(options, 'fixed_interval') ?? member(options, 'calendar_interval') ?? member(options, 'interval');
  const [, count, unit = ''] = /^(\d*)([a-zA-Z]+)$/.exec(typeof given === 'string' ? given : '') ?? [];
  return Number(count || 1) * (UNIT_MILLIS.find(([pattern]) => pattern.test(unit))?.[1] ?? NaN);
}

/** Over all the buckets of its parents. */
function countIn(json: Json | undefined, histogram: Histogram): number {
  if (!isJsonObject(member(json, 'min'))) {
    const inner = Array.isArray(json) ? json : entriesIn(json).map(([, each]) => each);
    return inner.reduce<number>((sum, each) => sum + countIn(each, histogram), 0);
  }
  const ends = [member(json, 'min', 'value'), member(json, 'max', 'value'), ...histogram.bounds]
    .filter((end) => end !== null)
    .map(Number);
  return ends.length === 0 ? 0 : Math.floor((Math.max(...ends) - Math.min(...ends)) / histogram.interval);
}

async function maxBucketsOf(call: Call, { upstream }: Parts): Promise<number> {
  const { json } = await upstream.ask(
    'GET /_cluster/settings?include_defaults&filter_path=*.search.max_buckets',
    undefined,
    { call },
  );
  const given = ['transient', 'persistent', 'defaults'].map((part) => member(json, part, 'search', 'max_buckets'));
  return Number(given.find(Boolean) ?? Infinity);
}
