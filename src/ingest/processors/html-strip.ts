import { htmlStrip as htmlFilter } from '../../index/analysis/char-filters/html-strip.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { stringProcessor } from './field-input.ts';

/** As in OpenSearch, a text without tags keeps its entities. */
export const htmlStrip: ProcessorType = (options) => {
  const filter = htmlFilter();
  return stringProcessor(options, (text) =>
    text.includes('<') && text.includes('>') ? filter.apply(text).text : text,
  );
};
