import { join } from 'node:path';
import { spawnBallast } from '../support/ballast.ts';

/** Serves a folder that holds `data`, `models` and `backups`. */
export function serveFolder(folder) {
  const settings = [`path.repo=${join(folder, 'backups')}`, 'plugins.index_state_management.job_interval=1s'];
  return spawnBallast({
    data: join(folder, 'data'),
    args: ['--models', join(folder, 'models'), ...settings.flatMap((each) => ['-E', each])],
  });
}
