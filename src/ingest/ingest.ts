import type { Backend } from '../backend/backend.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import { RawJson } from '../json/value.ts';
import type { Models } from '../models/models.ts';
import { Params } from '../request/params.ts';
import { Counts, renderCounts } from './counts.ts';
import { modelService } from './host-service.ts';
import { IngestThread } from './ingest-thread.ts';
import { PipedUpdates } from './piped-updates.ts';
import { PipedWrites } from './piped-writes.ts';
import { PIPELINE_ACTIONS } from './pipeline-actions.ts';
import { PROCESSOR_NAMES } from './processor-names.ts';

/** Ingest pipelines, and the embedding of `semantic_text`. They rewrite writes on their way down, so the backend knows nothing of them. */
export function withIngest(below: Backend, host: FeatureHost, models: Models): Backend {
  const thread = new IngestThread(host, modelService(below, models));
  const writes = new PipedWrites(below, host, thread);
  const updates = new PipedUpdates(below, host, thread);
  host.reports.info.set('ingest', () => ({ processors: PROCESSOR_NAMES.map((type) => ({ type })) }));
  host.reports.stats.set('ingest', async () => {
    if (!thread.hasStarted && host.state.pipelines.size === 0)
      return { total: renderCounts(new Counts()), pipelines: {} };
    return new RawJson(await thread.channel.request('stats', undefined).result);
  });
  return {
    execute(call) {
      const { action } = call;
      if (action === 'bulk') return writes.bulk(call);
      if (action === 'index' || action === 'create') return writes.index(call);
      if (action === 'update') return updates.update(call);
      const answer = PIPELINE_ACTIONS[action];
      if (!answer) return below.execute(call);
      return Promise.resolve().then(() => answer({ call, params: new Params(call.params, call.url), host, thread }));
    },
    async close() {
      await thread.stop();
      await below.close();
    },
  };
}
