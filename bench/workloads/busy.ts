import { Random } from '../../test/support/random.ts';
import { readSynsets } from '../../test/support/wordnet.ts';
import type { Contest } from '../contest.ts';
import { readFlights } from '../data/flights.ts';
import { drive } from '../drive.ts';
import { encodeBulks, recreate, sendBulks } from '../load.ts';
import { latenciesOf, sendPaced } from '../paced.ts';
import { CLIENTS, encodeCall, searchCall } from '../searches.ts';
import { flightSet } from './flights.ts';
import { glosses, queryKinds } from './text.ts';

const LOADS = 3;
const SHARE_OF_FLIGHTS = 1 / 3;

/** Searches by the clock, while the flights are loaded as fast as the engine takes them. */
export async function busy(contest: Contest): Promise<void> {
  const synsets = contest.sample(readSynsets());
  const [text, flights] = [glosses(synsets), await flightSet(contest, 'flights', 'bench-busy')];
  const documents = Math.ceil(flights.documents * SHARE_OF_FLIGHTS);
  const bulks = encodeBulks({ ...flights, documents });
  const [random, { OR }, sources] = [new Random('busy'), queryKinds(synsets), await readFlights()];
  const draw = (next: () => Buffer): Buffer[] => Array.from({ length: contest.scaled(10_000) }, next);
  const kinds = {
    'another index': draw(() => encodeCall(searchCall(text.index, { query: OR(random) }))),
    'the index being loaded': draw(() => {
      const { origin } = JSON.parse(random.pick(sources)) as { origin: string };
      return encodeCall(searchCall(flights.index, { query: { term: { origin } }, sort: [{ date: 'desc' }] }));
    }),
  };

  for (const engine of contest.engines) {
    for (const data of [text, flights]) await recreate(engine, data);
    await sendBulks(engine, text, encodeBulks(text));
    await sendBulks(engine, flights, bulks.slice(0, Math.ceil(bulks.length / 4)));
    for (const searches of Object.values(kinds)) await drive(engine.server.url, searches, CLIENTS);
  }
  const times = { ballast: [] as number[][][], opensearch: [] as number[][][] };
  const rates = await contest.takeTurns(LOADS, async (engine) => {
    await recreate(engine, flights);
    const start = performance.now();
    const loading = sendBulks(engine, flights, bulks).then(() => (1000 * documents) / (performance.now() - start));
    const paced = Object.values(kinds).map((searches) => sendPaced(engine.server.url, searches, loading));
    times[engine.name].push(await Promise.all(paced));
    return loading;
  });
  for (const engine of contest.engines) await engine.send({ route: `DELETE /${flights.index}` });

  for (const [kind, name] of Object.keys(kinds).entries()) {
    for (const figure of ['median', 'p99'] as const) {
      const figures = contest.read((engine) => latenciesOf(times[engine.name].flatMap((load) => load[kind]))[figure]);
      contest.record({ work: `During a load, searching ${name}: ${figure}`, unit: 'ms', figures });
    }
  }
  contest.record({ work: 'The load meanwhile', unit: 'documents/s', figures: rates });
}
