import { existsSync } from 'node:fs';
import { ApiError, StartupError } from '../common/errors.ts';
import { ClientError } from '../client/endpoint.ts';
import { migrate } from '../migrate/migrate.ts';
import { parseNodeSettings } from '../settings/node-settings.ts';
import { terminalReporter } from './terminal-reporter.ts';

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
    if (!(error instanceof ClientError || error instanceof ApiError)) throw error;
    throw new StartupError(
      `${error.message}${existsSync(state) && !error.message.includes('--state') ? '. The same command goes on from here.' : ''}`,
    );
  }
}
