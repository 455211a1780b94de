import type { ProcessorType } from '../pipeline/processor.ts';
import { liveScript, scriptSpecOf } from '../pipeline/scripts.ts';

/** A script pays steps for what it makes, so a shorter run cannot have added much. */
const STEPS_WORTH_MEASURING = 10_000;

export const script: ProcessorType = (options, { stored }) => {
  const current = liveScript(scriptSpecOf(options.rest()), 'ingest', stored);
  return (doc) => {
    const compiled = current();
    compiled.run(doc.fields);
    if (compiled.steps > STEPS_WORTH_MEASURING) doc.checkSize();
  };
};
