import { setTimeout as sleep } from 'node:timers/promises';
import { startBallast } from '../../test/support/ballast-process.ts';
import { Random } from '../../test/support/random.ts';
import { readSynsets } from '../../test/support/wordnet.ts';
import { Connection } from '../connection.ts';
import type { Contest } from '../contest.ts';
import { drive, median } from '../drive.ts';
import { Engine } from '../engine.ts';
import { encodeBulks, recreate, sendBulks } from '../load.ts';
import { CLIENTS, encodeCall, searchCall } from '../searches.ts';
import { peakResident } from '../usage.ts';
import { flightSet } from './flights.ts';
import { glosses, queryKinds } from './text.ts';

const WRITERS = 64;
const FLOOD_MILLIS = 60_000;
const COST_ROUNDS = 40;

const PROTECTIONS = {
  'search.isolator.time.enabled': true,
  'flowcontrol.http.enabled': true,
  'flowcontrol.http.deny': '192.0.2.0/24',
  'flowcontrol.memory.enabled': true,
  'flowcontrol.log.access.enabled': true,
  'flowcontrol.rate.address': 1_000_000,
};

/** Writers send as fast as they can, and pause for a moment when they are refused. */
export async function flood(contest: Contest): Promise<void> {
  const engine = new Engine('ballast', await startBallast('--memory', '1gb'));
  const data = { ...(await flightSet(contest, 'flights', 'bench-flood')), bulkSize: 50_000 };
  const bulks = encodeBulks(data);
  await recreate(engine, data);
  const start = performance.now();
  let [acknowledged, refusals] = [0, 0];
  const write = async (_: unknown, writer: number): Promise<void> => {
    const connection = await Connection.open(engine.server.url);
    while (performance.now() < start + FLOOD_MILLIS * contest.scale) {
      const { status, body } = await connection.send(bulks[writer % bulks.length]);
      if (status !== 200 && status !== 429) throw new Error(`A bulk got ${status}: ${body.toString()}`);
      if (status === 429) await sleep(1000, refusals++);
      for (let at = 0; (at = body.indexOf('"status":201', at) + 1) > 0;) acknowledged++;
    }
    connection.close();
  };
  const [, resident] = await peakResident(engine.server.pid!, Promise.all(Array.from({ length: WRITERS }, write)));
  const perSecond = (1000 * acknowledged) / (performance.now() - start);
  await engine.send({ route: `POST /${data.index}/_refresh` });
  const count = Number(await engine.ask(`GET /${data.index}/_count`, 'count'));
  await engine.server.stop?.();
  if (count > acknowledged) throw new Error(`There are ${count} documents, and ${acknowledged} were acknowledged`);
  const work = `Flood of ${WRITERS} writers`;
  contest.record({ work: `${work} (${refusals} bulks refused)`, unit: 'documents/s', figures: { ballast: perSecond } });
  contest.record({
    work: `${work}: acknowledged and lost`,
    unit: '%',
    figures: { ballast: 100 * (1 - count / acknowledged) },
    target: { none: true },
  });
  contest.record({ work: `${work}: most resident memory`, unit: 'MB', figures: { ballast: resident } });
}

/** One server, whose protections are switched between many short rounds. */
export async function guardCost(contest: Contest): Promise<void> {
  const [ballast] = contest.engines;
  const synsets = contest.sample(readSynsets());
  const data = glosses(synsets);
  await recreate(ballast, data);
  await sendBulks(ballast, data, encodeBulks(data));
  const [random, { term }] = [new Random('guard'), queryKinds(synsets)];
  const searches = Array.from({ length: contest.scaled(2000) }, () =>
    encodeCall(searchCall(data.index, { query: term(random) })),
  );
  const configure = (transient: Record<string, string | number | boolean | null>): Promise<unknown> =>
    ballast.send({ route: 'PUT /_cluster/settings', body: { transient } });
  const reset = { 'search.isolator.*': null, 'flowcontrol.*': null };
  const rates: number[][] = [[], []];
  await ballast.untilIdle();
  for (let round = -8; round < 2 * COST_ROUNDS; round++) {
    // Off, on, on, off, so that a drift falls on both.
    const isOn = ((round + 9) & 2) !== 0;
    await configure(reset);
    await configure(isOn ? PROTECTIONS : { 'search.isolator.enabled': false });
    const { perSecond } = await drive(ballast.server.url, searches, CLIENTS);
    if (round >= 0) rates[Number(isOn)].push(perSecond);
  }
  await configure(reset);
  contest.record({
    work: 'Term searches with the protections on',
    unit: 'queries/s',
    figures: { ballast: median(rates[1]) },
    other: { name: 'off', figure: median(rates[0]) },
    target: { speedup: 0.97 },
  });
}
