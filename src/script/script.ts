import type { Program } from './compiler/program.ts';
import type { ScriptContext } from './contexts.ts';
import { parseValue } from './json-values.ts';
import { thrown } from './runtime/exceptions.ts';
import { resetRun, run, startRun } from './runtime/run.ts';
import { runtimeFailure, type ScriptText } from './script-errors.ts';
import { Double, JavaObject, Walk, type Value, type ValueMap } from './values.ts';

/** Gives the members of `params` that are not the request's, such as `_source`. */
export type ExtraParams = (name: Value) => Value | undefined;

/** The variables of a run that was longer may hold much memory, and are not kept until the next. */
const MOST_STEPS_KEPT = 256;

class Params extends Map<Value, Value> {
  extra: ExtraParams | undefined;

  override get(name: Value): Value | undefined {
    return super.get(name) ?? this.extra?.(name);
  }
}

/** A compiled script with its parameters. No run sees what another did to them. */
export class CompiledScript {
  /** How many steps the last run took. */
  steps = 0;
  private params: ValueMap | undefined;
  private partsOfParams: ReadonlySet<object> | undefined;
  private readonly frame: Value[];

  constructor(
    private readonly program: Program,
    private readonly context: ScriptContext,
    private readonly text: ScriptText,
    private readonly paramsText: string,
    private readonly extra: ExtraParams | undefined,
  ) {
    this.frame = new Array<Value>(Math.max(program.slotCount, 4)).fill(null);
  }

  uses(variable: string): boolean {
    return this.program.usedVariables.has(variable);
  }

  /** Adds to `params`, or replaces a member, for the next run. */
  setParam(name: string, value: Value): void {
    (this.params ??= this.readParams()).set(name, value);
    this.partsOfParams = undefined;
  }

  /** Takes the context's variables, a `double` unboxed. A failure is a `script_exception`. */
  run(first: Value = null, second: Value = null, third: Value = null): Value {
    const { frame, context } = this;
    const stepsToRead = this.params ? 0 : this.paramsText.length;
    frame[0] = this.params ??= this.readParams();
    frame[1] = first;
    frame[2] = second;
    frame[3] = third;
    startRun();
    if (context.helpers !== undefined) run.subject = first;
    run.onChange = context.document === 'read' ? this.guardOf(first) : this.noteChange;
    try {
      const result = this.program.evaluate(frame);
      if (context.document === 'write') forEachContainer(first, this.noteChange);
      return context.returns === 'double' ? new Double(result as number) : result;
    } catch (error) {
      if (context.document === 'write') this.params = undefined;
      throw runtimeFailure(error, this.text, run.at, this.program.statementStarts);
    } finally {
      this.steps = stepsToRead + resetRun();
      if (this.steps > MOST_STEPS_KEPT) frame.fill(null);
    }
  }

  private readParams(): ValueMap {
    const params = new Params(parseValue(this.paramsText) as ValueMap);
    params.extra = this.extra;
    this.partsOfParams = undefined;
    return params;
  }

  /** Parameters that have been changed, or have become part of a document, are read anew for the next run. */
  private readonly noteChange = (container: object): void => {
    if (this.params && (this.partsOfParams ??= containersIn(this.params)).has(container)) this.params = undefined;
  };

  private guardOf(document: Value): (container: object) => void {
    let parts: ReadonlySet<object> | undefined;
    return (container) => {
      if ((parts ??= containersIn(document)).has(container))
        throw thrown('UnsupportedOperationException', 'Mutating ingest documents in conditionals is not supported');
      this.noteChange(container);
    };
  }
}

function containersIn(value: Value): Set<object> {
  const containers = new Set<object>();
  forEachContainer(value, (container) => containers.add(container));
  return containers;
}

/** It refuses a value that holds itself. */
function forEachContainer(value: Value, visit: (container: object) => void, walk = new Walk(), depth = 0): void {
  walk.visit(value, depth);
  if (typeof value !== 'object' || value === null || value instanceof JavaObject) return;
  visit(value);
  for (const part of value.values()) forEachContainer(part, visit, walk, depth + 1);
}
