import { ApiError, unsupported } from '../../common/errors.ts';
import { classNameOf, textOf, type Value, type ValueMap } from '../../script/values.ts';
import { Counts } from '../counts.ts';
import { PROCESSOR_TYPES, UNSUPPORTED_TYPES } from '../processors/processor-types.ts';
import { Options } from './options.ts';
import type { Pipeline, ProcessorContext, Step, Stored } from './processor.ts';
import { parseCondition } from './scripts.ts';

const MAX_PROCESSORS = 10_000;

export function parsePipeline(id: string, definition: ValueMap, stored: Stored): Pipeline {
  const parser = new StepParser(stored);
  const options = new Options(definition);
  options.string('description');
  options.map('_meta');
  options.boolean('deprecated');
  const version = textOf(options.any('version') ?? 0);
  if (!/^[+-]?\d+$/.test(version) || Number(version) !== (Number(version) | 0))
    throw options.error('version', `property cannot be converted to an int [${version}]`);
  const steps = parser.parseSteps(options.list('processors') ?? options.missing('processors'));
  const handlers = options.list('on_failure');
  const onFailure = handlers && parser.parseSteps(handlers);
  options.finish(`pipeline [${id}]`);
  if (onFailure?.length === 0)
    throw new ApiError('parse_exception', `pipeline [${id}] cannot have an empty on_failure option defined`);
  return { id, steps, onFailure, counts: new Counts(), bytes: { ingested: 0, produced: 0 } };
}

class StepParser implements ProcessorContext {
  private count = 0;

  constructor(readonly stored: Stored) {}

  parseSteps(definitions: readonly Value[]): Step[] {
    return definitions.flatMap((definition) =>
      Array.from(asMap(definition), ([type, members]) => this.parseStep(textOf(type), members)),
    );
  }

  private parseStep(type: string, definition: Value): Step {
    if (++this.count > MAX_PROCESSORS)
      throw new ApiError('parse_exception', `a pipeline may have at most [${MAX_PROCESSORS}] processors`);
    const origin: Record<string, string> = { processor_type: type };
    try {
      const isBareScript = type === 'script' && typeof definition === 'string';
      const options = new Options(isBareScript ? new Map([['source', definition]]) : asMap(definition), origin);
      const tag = options.string('tag');
      if (tag !== undefined) origin.processor_tag = tag;
      return this.readStep(type, tag, options);
    } catch (error) {
      if (!(error instanceof ApiError) || 'processor_type' in error.details) throw error;
      const { status, cause, details } = error;
      throw new ApiError(error.type, error.message, { status, cause, details: { ...origin, ...details } });
    }
  }

  private readStep(type: string, tag: string | undefined, options: Options): Step {
    if (UNSUPPORTED_TYPES.includes(type)) throw unsupported(`the processor [${type}]`);
    const create = PROCESSOR_TYPES.get(type);
    if (!create) throw new ApiError('parse_exception', `No processor type exists with name [${type}]`);
    const description = options.string('description');
    const script = options.any('if');
    const ignoresFailure = options.boolean('ignore_failure');
    const handlers = options.list('on_failure');
    if (handlers?.length === 0) throw options.error('on_failure', 'processors list cannot be empty');
    const onFailure = handlers && this.parseSteps(handlers);
    const processor = create(options, this);
    options.finish(`processor [${type}]`);
    const condition = script === undefined ? undefined : parseCondition(script, this.stored);
    return { type, tag, description, condition, processor, ignoresFailure, onFailure, counts: new Counts() };
  }
}

function asMap(value: Value): ValueMap {
  if (value instanceof Map) return value;
  const type = value === null ? 'null' : classNameOf(value);
  throw new ApiError('parse_exception', `property isn't a map, but of type [${type}]`);
}
