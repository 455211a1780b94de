import { parseChunking } from '../../../request/chunking.ts';
import { member } from '../../../json/value.ts';
import { defineFieldType, flag, mappingError, OBJECT, text, updatable, type OptionValues } from '../options.ts';
import { SEMANTIC_TEXT } from '../semantic-fields.ts';
import type { TextField } from './text-field.ts';
import { analyzersOf, TEXT_OPTIONS, textField, tidyAnalyzers } from './text-indexing.ts';

const { analyzer, search_analyzer, meta, copy_to } = TEXT_OPTIONS;
const PLAIN_TEXT = Object.fromEntries(
  Object.entries(TEXT_OPTIONS).map(([name, option]) => [name, option.default]),
) as OptionValues<typeof TEXT_OPTIONS>;

/** Here it is only text. Its passages are embedded on the way down, into fields that the schema adds. */
export const semanticTextType = defineFieldType({
  options: {
    ...{ analyzer, search_analyzer, meta, copy_to },
    inference_id: text(undefined),
    search_inference_id: updatable(text(undefined)),
    model_settings: OBJECT,
    chunking_settings: OBJECT,
    join_values: flag(false),
    index_options: OBJECT,
  },
  isStrict: true,

  tidy(options) {
    tidyAnalyzers(options);
    if (options.inference_id === undefined || typeof member(options.model_settings, 'dimensions') !== 'number')
      throw mappingError(`a field of type [${SEMANTIC_TEXT}] needs an [inference_id] and its [model_settings]`);
    if (options.chunking_settings) parseChunking(options.chunking_settings);
    if (Object.keys(options.index_options ?? {}).some((kind) => kind !== 'dense_vector'))
      throw mappingError(`the [index_options] of a [${SEMANTIC_TEXT}] field may hold only [dense_vector]`);
  },

  create(name, { analyzer, search_analyzer }, settings): TextField {
    const options = { ...PLAIN_TEXT, analyzer, search_analyzer };
    return textField(name, SEMANTIC_TEXT, options, analyzersOf(options, settings), settings);
  },
});
