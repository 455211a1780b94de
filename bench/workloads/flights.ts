import type { JsonOutputObject } from '../../src/json/value.ts';
import type { Random } from '../../test/support/random.ts';
import type { Contest } from '../contest.ts';
import { readFlights } from '../data/flights.ts';
import { load, type DataSet } from '../load.ts';
import { searchCall, Searches } from '../searches.ts';

const INDEX = 'bench-flights';
const MINUTE = 60_000;
const MINUTES_IN_30_DAYS = 30 * 24 * 60;

/** A `shard_size` above the number of airports makes OpenSearch's counts exact. */
const BUSIEST_ORIGINS = { field: 'origin', size: 10, shard_size: 500 };

const AGGREGATIONS: Record<string, JsonOutputObject> = {
  terms: { terms: BUSIEST_ORIGINS },
  date_histogram: { date_histogram: { field: 'date', calendar_interval: 'day' } },
  'terms > avg': { terms: BUSIEST_ORIGINS, aggs: { avg_0: { avg: { field: 'delay' } } } },
};

export async function flights(contest: Contest): Promise<void> {
  await load(contest, dataSet(contest.sample(await readFlights())), 1, 'load');

  const kinds = Object.entries(AGGREGATIONS).map(
    ([name, result]) =>
      new Searches(contest, name, (random) =>
        searchCall(INDEX, { size: 0, query: dateRange(random), aggs: { result } }),
      ),
  );
  for (const searches of kinds) {
    await searches.checkAgreement(20);
    await searches.warmUp(400);
  }
  for (const searches of kinds) {
    const figures = await searches.latency(40);
    contest.record({ work: `Flights, ${searches.name}: median latency`, unit: 'ms', figures, target: { speedup: 2 } });
  }
}

/** From some minute of January to some minute of June: five sixths of the flights, on average. */
function dateRange(random: Random): JsonOutputObject {
  const from = Date.UTC(2001, 0) + random.int(0, MINUTES_IN_30_DAYS) * MINUTE;
  const to = Date.UTC(2001, 6) - random.int(0, MINUTES_IN_30_DAYS) * MINUTE;
  return { range: { date: { gte: new Date(from).toISOString(), lt: new Date(to).toISOString() } } };
}

function dataSet(sources: string[]): DataSet {
  const properties = {
    date: { type: 'date' },
    delay: { type: 'integer' },
    distance: { type: 'integer' },
    origin: { type: 'keyword' },
    destination: { type: 'keyword' },
  };
  return {
    name: 'flights',
    index: INDEX,
    documents: sources.length,
    bulkSize: 5000,
    warmUpDocuments: 300_000,
    definition: () => ({ mappings: { properties } }),
    bulkLines: (i) => `{"index":{}}\n${sources[i]}`,
  };
}
