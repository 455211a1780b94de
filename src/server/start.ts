import type { Backend } from '../backend/backend.ts';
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
  return serve(settings, log, async () => {
    if (!readSetting(settings, 'cluster.url')) return openWithFeatures(settings, log);
    const { openCluster } = await import('../cluster/cluster.ts');
    return openCluster(settings, log);
  });
}

/** A cluster has pipelines and tasks of its own, so only the engine gets ours. */
async function openWithFeatures(settings: Settings, log: Logger): Promise<Backend> {
  const engine = await openEngine(settings, log);
  return withTasks(withIngest(engine, engine), engine);
}
