import { ApiError, illegalArgument } from '../../common/errors.ts';
import { renderError } from '../../json/error-body.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { RawJson, type JsonOutput, type JsonOutputObject } from '../../json/value.ts';
import { toLongValue } from '../../request/scalars.ts';
import { stringifyValue } from '../../script/json-values.ts';
import { textOf, type Value, type ValueMap } from '../../script/values.ts';
import { IngestDocument, isMetadataField, METADATA_FIELDS } from '../pipeline/document.ts';
import { Journey, type Observer } from '../pipeline/journey.ts';
import { Options } from '../pipeline/options.ts';
import { parsePipeline } from '../pipeline/parse-pipeline.ts';
import type { Pipeline, Step, Stored } from '../pipeline/processor.ts';

const INLINE_ID = '_simulate_pipeline';
const MAX_REPLY_LENGTH = 64 * 1024 * 1024;
const VERSION_TYPES = ['internal', 'external', 'external_gte'];

/** Shows what a pipeline makes of some documents, or with `isVerbose` what each of its processors does. */
export async function simulate(
  body: ValueMap,
  id: string | undefined,
  isVerbose: boolean,
  stored: Stored,
): Promise<string> {
  const request = new Options(body);
  const pipeline =
    id === undefined
      ? parsePipeline(INLINE_ID, request.map('pipeline') ?? request.missing('pipeline'), stored)
      : stored.findPipeline(id);
  if (!pipeline) throw illegalArgument(`pipeline [${id}] does not exist`);
  const docs = (request.list('docs') ?? request.missing('docs')).map(readDocument);
  if (docs.length === 0) throw illegalArgument('must specify at least one document in [docs]');

  const allowance = new Allowance();
  const results: JsonOutput[] = [];
  for (const doc of docs)
    results.push(isVerbose ? await trace(pipeline, doc, allowance) : allowance.spend(await run(pipeline, doc)));
  return stringifyJson({ docs: results });
}

function readDocument(definition: Value): IngestDocument {
  if (!(definition instanceof Map)) throw illegalArgument('malformed [docs] section, should include an inner object');
  const options = new Options(definition);
  const fields = options.map('_source') ?? options.missing('_source');
  const sourceBytes = stringifyValue(fields).length;
  for (const name of METADATA_FIELDS) {
    const value = options.any(name) ?? (name === '_index' || name === '_id' ? name : undefined);
    if (value === undefined) continue;
    const text = textOf(value);
    if (name === '_version_type' && !VERSION_TYPES.includes(text))
      throw illegalArgument(`No version type match [${text}]`);
    const isNumber = name === '_version' || name.startsWith('_if');
    if (isNumber && typeof value !== 'number' && typeof value !== 'bigint')
      throw illegalArgument(`Failed to parse parameter [${name}], only int or long is accepted`);
    fields.set(name, isNumber ? BigInt(toLongValue(text)) : text);
  }
  return new IngestDocument(fields, sourceBytes);
}

async function run(pipeline: Pipeline, doc: IngestDocument): Promise<JsonOutput> {
  try {
    await new Journey(doc, false).runPipeline(pipeline);
    return doc.isDropped ? null : { doc: renderDocument(doc) };
  } catch (error) {
    return renderFailure(error);
  }
}

async function trace(pipeline: Pipeline, doc: IngestDocument, allowance: Allowance): Promise<JsonOutput> {
  const results: RawJson[] = [];
  const record = (step: Step, status: string, rest?: JsonOutputObject): void => {
    const { type: processor_type, description, tag, condition } = step;
    const test = condition && { condition: condition.source, result: status !== 'skipped' };
    results.push(allowance.spend({ processor_type, status, description, tag, if: test, ...rest }));
  };
  /** An error is shown at the processor where it began, and not again at the pipelines around that. */
  let shown: ApiError | undefined;
  /** For each `pipeline` processor that is running, the number of results when it began. */
  const openPipelines: number[] = [];
  const observer: Observer = {
    skipped: (step) => record(step, 'skipped'),
    started(step) {
      if (step.type !== 'pipeline') return;
      record(step, 'success');
      openPipelines.push(results.length);
    },
    ended(step, error) {
      if (step.type === 'pipeline') {
        const isEmpty = openPipelines.pop() === results.length;
        if (!error || error === shown) return;
        if (isEmpty) results.pop();
      }
      shown = error;
      if (!error)
        record(step, doc.isDropped ? 'dropped' : 'success', doc.isDropped ? {} : { doc: renderDocument(doc) });
      else if (!step.ignoresFailure) record(step, 'error', renderFailure(error));
      else record(step, 'error_ignored', { ignored_error: renderFailure(error), doc: renderDocument(doc) });
    },
  };
  try {
    await new Journey(doc, false, observer).runPipeline(pipeline);
  } catch (error) {
    if (error !== shown) return allowance.spend(renderFailure(error));
  }
  return { processor_results: results };
}

function renderDocument({ fields, ingest }: IngestDocument): RawJson {
  const shown: ValueMap = new Map();
  for (const name of METADATA_FIELDS) {
    const value = fields.get(name) ?? null;
    if (value !== null) shown.set(name, textOf(value));
  }
  shown.set('_source', new Map([...fields].filter(([name]) => !isMetadataField(name)))).set('_ingest', ingest);
  return new RawJson(stringifyValue(shown));
}

function renderFailure(error: unknown): JsonOutputObject {
  return { error: renderError(ApiError.from(error)).error };
}

/** Bounds the parts of a reply together: a verbose one repeats the document for every processor. */
class Allowance {
  private length = 0;

  spend(part: JsonOutput): RawJson {
    const json = stringifyJson(part);
    this.length += json.length;
    if (this.length > MAX_REPLY_LENGTH) throw illegalArgument('the reply to a simulation may be at most 64mb long');
    return new RawJson(json);
  }
}
