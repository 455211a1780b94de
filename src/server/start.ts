import { openCluster } from '../cluster/cluster.ts';
import { openEngine } from '../engine/engine.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { createLogger } from './logger.ts';
import { serve, type RunningServer } from './server.ts';

/** Starts a server on the backend that its validated settings choose. */
export function startNode(settings: Settings): Promise<RunningServer> {
  const log = createLogger(readSetting(settings, 'logger.level'));
  const clusterUrl = readSetting(settings, 'cluster.url');
  return serve(settings, log, () => (clusterUrl ? openCluster(clusterUrl, log) : openEngine(settings, log)));
}
