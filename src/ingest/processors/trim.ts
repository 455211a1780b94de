import { javaTrim } from '../../script/java/text.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { stringProcessor } from './field-input.ts';

export const trim: ProcessorType = (options) => stringProcessor(options, javaTrim);
