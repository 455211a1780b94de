import type { Guarded } from '../backend/guard-host.ts';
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
  return serve(settings, log, () => openBackend(settings, log));
}

/** A cluster has pipelines and tasks of its own, so only the engine gets ours. */
export async function openBackend(settings: Settings, log: Logger): Promise<Guarded> {
  if (readSetting(settings, 'cluster.url')) return (await import('../cluster/cluster.ts')).openCluster(settings, log);
  const engine = await openEngine(settings, log);
  return { backend: withTasks(withIngest(engine, engine), engine), host: engine };
}
