import { unsupported } from '../common/errors.ts';
import type { ContextName } from './contexts.ts';
import type { ScriptSpec, StoredScripts } from './script-spec.ts';
import type { Value } from './values.ts';

/** A compiled script with its parameters. */
export interface Script {
  /** Takes the context's variables. A failure is a `script_exception`. */
  run(...variables: Value[]): Value;
}

export function compileScript(_spec: ScriptSpec, _context: ContextName, _stored: StoredScripts): Script {
  throw unsupported('a script');
}
