import { existsSync } from 'node:fs';
import { SingleBar } from 'cli-progress';
import { ApiError, StartupError } from '../common/errors.ts';
import { MigrationError } from '../migrate/endpoint.ts';
import { migrate } from '../migrate/migrate.ts';
import type { Reporter } from '../migrate/migration.ts';
import { parseNodeSettings } from '../settings/node-settings.ts';
import { printable } from './printable.ts';

export interface MigrateFlags {
  readonly from: string;
  readonly to: string;
  readonly ca?: string;
  readonly state: string;
  readonly batch: number;
}

export async function migrateCommand(pattern: string, { ca, state, batch, ...urls }: MigrateFlags): Promise<void> {
  const [from, to] = (['from', 'to'] as const).map((end) =>
    parseNodeSettings({ 'cluster.url': urls[end], 'cluster.ca': ca ?? null }, `--${end}`),
  );
  try {
    await migrate({ from, to, pattern, state, batch }, terminalReporter());
  } catch (error) {
    if (!(error instanceof MigrationError || error instanceof ApiError)) throw error;
    throw new StartupError(
      `${error.message}${existsSync(state) && !error.message.includes('--state') ? '. The same command goes on from here.' : ''}`,
    );
  }
}

/** Where there is no terminal, the bar is a line every few seconds. */
function terminalReporter(): Reporter {
  const format = '{bar} {percentage}% | {value}/{total} | {eta_formatted} left | {index}';
  const bar = new SingleBar({
    format,
    barsize: 25,
    noTTYOutput: true,
    notTTYSchedule: 5000,
    clearOnComplete: true,
    linewrap: true,
  });
  let left = 0;
  return {
    note: (text) => console.log(printable(text)),
    start(index, done, total) {
      left = Math.max(total - done, 0);
      bar.start(total, total - left, { index: printable(index) });
    },
    advance(documents) {
      // Some are sent again after an interruption.
      const step = Math.min(documents, left);
      left -= step;
      bar.increment(step);
    },
    stop: () => bar.stop(),
  };
}
