import { parseJson } from '../../json/parse.ts';
import { compileScript } from '../../script/compile.ts';
import type { ContextName } from '../../script/contexts.ts';
import { stringifyValue } from '../../script/json-values.ts';
import { parseScript, type ScriptSpec } from '../../script/script-spec.ts';
import type { CompiledScript } from '../../script/script.ts';
import type { Value } from '../../script/values.ts';
import type { Condition, Stored } from './processor.ts';

export function scriptSpecOf(definition: Value): ScriptSpec {
  const spec = parseScript(parseJson(stringifyValue(definition)));
  const params = definition instanceof Map ? definition.get('params') : undefined;
  return params ? { ...spec, params: stringifyValue(params) } : spec;
}

/** Gives the script as it is now: a stored one is compiled again when it has been replaced. */
export function liveScript(spec: ScriptSpec, context: ContextName, stored: Stored): () => CompiledScript {
  const storedText = (): string | undefined => (spec.id === undefined ? undefined : stored.scripts.get(spec.id));
  let script = compileScript(spec, context, stored.scripts);
  let text = storedText();
  return () => {
    if (storedText() !== text) script = compileScript(spec, context, stored.scripts);
    text = storedText();
    return script;
  };
}

export function parseCondition(definition: Value, stored: Stored): Condition {
  const spec = scriptSpecOf(definition);
  const script = liveScript(spec, 'processor_conditional', stored);
  return { source: spec.source ?? spec.id ?? '', holdsFor: (doc) => script().run(doc.fields) === true };
}
