import { Members } from '../../../request/members.ts';
import { stackingGrams } from '../../analysis/filters/grams.ts';
import { BOOST, defineFieldType, flag, mappingError, updatable, type Option } from '../options.ts';
import type { TextField } from './text-field.ts';
import { analyzersOf, TEXT_OPTIONS, textField, tidyAnalyzers } from './text-indexing.ts';

const INDEX_PREFIXES: Option<{ min_chars: number; max_chars: number } | undefined> = {
  default: undefined,
  updatable: false,
  parse(json, name) {
    if (json === null) return undefined;
    const members = new Members(json, name, 'mapper_parsing_exception');
    const [min, max] = [members.integer('min_chars') ?? 2, members.integer('max_chars') ?? 5];
    members.finish();
    if (min > max) throw mappingError(`min_chars [${min}] must be less than max_chars [${max}]`);
    if (min < 1) throw mappingError(`min_chars [${min}] must be greater than zero`);
    if (max >= 20) throw mappingError(`max_chars [${max}] must be less than 20`);
    return { min_chars: min, max_chars: max };
  },
};

const FREQUENCY_FILTER: Option<Record<string, number> | undefined> = {
  default: undefined,
  updatable: true,
  parse(json, name) {
    const members = new Members(json, name, 'mapper_parsing_exception');
    const limits: Record<string, number> = {};
    for (const limit of ['min', 'max', 'min_segment_size']) {
      const value = members.double(limit);
      if (value !== undefined) limits[limit] = value;
    }
    members.finish();
    return limits;
  },
};

export const textType = defineFieldType({
  options: {
    ...TEXT_OPTIONS,
    boost: BOOST,
    eager_global_ordinals: updatable(flag(false)),
    fielddata: updatable(flag(false)),
    fielddata_frequency_filter: FREQUENCY_FILTER,
    index_phrases: flag(false),
    index_prefixes: INDEX_PREFIXES,
  },
  tidy: tidyAnalyzers,

  create(name, options, settings): TextField {
    const analyzers = analyzersOf(options, settings);
    const { min, max, min_segment_size: minSegmentSize } = options.fielddata_frequency_filter ?? {};
    const fielddata = options.fielddata ? { min, max, minSegmentSize } : undefined;
    const field = { ...textField(name, 'text', options, analyzers, settings), boost: options.boost, fielddata };
    if (options.fielddata && !options.index)
      throw mappingError(`Cannot enable fielddata on a [text] field that is not indexed: [${name}]`);
    if (options.index_phrases && !field.hasPositions)
      throw mappingError(`Cannot set index_phrases on field [${name}] if positions are not enabled`);
    if (!options.index_prefixes) return field;
    if (!options.index) throw mappingError(`Cannot set index_prefixes on unindexed field [${name}]`);

    const sizes = { min: options.index_prefixes.min_chars, max: options.index_prefixes.max_chars, isEdge: true };
    const withGrams = { ...analyzers, analyzer: analyzers.analyzer.followedBy(stackingGrams(sizes)) };
    const prefixes = textField(`${name}._index_prefix`, 'prefix', { ...options, norms: false }, withGrams, settings);
    return { ...field, prefixes: { field: prefixes, sizes }, subFields: [prefixes] };
  },
});
