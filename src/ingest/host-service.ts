import type { Backend } from '../backend/backend.ts';
import { bytesOf, ownCall } from '../backend/calls.ts';
import type { FeatureHost, WriteTarget } from '../backend/feature-host.ts';
import { illegalArgument } from '../common/errors.ts';
import { INFERENCE_FIELDS, semanticFieldsOf } from '../index/mapping/semantic-fields.ts';
import { inputFor } from '../models/inputs.ts';
import type { Models } from '../models/models.ts';
import { packBody } from '../request/bodies.ts';
import { NO_PIPELINE } from '../request/write-operation.ts';
import { uncancellable } from '../runtime/threads/channel.ts';
import { readSetting } from '../settings/settings.ts';
import type { IngestHostService, Passage, WriteRules } from './protocol.ts';

/** As many nested objects as a document may usually have. */
const MOST_PASSAGES = 10_000;

/** What the ingest thread asks of the main thread, but for the rules of an index. */
export function modelService(below: Backend, models: Models): Omit<IngestHostService, 'rulesOf'> {
  const embedPassages = async ({
    modelId,
    text,
    chunking,
  }: Parameters<IngestHostService['embedPassages']>[0]): Promise<Passage[]> => {
    const model = models.find(modelId);
    const spans = await model.split(text, chunking).result;
    if (spans.length > MOST_PASSAGES)
      throw illegalArgument(`a text may have at most [${MOST_PASSAGES}] passages, not [${spans.length}]`);
    const embeddings = await Promise.all(
      spans.map((span) => models.embed(model, text.slice(...span), 'passage').result),
    );
    return spans.map(([start, end], i) => ({ start, end, vector: embeddings[i].vector }));
  };
  return {
    embed({ modelId, input }) {
      const model = models.find(modelId);
      return models.embed(model, inputFor(model, input), 'passage');
    },
    embedPassages: (order) => uncancellable(embedPassages(order)),
    getDocuments(body) {
      const reply = below.execute(ownCall('POST', 'mget', { _source_includes: INFERENCE_FIELDS }, Buffer.from(body)));
      return uncancellable(reply.then(bytesOf).then((bytes) => ({ body: packBody(bytes) })));
    },
  };
}

export function rulesOf({ index, settings, semanticMapping }: WriteTarget): WriteRules {
  const named = (id: string): string | undefined => (id === NO_PIPELINE ? undefined : id);
  return {
    index,
    semanticFields: semanticMapping ? semanticFieldsOf(semanticMapping) : [],
    defaultPipeline: named(readSetting(settings, 'index.default_pipeline')),
    finalPipeline: named(readSetting(settings, 'index.final_pipeline')),
  };
}

/** False for most nodes, whose writes then go straight down. */
export function mayRewriteWrites(host: FeatureHost): boolean {
  return host.hasIndexPipelines() || host.hasSemanticFields();
}

export function rewritesWrites(target: WriteTarget): boolean {
  const { defaultPipeline, finalPipeline, semanticFields } = rulesOf(target);
  return (defaultPipeline ?? finalPipeline) !== undefined || semanticFields.length > 0;
}
