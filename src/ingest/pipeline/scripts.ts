import { parseJson } from '../../json/parse.ts';
import { compileScript, type Script } from '../../script/compile.ts';
import type { ContextName } from '../../script/contexts.ts';
import { stringifyValue } from '../../script/json-values.ts';
import { parseScript, type ScriptSpec } from '../../script/script-spec.ts';
import type { Value } from '../../script/values.ts';
import type { Condition, Stored } from './processor.ts';

export function scriptSpecOf(definition: Value): ScriptSpec {
  const spec = parseScript(parseJson(stringifyValue(definition)));
  const params = definition instanceof Map ? definition.get('params') : undefined;
  return params ? { ...spec, params: stringifyValue(params) } : spec;
}

/** A stored script is compiled again when it has been replaced. */
export function liveScript(spec: ScriptSpec, context: ContextName, stored: Stored): Script {
  const { id } = spec;
  let script = compileScript(spec, context, stored.scripts);
  if (id === undefined) return script;
  let compiled = stored.scripts.get(id);
  return {
    run(ctx) {
      if (stored.scripts.get(id) !== compiled) script = compileScript(spec, context, stored.scripts);
      compiled = stored.scripts.get(id);
      return script.run(ctx);
    },
  };
}

export function parseCondition(definition: Value, stored: Stored): Condition {
  const spec = scriptSpecOf(definition);
  const script = liveScript(spec, 'processor_conditional', stored);
  return { source: spec.source ?? spec.id ?? '', holdsFor: (doc) => script.run(doc.fields) === true };
}
