import type { ProcessorType } from '../pipeline/processor.ts';
import { stringProcessor } from './field-input.ts';

export const lowercase: ProcessorType = (options) => stringProcessor(options, (text) => text.toLowerCase());
