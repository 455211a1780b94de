import { illegalArgument } from '../../common/errors.ts';
import { parseJson } from '../../json/parse.ts';
import { checkTruncation, parseInferenceConfig } from '../../request/inference-config.ts';
import { stringifyValue } from '../../script/json-values.ts';
import { Float, textOf, type Value } from '../../script/values.ts';
import { cannotCast, type IngestDocument } from '../pipeline/document.ts';
import { Options } from '../pipeline/options.ts';
import type { ProcessorType } from '../pipeline/processor.ts';

/** The name under which a model takes its input. */
const MODEL_INPUT = 'text_field';

interface Wiring {
  readonly input: string;
  readonly output: string;
  /** What goes before `model_id` and `is_truncated`. */
  readonly prefix: string;
}

export const inference: ProcessorType = (options, { stored }) => {
  const modelId = options.requiredString('model_id');
  const given = options.map('inference_config');
  const config = parseInferenceConfig(given && parseJson(stringifyValue(given)));
  const ignoresMissing = options.boolean('ignore_missing');
  const wirings = readPairs(options) ?? [readTarget(options, config.resultsField)];

  const inputOf = (doc: IngestDocument, { input }: Wiring): string | undefined => {
    const value = doc.find(input) ?? doc.fields.get(input) ?? undefined;
    if (value === undefined && !ignoresMissing)
      throw illegalArgument(`Input field [${input}] does not exist in the source document`);
    if (value === undefined || typeof value === 'string') return value;
    throw cannotCast(`field [${input}]`, value, 'java.lang.String');
  };
  return async (doc) => {
    const inputs = wirings.map((wiring) => inputOf(doc, wiring));
    const embeddings = await Promise.all(
      inputs.map(async (input) => (input === undefined ? undefined : stored.embed(modelId, input))),
    );
    for (const [i, embedding] of embeddings.entries()) {
      if (!embedding) continue;
      checkTruncation(embedding.isTruncated, config, modelId);
      doc.set(
        wirings[i].output,
        Array.from(embedding.vector, (value) => new Float(value)),
      );
      if (embedding.isTruncated) doc.set(`${wirings[i].prefix}is_truncated`, true);
    }
    if (embeddings.some(Boolean)) doc.set(`${wirings[0].prefix}model_id`, modelId);
  };
};

function readPairs(options: Options): Wiring[] | undefined {
  const given = options.any('input_output');
  if (given === undefined) return undefined;
  for (const other of ['target_field', 'field_map'])
    if (options.any(other) !== undefined) throw options.error(other, 'cannot be used together with [input_output]');
  const pairs: Value[] = Array.isArray(given) ? given : [given];
  if (pairs.length === 0) throw options.error('input_output', 'must not be empty');
  return pairs.map((pair) => {
    if (!(pair instanceof Map))
      throw options.error('input_output', 'must hold objects with [input_field] and [output_field]');
    const members = new Options(pair);
    const [input, output] = [members.requiredString('input_field'), members.requiredString('output_field')];
    members.finish('[input_output]');
    return { input, output, prefix: output.slice(0, output.lastIndexOf('.') + 1) };
  });
}

function readTarget(options: Options, resultsField: string): Wiring {
  const { processor_tag: tag } = options.origin;
  const target = options.string('target_field') ?? (typeof tag === 'string' ? `ml.inference.${tag}` : 'ml.inference');
  const renamed = [...(options.map('field_map') ?? [])];
  if (renamed.length > 1 || renamed.some(([, name]) => name !== MODEL_INPUT))
    throw options.error('field_map', `must map one field to [${MODEL_INPUT}], the input of a model`);
  return {
    input: textOf(renamed.at(0)?.[0] ?? MODEL_INPUT),
    output: `${target}.${resultsField}`,
    prefix: `${target}.`,
  };
}
