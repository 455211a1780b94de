import type { Action } from '../backend/actions.ts';
import type { Call, Reply } from '../backend/backend.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import { CLUSTER_TIMEOUTS, jsonReply } from '../backend/replies.ts';
import { ApiError, illegalArgument } from '../common/errors.ts';
import { matchesGlob } from '../common/glob.ts';
import { RawJson } from '../json/value.ts';
import { packBody, type PackedBody } from '../request/bodies.ts';
import type { Params } from '../request/params.ts';
import type { IngestThread } from './ingest-thread.ts';

interface PipelineCall {
  readonly call: Call;
  readonly params: Params;
  readonly host: FeatureHost;
  readonly thread: IngestThread;
}

const MAX_ID_BYTES = 512;

export const PIPELINE_ACTIONS: Partial<Record<Action, (call: PipelineCall) => Promise<Reply> | Reply>> = {
  async 'ingest.putPipeline'({ call, params, host, thread }) {
    const id = params.required('id');
    finish(params);
    const length = Buffer.byteLength(id);
    if (length > MAX_ID_BYTES)
      throw illegalArgument(
        `Pipeline id [${id}] exceeds maximum length of ${MAX_ID_BYTES} UTF-8 bytes (actual: ${length} bytes)`,
      );
    const body = await requiredBodyOf(call);
    const text = await thread.channel.request('validate', { id, body }).result;
    await host.store({ collection: 'pipelines', name: id, text });
    return jsonReply({ acknowledged: true });
  },

  'ingest.getPipeline'({ params, host }) {
    const patterns = params.list('id') ?? ['*'];
    const isSummary = params.boolean('summary');
    finish(params);
    const found = [...host.state.pipelines].filter(([id]) => patterns.some((pattern) => matchesGlob(pattern, id)));
    const shown = found.map(([id, text]) => [id, new RawJson(isSummary ? '{}' : text)] as const);
    return jsonReply(new Map(shown), found.length > 0 ? 200 : 404);
  },

  async 'ingest.deletePipeline'({ params, host }) {
    const pattern = params.required('id');
    finish(params);
    const ids = [...host.state.pipelines.keys()].filter((id) => matchesGlob(pattern, id));
    if (ids.length === 0 && pattern !== '*')
      throw new ApiError('resource_not_found_exception', `pipeline [${pattern}] is missing`);
    for (const name of ids) await host.store({ collection: 'pipelines', name, text: undefined });
    return jsonReply({ acknowledged: true });
  },

  async 'ingest.simulate'({ call, params, thread }) {
    const id = params.string('id');
    const isVerbose = params.boolean('verbose') ?? false;
    params.finish();
    const body = await requiredBodyOf(call);
    return { status: 200, body: await thread.channel.request('simulate', { id, isVerbose, body }).result };
  },

  async 'ingest.grokPatterns'({ params, thread }) {
    const isSorted = params.boolean('s') ?? false;
    params.finish(['ecs_compatibility']);
    return { status: 200, body: await thread.channel.request('grokPatterns', isSorted).result };
  },
};

function finish(params: Params): void {
  params.accept(...CLUSTER_TIMEOUTS);
  params.finish(['if_version']);
}

async function requiredBodyOf(call: Call): Promise<PackedBody> {
  const body = await call.readBody();
  if (body.length === 0) throw new ApiError('parse_exception', 'request body or source parameter is required');
  return packBody(body);
}
