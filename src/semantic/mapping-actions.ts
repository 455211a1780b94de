import { ReadCall } from '../backend/calls.ts';
import { unsupported } from '../common/errors.ts';
import { mappingError } from '../index/mapping/options.ts';
import { mentionsSemanticText, propertiesOf, SEMANTIC_TEXT } from '../index/mapping/semantic-fields.ts';
import { stringifyJson } from '../json/stringify.ts';
import { entriesIn, member, type JsonObject } from '../json/value.ts';
import type { Models } from '../models/models.ts';
import { parseLimited, type SemanticAction, type SemanticActions } from './semantic-parts.ts';

/** Writes into each `semantic_text` field what its model is, so that it keeps its meaning when the default changes. */
const completeMapping: SemanticAction = async (call, { below, models }) => {
  const body = await call.readBody();
  if (!mentionsSemanticText(body)) return below.execute(new ReadCall(call, body));
  const json = parseLimited(body);
  const given = call.action === 'indices.putMapping' ? json : member(member(json, 'template') ?? json, 'mappings');
  const mapping = member(given, '_doc') ?? given;
  for (const [, template] of [member(mapping, 'dynamic_templates') ?? []].flat().flatMap(entriesIn))
    if (mentionsSemanticText(stringifyJson(member(template, 'mapping') ?? null)))
      throw unsupported(`[${SEMANTIC_TEXT}] in a dynamic template`);
  for (const { name, json: field } of propertiesOf(mapping))
    if (field.type === SEMANTIC_TEXT) await completeField(name, field, models);
  return below.execute(new ReadCall(call, Buffer.from(stringifyJson(json))));
};

async function completeField(name: string, field: JsonObject, models: Models): Promise<void> {
  const id = (field.inference_id ??= models.defaultForText().id);
  const dimensionsOf = (each: unknown): Promise<number> => {
    if (typeof each === 'string' && models.find(each).takesText) return models.dimensionsOf(each);
    throw mappingError(`Field [${name}] needs the id of a model that takes text`);
  };
  const dimensions = await dimensionsOf(id);
  const others = [
    member(field.model_settings, 'dimensions') ?? dimensions,
    await dimensionsOf(field.search_inference_id ?? id),
  ];
  if (others.some((other) => other !== dimensions))
    throw mappingError(
      `The [model_settings] and the [search_inference_id] of field [${name}] must have the [${dimensions}] dimensions of its model`,
    );
  field.model_settings = { task_type: 'text_embedding', dimensions, similarity: 'cosine', element_type: 'float' };
  const chunking = field.chunking_settings ?? models.endpoint(id as string)?.chunkingSettings;
  if (chunking !== undefined) field.chunking_settings = chunking;
}

export const MAPPING_ACTIONS: SemanticActions = {
  'indices.create': completeMapping,
  'indices.putMapping': completeMapping,
  'indices.rollover': completeMapping,
  'legacyTemplates.put': completeMapping,
  'componentTemplates.put': completeMapping,
  'indexTemplates.put': completeMapping,
  'indexTemplates.simulate': completeMapping,
  'indexTemplates.simulateIndex': completeMapping,
};
