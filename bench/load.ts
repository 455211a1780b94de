import type { JsonOutputObject } from '../src/json/value.ts';
import { encodeRequest, type Reply } from './connection.ts';
import type { Contest } from './contest.ts';
import { drive } from './drive.ts';
import type { Engine, EngineName } from './engine.ts';
import type { Figures } from './table.ts';

const LOAD_CLIENTS = 4;

export interface DataSet {
  readonly name: string;
  readonly index: string;
  readonly documents: number;
  readonly bulkSize: number;
  /** How many documents a throwaway load sends first, to have both engines' code compiled. */
  readonly warmUpDocuments: number;
  /** A document's two lines of a bulk request, without the last line break. */
  bulkLines(document: number): string;
  definition(engine: EngineName): { settings?: JsonOutputObject; mappings: JsonOutputObject };
}

/** Loads a data set `rounds` times into each engine, and leaves it there as one flushed segment. Returns the rates. */
export async function load(
  contest: Contest,
  data: DataSet,
  rounds: number,
  timed: 'load' | 'load and merge',
): Promise<Figures> {
  console.error(`Loading ${data.documents} ${data.name}`);
  const bulks = encodeBulks(data);
  const warmUpBulks = bulks.slice(0, Math.ceil(contest.scaled(data.warmUpDocuments) / data.bulkSize));
  for (const engine of contest.engines) {
    await recreate(engine, data);
    await sendBulks(engine, data, warmUpBulks);
    await engine.send({ route: `DELETE /${data.index}` });
  }
  await contest.untilIdle();
  const diskBefore = contest.read((engine) => engine.diskMegabytes());

  const seconds = await contest.takeTurns(rounds, async (engine) => {
    await recreate(engine, data);
    const start = performance.now();
    await sendBulks(engine, data, bulks);
    if (timed === 'load and merge') await merge(engine, data);
    const elapsed = (performance.now() - start) / 1000;
    const count = await engine.ask(`GET /${data.index}/_count`, 'count');
    if (count !== data.documents) throw new Error(`${engine.name} has ${count} of ${data.documents} ${data.name}`);
    return elapsed;
  });
  const rates = contest.read(({ name }) => data.documents / seconds[name]!);
  if (timed === 'load') {
    contest.record({ work: `Bulk load: ${data.name}`, unit: 'documents/s', figures: rates, target: { speedup: 1.5 } });
  } else {
    contest.record({ work: `Load and build: ${data.name}`, unit: 's', figures: seconds, target: { speedup: 1.5 } });
  }

  for (const engine of contest.engines) {
    await merge(engine, data);
    await engine.send({ route: `POST /${data.index}/_flush` });
  }
  await contest.untilIdle();
  // The growth of the whole data folder counts logs and metadata too, wherever an engine keeps them.
  const figures = contest.read((engine) => {
    const after = engine.diskMegabytes();
    return after === undefined ? undefined : after - diskBefore[engine.name]!;
  });
  contest.record({ work: `Disk: ${data.name}`, unit: 'MB', figures, target: { share: 1 } });
  return rates;
}

/** Documents a second of a load into one engine, whose index is then deleted. The first fifth is also its warm-up. */
export async function loadAlone(engine: Engine, data: DataSet): Promise<number> {
  const bulks = encodeBulks(data);
  let seconds = 0;
  for (const sent of [bulks.slice(0, bulks.length / 5), bulks]) {
    await recreate(engine, data);
    await engine.untilIdle();
    const start = performance.now();
    await sendBulks(engine, data, sent);
    seconds = (performance.now() - start) / 1000;
  }
  await engine.send({ route: `DELETE /${data.index}` });
  return data.documents / seconds;
}

/** Seconds to load one engine, and then to finish the index by a call. */
export async function fill(engine: Engine, data: DataSet, finish: string): Promise<number> {
  const bulks = encodeBulks(data);
  await recreate(engine, data);
  await engine.untilIdle();
  const start = performance.now();
  await sendBulks(engine, data, bulks);
  await engine.send({ route: finish });
  await engine.send({ route: `POST /${data.index}/_refresh` });
  return (performance.now() - start) / 1000;
}

export function encodeBulks({ index, documents, bulkSize, bulkLines }: DataSet): Buffer[] {
  return Array.from({ length: Math.ceil(documents / bulkSize) }, (_, bulk) => {
    const first = bulk * bulkSize;
    const lines = Array.from({ length: Math.min(bulkSize, documents - first) }, (_, i) => bulkLines(first + i));
    return encodeRequest(`POST /${index}/_bulk`, `${lines.join('\n')}\n`);
  });
}

/** Refresh and durability stay at both engines' defaults: every second, and a synced log before each reply. */
export async function recreate(engine: Engine, data: DataSet): Promise<void> {
  const { settings, mappings } = data.definition(engine.name);
  const shared = { number_of_shards: 1, number_of_replicas: 0, 'index.similarity.default.type': 'LegacyBM25' };
  await engine.send({ route: `DELETE /${data.index}?ignore_unavailable=true` });
  await engine.send({ route: `PUT /${data.index}`, body: { settings: { ...shared, ...settings }, mappings } });
}

export async function sendBulks(engine: Engine, { index }: DataSet, bulks: Buffer[]): Promise<void> {
  const hasNoErrors = ({ body }: Reply): boolean => body.subarray(0, 64).includes('"errors":false');
  await drive(engine.server.url, bulks, LOAD_CLIENTS, hasNoErrors);
  await engine.send({ route: `POST /${index}/_refresh` });
}

async function merge(engine: Engine, { index }: DataSet): Promise<void> {
  await engine.send({ route: `POST /${index}/_forcemerge?max_num_segments=1` });
  await engine.send({ route: `POST /${index}/_refresh` });
}
