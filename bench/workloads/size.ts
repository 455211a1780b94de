import { isDeepStrictEqual } from 'node:util';
import { member } from '../../test/opensearch/harness/compare.ts';
import { startBallast } from '../../test/support/ballast-process.ts';
import { Random } from '../../test/support/random.ts';
import { readSynsets } from '../../test/support/wordnet.ts';
import { Connection } from '../connection.ts';
import type { Contest } from '../contest.ts';
import { Engine } from '../engine.ts';
import { encodeBulks, recreate, type DataSet } from '../load.ts';
import { encodeCall, searchCall } from '../searches.ts';
import { peakResident } from '../usage.ts';

const MEMORY_MB = 128;
const LARGE_DOCUMENTS = 850_000;
const SMALL_INDICES = 1000;
const GROUPS = 10;
const MAPPINGS = {
  properties: {
    number: { type: 'long' },
    group: { type: 'keyword' },
    text: { type: 'text' },
    blob: { type: 'binary' },
  },
};

/** An index of more than five times the memory, and then many small indices, each on a server of its own. */
export async function size(contest: Contest): Promise<void> {
  const [random, synsets] = [new Random('size'), readSynsets()];
  const noise = (): string => Buffer.from(random.list(700, 700, () => random.int(0, 255))).toString('base64');
  // So many that a page seldom has one twice, which would compress.
  const blobs = Array.from({ length: 5000 }, noise);
  const dataSet = (index: string, first: number, documents: number): DataSet => ({
    name: index,
    index,
    documents,
    bulkSize: 2000,
    warmUpDocuments: 0,
    definition: () => ({ mappings: MAPPINGS }),
    bulkLines: (i) => {
      const number = first + i;
      const source = { number, group: number % GROUPS, text: random.pick(synsets).gloss, blob: random.pick(blobs) };
      return `{"index":{}}\n${JSON.stringify(source)}`;
    },
  });

  const large = [dataSet('bench-large', 0, GROUPS * contest.scaled(LARGE_DOCUMENTS / GROUPS))];
  await measure(contest, `One index in ${MEMORY_MB} MiB`, `${MEMORY_MB}mb`, large);
  const count = contest.scaled(SMALL_INDICES);
  const small = Array.from({ length: count }, (_, i) => dataSet(`bench-small-${i}`, i * GROUPS, GROUPS));
  await measure(contest, `${count} indices in 1 GiB`, '1gb', small);
}

async function measure(contest: Contest, name: string, memory: string, sets: DataSet[]): Promise<void> {
  const engine = new Engine('ballast', await startBallast('--memory', memory));
  const work = async (): Promise<[number, number, number]> => [
    await timeLoad(engine, sets),
    await timeSearch(engine, sets),
    await timeSearch(engine, sets),
  ];
  const [[load, first, second], resident] = await peakResident(engine.server.pid!, work());
  contest.record({ work: `${name}: load`, unit: 's', figures: { ballast: load } });
  contest.record({ work: `${name}: disk`, unit: 'MB', figures: { ballast: engine.diskMegabytes() } });
  contest.record({ work: `${name}: first search`, unit: 'ms', figures: { ballast: first } });
  contest.record({ work: `${name}: second search`, unit: 'ms', figures: { ballast: second } });
  contest.record({ work: `${name}: most resident memory`, unit: 'MB', figures: { ballast: resident } });
  await engine.server.stop?.();
}

async function timeLoad(engine: Engine, sets: DataSet[]): Promise<number> {
  const bulks = sets.map(encodeBulks);
  const connection = await Connection.open(engine.server.url);
  const start = performance.now();
  for (const [i, data] of sets.entries()) {
    await recreate(engine, data);
    for (const bulk of bulks[i]) {
      const { body } = await connection.send(bulk);
      if (!body.subarray(0, 64).includes('"errors":false')) throw new Error(body.toString('utf8', 0, 1000));
    }
  }
  await connection.send(encodeCall({ route: 'POST /_refresh' }));
  await connection.send(encodeCall({ route: 'POST /_flush' }));
  connection.close();
  return (performance.now() - start) / 1000;
}

/** Throws unless the count and the sum of the first group are right. */
async function timeSearch(engine: Engine, sets: DataSet[]): Promise<number> {
  const count = sets.reduce((sum, { documents }) => sum + documents, 0) / GROUPS;
  const search = { track_total_hits: true, query: { term: { group: 0 } }, aggs: { sum: { sum: { field: 'number' } } } };
  const start = performance.now();
  const { body } = await engine.send(searchCall('bench-*', search));
  const millis = performance.now() - start;
  const found = [member(body, 'hits', 'total', 'value'), member(body, 'aggregations', 'sum', 'value')];
  if (!isDeepStrictEqual(found, [count, (GROUPS * count * (count - 1)) / 2]))
    throw new Error(`The search of ${count} documents gave the count and sum ${JSON.stringify(found)}`);
  return millis;
}
