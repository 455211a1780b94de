import type { Call } from '../backend/backend.ts';
import { jsonReply } from '../backend/replies.ts';
import { matchesGlob } from '../common/glob.ts';
import type { JsonObject, JsonOutput } from '../json/value.ts';
import type { InstalledModel } from '../models/files/model-store.ts';
import { imageFrom, inputFor, vectorJson } from '../models/inputs.ts';
import type { Input, Model } from '../models/model.ts';
import type { Models } from '../models/models.ts';
import { checkTruncation, parseInferenceConfig } from '../request/inference-config.ts';
import { Members } from '../request/members.ts';
import { Params } from '../request/params.ts';
import { infer, readInferBody } from './infer.ts';
import type { SemanticActions } from './semantic-parts.ts';

export const MODEL_ACTIONS: SemanticActions = {
  async 'ml.infer'(call, { models }) {
    const params = new Params(call.params, call.url);
    const model = models.find(params.required('id'));
    const timeout = params.duration('timeout');
    params.finish();
    const body = await readInferBody(call);
    const inputs = (body.objects('docs') ?? []).map((doc) => inputIn(doc, model));
    const config = parseInferenceConfig(body.object('inference_config'));
    body.finish();
    // Several images at once are a load, for which no query should wait.
    const purpose = inputs.length > 1 && inputs.every((input) => typeof input !== 'string') ? 'passage' : 'query';
    const embeddings = await infer(call, { model, inputs, purpose, timeout, usualTimeout: 10_000 }, models);
    const results = embeddings.map(({ vector, isTruncated }) => {
      checkTruncation(isTruncated, config, model.id);
      return { [config.resultsField]: vectorJson(vector), is_truncated: isTruncated || undefined };
    });
    return jsonReply({ inference_results: results });
  },

  'ml.getModels': (call, { models }) =>
    Promise.resolve().then(() => {
      const configs = named(call, models, models.store.list()).map((model) => describe(model, models));
      return jsonReply({ count: configs.length, trained_model_configs: configs });
    }),

  'ml.modelStats': (call, { models }) =>
    Promise.resolve().then(() => {
      const stats = named(call, models, [...models.store.list(), ...models.remoteIds().map((id) => ({ id }))]).map(
        ({ id }) => {
          const { inferences, failures, cacheHits, cacheMisses } = models.usageOf(id);
          const counts = {
            inference_count: inferences,
            failure_count: failures,
            cache_hit_count: cacheHits,
            cache_miss_count: cacheMisses,
          };
          return { model_id: id, inference_stats: counts };
        },
      );
      return jsonReply({ count: stats.length, trained_model_stats: stats });
    }),
};

/** As in Elasticsearch, a document may have other fields besides. */
function inputIn(doc: JsonObject, model: Model): Input {
  const members = new Members(doc, 'docs', 'illegal_argument_exception');
  const [text, image] = [members.string('text_field'), members.string('image')];
  if (image !== undefined && text === undefined) return imageFrom(image);
  if (text !== undefined && image === undefined) return inputFor(model, text);
  throw members.error('each must have either [text_field] or [image]');
}

function named<Each extends { id: string }>(call: Call, models: Models, all: readonly Each[]): Each[] {
  const params = new Params(call.params, call.url);
  const patterns = (params.list('id') ?? ['*']).map((id) =>
    id === '_all' ? '*' : id.includes('*') ? id : models.find(id).id,
  );
  const [from, size] = [params.integer('from') ?? 0, params.integer('size') ?? 100];
  params.finish(['allow_no_match', 'include', 'tags']);
  return all.filter(({ id }) => patterns.some((pattern) => matchesGlob(pattern, id))).slice(from, from + size);
}

function describe(
  { id, source, installedAt, dimensions, text, image, problem }: InstalledModel,
  { store }: Models,
): JsonOutput {
  return {
    model_id: id,
    model_type: 'onnx',
    description: source,
    create_time: Math.floor(installedAt),
    input: { field_names: [...(text ? ['text_field'] : []), ...(image ? ['image'] : [])] },
    inference_config: { text_embedding: { embedding_size: dimensions } },
    prefix_strings:
      text && (text.queryPrefix || text.passagePrefix)
        ? { ingest: text.passagePrefix, search: text.queryPrefix }
        : undefined,
    metadata: {
      is_default: id === store.defaultForText()?.id,
      pooling: text?.pooling,
      max_tokens: text?.maxTokens,
      problem,
    },
  };
}
