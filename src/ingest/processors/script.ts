import type { ProcessorType } from '../pipeline/processor.ts';
import { liveScript, scriptSpecOf } from '../pipeline/scripts.ts';

export const script: ProcessorType = (options, { stored }) => {
  const compiled = liveScript(scriptSpecOf(options.rest()), 'ingest', stored);
  return (doc) => void compiled.run(doc.fields);
};
