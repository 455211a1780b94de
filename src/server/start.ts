import type { Feature, FeatureHost } from '../backend/feature-host.ts';
import type { Guarded } from '../backend/guard-host.ts';
import { withColdStorage } from '../cold/cold.ts';
import type { Logger } from '../common/log.ts';
import { openEngine } from '../engine/engine.ts';
import { withIngest } from '../ingest/ingest.ts';
import { withLifecycle } from '../lifecycle/lifecycle.ts';
import { Models } from '../models/models.ts';
import { withReplication } from '../replication/replication.ts';
import { withSemantic } from '../semantic/semantic.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { withTasks } from '../tasks/tasks.ts';
import { createLogger } from './logger.ts';
import type { RunningServer } from './running-server.ts';
import { serve } from './server.ts';

/** Lowest first. Only a server has these, and not a command that has opened the data folder. */
const UNATTENDED: readonly Feature[] = [withColdStorage, withReplication, withLifecycle];

/** Starts a server on the backend that its validated settings choose. */
export function startNode(settings: Settings): Promise<RunningServer> {
  const log = createLogger(readSetting(settings, 'logger.level'));
  return serve(settings, log, async () => {
    const { backend, host, featureHost } = await openBackend(settings, log);
    return { backend: UNATTENDED.reduce((below, feature) => feature(below, featureHost), backend), host };
  });
}

export async function openBackend(
  settings: Settings,
  log: Logger,
): Promise<Guarded & { readonly featureHost: FeatureHost }> {
  const models: Models = new Models(() => host.state, settings, log);
  const features: Feature = (below, featureHost) => withTasks(withIngest(below, featureHost, models), featureHost);
  const { backend, host, featureHost } = readSetting(settings, 'cluster.url')
    ? (await import('../cluster/cluster.ts')).openCluster(settings, log, features)
    : await openEngine(settings, log).then((engine) => ({
        backend: features(engine, engine),
        host: engine,
        featureHost: engine,
      }));
  return { backend: withSemantic(backend, featureHost, models), host, featureHost };
}
