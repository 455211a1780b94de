import type { Call } from '../backend/backend.ts';
import { jsonReply } from '../backend/replies.ts';
import { ApiError, illegalArgument, unsupported } from '../common/errors.ts';
import { matchesGlob } from '../common/glob.ts';
import { semanticFieldsOf } from '../index/mapping/semantic-fields.ts';
import { quote } from '../json/stringify.ts';
import type { JsonOutput } from '../json/value.ts';
import { endpointsOf, storedText, type Endpoint } from '../models/endpoints.ts';
import { inputFor, vectorJson } from '../models/inputs.ts';
import { Members } from '../request/members.ts';
import { Params } from '../request/params.ts';
import { infer, readInferBody } from './infer.ts';
import { parseEndpoint, refuseTaskSettings } from './parse-endpoint.ts';
import { parseLimited, type SemanticActions } from './semantic-parts.ts';

const TASK_TYPE = 'text_embedding';
const VALID_ID = /^[A-Za-z0-9][\w.-]{0,63}$/;
const USUAL_TIMEOUT = 30_000;
const INPUT_TYPES = ['search', 'ingest', 'classification', 'clustering', 'unspecified'];

export const ENDPOINT_ACTIONS: SemanticActions = {
  async 'inference.put'(call, { host, models }) {
    const params = paramsOf(call);
    const [id, timeout] = [params.required('id'), params.duration('timeout')];
    params.finish();
    if (!VALID_ID.test(id))
      throw illegalArgument(`the id [${id}] must have up to 64 letters, digits, [.], [_] and [-]`);
    if (models.endpoint(id))
      throw new ApiError('resource_already_exists_exception', `Inference endpoint [${id}] already exists`);
    const body = new Members(parseLimited(await call.readBody()), 'inference endpoint', 'illegal_argument_exception');
    checkTaskType(body.string('task_type'));
    const parsed = parseEndpoint(body);
    const model = models.modelBehind(id, parsed);
    const namesake = models.store.find(id);
    if (namesake && (parsed.provider || model.id !== namesake.id))
      throw illegalArgument(`the id [${id}] is that of another model, which is installed`);
    const inference = { model, inputs: ['a test'], purpose: 'query', timeout, usualTimeout: USUAL_TIMEOUT } as const;
    const [{ vector }] = await infer(call, inference, models).catch((thrown: unknown) => {
      const cause = ApiError.from(thrown);
      throw new ApiError('status_exception', `the endpoint does not work: ${cause.message}`, { cause });
    });
    const endpoint = { ...parsed, dimensions: vector.length };
    await host.store({ collection: 'inferenceEndpoints', name: id, text: storedText(endpoint) });
    return jsonReply(describe(id, endpoint));
  },

  'inference.get': (call, { host }) =>
    Promise.resolve().then(() => {
      const params = paramsOf(call);
      const pattern = (params.string('id') ?? '*').replace(/^_all$/, '*');
      params.finish();
      const found = [...endpointsOf(host.state)].filter(([id]) => matchesGlob(pattern, id));
      if (found.length === 0 && !pattern.includes('*')) throw notFound(pattern);
      return jsonReply({ endpoints: found.map(([id, endpoint]) => describe(id, endpoint)) });
    }),

  async 'inference.delete'(call, { host, models }) {
    const params = paramsOf(call);
    const [id, isForced, isDryRun] = [params.required('id'), params.boolean('force'), params.boolean('dry_run')];
    params.finish();
    if (!models.endpoint(id)) throw notFound(id);
    const pipelines = [...host.state.pipelines]
      .filter(([, text]) => text.includes(`"model_id":${quote(id)}`))
      .map(([name]) => name);
    const indexes = [...(await host.mappingsOf({ expand_wildcards: 'open,hidden' }))]
      .filter(([, mapping]) =>
        semanticFieldsOf(mapping).some((field) => [field.inferenceId, field.searchInferenceId].includes(id)),
      )
      .map(([name]) => name);
    if (isDryRun) return jsonReply({ acknowledged: false, pipelines, indexes });
    if (!isForced && pipelines.length + indexes.length > 0) {
      const users = `the pipelines [${pipelines.join(', ')}] and the indices [${indexes.join(', ')}]`;
      throw new ApiError(
        'status_exception',
        `Inference endpoint [${id}] is used by ${users}; [force] deletes it all the same`,
        { status: 409 },
      );
    }
    await host.store({ collection: 'inferenceEndpoints', name: id, text: undefined });
    return jsonReply({ acknowledged: true, pipelines, indexes });
  },

  async 'inference.infer'(call, { models }) {
    const params = paramsOf(call);
    const [model, timeout] = [models.find(params.required('id')), params.duration('timeout')];
    params.finish();
    const body = await readInferBody(call);
    const inputs = (body.strings('input') ?? []).map((text) => inputFor(model, text));
    const purpose = body.choice('input_type', INPUT_TYPES) === 'ingest' ? 'passage' : 'query';
    refuseTaskSettings(body);
    body.finish();
    const embeddings = await infer(call, { model, inputs, purpose, timeout, usualTimeout: USUAL_TIMEOUT }, models);
    return jsonReply({ [TASK_TYPE]: embeddings.map(({ vector }) => ({ embedding: vectorJson(vector) })) });
  },
};

function paramsOf(call: Call): Params {
  const params = new Params(call.params, call.url);
  checkTaskType(params.string('task_type'));
  return params;
}

function checkTaskType(type = TASK_TYPE): void {
  if (type !== TASK_TYPE) throw unsupported(`the task type [${type}]`);
}

function notFound(id: string): ApiError {
  return new ApiError('resource_not_found_exception', `Inference endpoint not found [${id}]`);
}

function describe(id: string, { service, shown, dimensions, chunkingSettings }: Endpoint): JsonOutput {
  const settings = { ...shown, dimensions, similarity: 'cosine' };
  return {
    inference_id: id,
    task_type: TASK_TYPE,
    service,
    service_settings: settings,
    chunking_settings: chunkingSettings,
  };
}
