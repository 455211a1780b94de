import type { ProcessorType } from '../pipeline/processor.ts';

export const drop: ProcessorType = () => (doc) => {
  doc.isDropped = true;
};
