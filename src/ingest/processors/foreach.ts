import type { Value } from '../../script/values.ts';
import { cannotCast } from '../pipeline/document.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { FieldInput } from './field-input.ts';

/** An element is `_ingest._value`. As in Elasticsearch, the field may also be a map, whose keys are `_ingest._key`. */
export const forEach: ProcessorType = (options, context) => {
  const input = FieldInput.of(options, 'loop over its elements');
  const definition = options.map('processor') ?? options.missing('processor');
  if (definition.size !== 1) throw options.error('processor', 'Must specify exactly one processor type');
  const steps = context.parseSteps([definition]);

  return async (doc, journey) => {
    const container = input.value(doc);
    if (container === undefined) return;
    const isMap = container instanceof Map;
    if (!isMap && !Array.isArray(container)) throw cannotCast(`field [${input.name}]`, container, 'java.util.List');
    const { ingest } = doc;
    const outer = { key: ingest.get('_key') ?? null, value: ingest.get('_value') ?? null };
    const entries: [Value, Value][] = [];
    try {
      for (const [key, value] of [...container.entries()]) {
        if (isMap) ingest.set('_key', key);
        ingest.set('_value', value);
        await journey.runWithin(steps);
        if (doc.isDropped) return;
        entries.push([ingest.get('_key') ?? '', ingest.get('_value') ?? null]);
      }
    } finally {
      if (isMap) ingest.set('_key', outer.key);
      ingest.set('_value', outer.value);
    }
    doc.set(input.name, isMap ? new Map(entries.filter(([key]) => key !== '')) : entries.map(([, value]) => value));
  };
};
