import type { Backend } from '../backend/backend.ts';
import { openCluster } from '../cluster/cluster.ts';
import type { Logger } from '../common/log.ts';
import { openEngine } from '../engine/engine.ts';
import { withIngest } from '../ingest/ingest.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { withTasks } from '../tasks/tasks.ts';
import { createLogger } from './logger.ts';
import { serve, type RunningServer } from './server.ts';

/** Starts a server on the backend that its validated settings choose. */
export function startNode(settings: Settings): Promise<RunningServer> {
  const log = createLogger(readSetting(settings, 'logger.level'));
  const clusterUrl = readSetting(settings, 'cluster.url');
  const version = settings['node.reported_version']?.toString();
  return serve(settings, log, () =>
    clusterUrl ? openCluster(clusterUrl, log, version) : openWithFeatures(settings, log),
  );
}

/** A cluster has pipelines and tasks of its own, so only the engine gets ours. */
async function openWithFeatures(settings: Settings, log: Logger): Promise<Backend> {
  const engine = await openEngine(settings, log);
  return withTasks(withIngest(engine, engine), engine);
}
