import { answering, CLUSTER_TIMEOUTS } from '../../backend/replies.ts';
import { describeVersion } from '../../backend/reported-version.ts';
import { readSetting } from '../../settings/settings.ts';
import type { EngineParts } from '../actions/engine-parts.ts';

export const info = answering(({ settings, folder }: EngineParts) => ({
  name: readSetting(settings, 'node.name'),
  cluster_name: readSetting(settings, 'cluster.name'),
  cluster_uuid: folder.uuid,
  ...describeVersion(readSetting(settings, 'node.reported_version')),
}));

/** Changes are applied as they come, so none waits. */
export const pendingTasks = answering(() => ({ tasks: [] }), 'local', ...CLUSTER_TIMEOUTS);
