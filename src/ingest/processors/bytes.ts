import { parseBytes } from '../../common/units.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { stringProcessor } from './field-input.ts';

export const bytes: ProcessorType = (options) =>
  stringProcessor(options, (text) => BigInt(parseBytes(text, 'Ingest Field')));
