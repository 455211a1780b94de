import { startBallast } from '../test/support/ballast-process.ts';
import { startOpenSearch } from '../test/support/opensearch.ts';
import { Contest } from './contest.ts';
import { Engine } from './engine.ts';
import { readOptions } from './options.ts';
import { describeSetting } from './setting.ts';
import { measureStartUp } from './start-up.ts';
import { formatTable } from './table.ts';
import { algorithms, million } from './workloads/algorithms.ts';
import { busy } from './workloads/busy.ts';
import { cold } from './workloads/cold.ts';
import { flights, sortedFlights } from './workloads/flights.ts';
import { gateway } from './workloads/gateway.ts';
import { flood, guardCost } from './workloads/guard.ts';
import { replication } from './workloads/replication.ts';
import { relevance, semantic } from './workloads/semantic.ts';
import { size } from './workloads/size.ts';
import { storm } from './workloads/storm.ts';
import { text } from './workloads/text.ts';
import { vectors } from './workloads/vectors.ts';

const WORKLOADS: Record<string, (contest: Contest) => Promise<void>> = {
  text,
  flights,
  turbo: sortedFlights,
  vectors,
  algorithms,
  million,
  gateway,
  busy,
  size,
  storm,
  flood,
  guard: guardCost,
  relevance,
  semantic,
  cold,
  replication,
};
const MEMORY_GB = 2;
const BALLAST_FLAGS = ['--memory', `${MEMORY_GB}gb`];

const { only, engine: which, scale, times, ballastUrl } = readOptions(Object.keys(WORKLOADS));
const engines: Engine[] = [];
const stopEngines = (): Promise<unknown> => Promise.all(engines.map(({ server }) => server.stop?.()));
process.once('SIGINT', () => void stopEngines().then(() => process.exit(130)));

try {
  const startUpRows = ballastUrl ? [] : await measureStartUp(BALLAST_FLAGS);
  engines.push(new Engine('ballast', ballastUrl ? { url: ballastUrl } : await startBallast(...BALLAST_FLAGS)));
  if (which === 'both') engines.push(new Engine('opensearch', await startOpenSearch({ heap: `${MEMORY_GB}g` })));

  const contest = new Contest(engines, scale, times);
  for (const name of only) await WORKLOADS[name](contest);

  await contest.untilIdle();
  const disk = contest.read((engine) => engine.diskMegabytes());
  contest.record({ work: 'Disk: all', unit: 'MB', figures: disk, target: { share: 1 } });
  const resident = contest.read((engine) => engine.residentMegabytes());
  contest.record({ work: 'Resident memory after the run', unit: 'MB', figures: resident, target: { share: 0.33 } });

  console.log(`\n${formatTable([...contest.rows, ...startUpRows])}\n\n${await describeSetting(contest)}`);
} finally {
  await stopEngines();
}
