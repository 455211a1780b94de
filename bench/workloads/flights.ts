import type { JsonOutputObject } from '../../src/json/value.ts';
import type { Random } from '../../test/support/random.ts';
import type { Contest } from '../contest.ts';
import { readFlights } from '../data/flights.ts';
import type { EngineName } from '../engine.ts';
import { load, loadAlone, type DataSet } from '../load.ts';
import { searchCall, Searches } from '../searches.ts';

const INDEX = 'bench-flights';
const TURBO = 'index.search.turbo.enabled';
const SHORTCUT = 'search.max_aggregation_rewrite_filters';
const WARM_UP_MILLIS = 3000;
const MINUTE = 60_000;
const MINUTES_IN_30_DAYS = 30 * 24 * 60;

const inside = (aggregation: JsonOutputObject, inner: JsonOutputObject): JsonOutputObject => ({
  ...aggregation,
  aggs: { [`${Object.keys(inner)[0]}_0`]: inner },
});
const busiest = (field: string): JsonOutputObject => ({ terms: { field, size: 10 } });
const DAYS = { date_histogram: { field: 'date', calendar_interval: 'day' } };
const AUTO = { auto_date_histogram: { field: 'date', buckets: 30 } };
const AVG = { avg: { field: 'delay' } };

type Works = Record<string, JsonOutputObject>;

const BY_DATE: Works = {
  date_histogram: DAYS,
  'date_histogram > avg': inside(DAYS, AVG),
  auto_date_histogram: AUTO,
  'auto_date_histogram > avg': inside(AUTO, AVG),
};
const BY_ROUTE: Works = {
  'origin > avg': inside(busiest('origin'), AVG),
  'origin > destination > avg': inside(busiest('origin'), inside(busiest('destination'), AVG)),
  'origin > destination > day > avg': inside(busiest('origin'), inside(busiest('destination'), inside(DAYS, AVG))),
};
const OTHERS: Works = {
  terms: busiest('origin'),
  'histogram > stats': inside({ histogram: { field: 'distance', interval: 100 } }, { stats: { field: 'delay' } }),
  cardinality: { cardinality: { field: 'destination' } },
  percentiles: { percentiles: { field: 'delay' } },
};

const LAYOUTS = [
  { name: 'date', works: BY_DATE, sort: ['date'], clusters: [] },
  { name: 'route', works: BY_ROUTE, sort: ['origin', 'destination', 'date'], clusters: ['origin', 'destination'] },
];

/** Without sort keys. */
export async function flights(contest: Contest): Promise<void> {
  await load(contest, await flightSet(contest, 'flights', INDEX), 1, 'load');
  for (const [name, aggregation] of Object.entries({ ...BY_DATE, ...BY_ROUTE, ...OTHERS })) {
    const { work, figures } = await measure(contest, INDEX, name, aggregation);
    contest.record({ work: `Flights, ${work}`, unit: 'ms', figures, target: { speedup: 3 } });
  }
}

/** Both engines sort the index. Ballast also has turbo on, and is then measured again with it off. */
export async function sortedFlights(contest: Contest): Promise<void> {
  const [ballast] = contest.engines;
  for (const { name, works, sort, clusters } of LAYOUTS) {
    const index = `${INDEX}-by-${name}`;
    const setTurbo = (isOn: boolean): Promise<unknown> =>
      ballast.send({ route: `PUT /${index}/_settings`, body: { [TURBO]: isOn } });
    const sorted = { 'index.sort.field': sort };
    const plainRate = await loadAlone(ballast, await flightSet(contest, 'flights', index));
    const data = await flightSet(contest, `flights by ${name}`, index, (engine) =>
      engine === 'ballast' ? { ...sorted, 'index.cluster.field': clusters, [TURBO]: true } : sorted,
    );
    const rates = await load(contest, data, 1, 'load');
    const figures = { ballast: rates.ballast };
    contest.record({
      work: `Bulk load: ${data.name}`,
      unit: 'documents/s',
      figures,
      other: { name: 'turbo off', figure: plainRate },
      target: { speedup: 0.7 },
    });

    for (const [kind, aggregation] of Object.entries(works)) {
      const { searches, count, figures, ...measured } = await measure(contest, index, kind, aggregation);
      const work = `Flights by ${name}, ${measured.work}`;
      contest.record({ work, unit: 'ms', figures, target: { speedup: 10 } });
      await setTurbo(false);
      // The first pass is the warm-up.
      await searches.ownLatency(count);
      const turboOff = await searches.ownLatency(count);
      await setTurbo(true);
      contest.record({
        work: `Flights by ${name}, ${kind}`,
        unit: 'ms',
        figures: { ballast: figures.ballast },
        other: { name: 'turbo off', figure: turboOff },
        target: { speedup: 2.7 },
      });
    }
  }
}

/** OpenSearch has a shortcut for date histograms that can fail with a sub-aggregation. Only then is it switched off. */
async function measure(contest: Contest, index: string, name: string, result: JsonOutputObject) {
  const attempt = async (work: string) => {
    const searches = new Searches(contest, name, (random) => ({
      ...searchCall(index, { size: 0, query: dateRange(random), aggs: { result } }),
      // Each engine has a sketch of its own.
      ignore: name === 'percentiles' ? ['values'] : [],
    }));
    await searches.checkAgreement(3);
    await searches.warmUpFor(WARM_UP_MILLIS);
    const count = searches.affordable(40);
    return { work, searches, count, figures: await searches.latency(count) };
  };
  const setShortcut = (filters: number | null) =>
    contest.engines[1].send({ route: 'PUT /_cluster/settings', body: { transient: { [SHORTCUT]: filters } } });
  try {
    return await attempt(name);
  } catch (error) {
    if (!String(error).includes('array_index_out_of_bounds_exception')) throw error;
    await setShortcut(0);
    return await attempt(`${name} (OpenSearch without its shortcut)`).finally(() => setShortcut(null));
  }
}

/** From some minute of January to some minute of June: five sixths of the flights, on average. */
function dateRange(random: Random): JsonOutputObject {
  const from = Date.UTC(2001, 0) + random.int(0, MINUTES_IN_30_DAYS) * MINUTE;
  const to = Date.UTC(2001, 6) - random.int(0, MINUTES_IN_30_DAYS) * MINUTE;
  return { range: { date: { gte: new Date(from).toISOString(), lt: new Date(to).toISOString() } } };
}

export async function flightSet(
  contest: Contest,
  name: string,
  index: string,
  settings?: (engine: EngineName) => JsonOutputObject,
): Promise<DataSet> {
  const sources = contest.sample(await readFlights());
  const properties = {
    date: { type: 'date' },
    delay: { type: 'integer' },
    distance: { type: 'integer' },
    origin: { type: 'keyword' },
    destination: { type: 'keyword' },
  };
  return {
    name,
    index,
    documents: sources.length * contest.times,
    bulkSize: 5000,
    warmUpDocuments: 300_000,
    definition: (engine) => ({ settings: settings?.(engine), mappings: { properties } }),
    bulkLines: (i) => `{"index":{}}\n${sources[i % sources.length]}`,
  };
}
