import { CompileError, type Expression, type Parameter, type Statement, type Type } from '../syntax/tree.ts';
import { boxed, convert } from './casts.ts';
import type { Code, Evaluate } from './code.ts';

export interface Variable {
  readonly type: Type;
  readonly slot: number;
  /** The body that may assign to it. A lambda only reads what it captures. */
  readonly owner: Body | undefined;
  isUsed: boolean;
}

export interface UserFunction {
  readonly parameters: readonly Parameter[];
  readonly returns: Type;
  /** Takes a frame that starts with the arguments. It is set when the function has been compiled. */
  call: Evaluate;
}

/** What all parts of one script share while it is compiled. */
export interface Unit {
  /** By name and number of arguments, as in `f/2`. */
  readonly functions: ReadonlyMap<string, UserFunction>;
  /** The class whose methods are called by their names alone, with `doc` as their object. */
  readonly helpers: string | undefined;
  readonly statementStarts: number[];
  /** How many nodes have been compiled. Running some costs a step for each. */
  nodeCount: number;
  /** How many states its regular expressions have together. */
  patternSize: number;
  compileExpression(node: Expression, scope: Scope): Code;
  compileBody(statements: readonly Statement[], scope: Scope): Evaluate;
}

/** A function's or a lambda's. A lambda runs in a copy of its function's frame, so they share their slots. */
export interface Body {
  readonly returns: Type;
  readonly slots: { count: number };
}

export class Scope {
  private readonly variables = new Map<string, Variable>();

  constructor(
    readonly unit: Unit,
    readonly body: Body,
    private readonly outer?: Scope,
    /** The innermost loop of the same body. */
    readonly loop?: { hasBreak: boolean },
  ) {}

  inner(loop = this.loop): Scope {
    return new Scope(this.unit, this.body, this, loop);
  }

  forLambda(): Scope {
    return new Scope(this.unit, { returns: 'def', slots: this.body.slots }, this);
  }

  declare({ name, type }: Parameter, at: number, isReadOnly = false): Variable {
    if (this.find(name)) throw new CompileError(at, `variable [${name}] is already defined`);
    if (type.startsWith('void')) throw new CompileError(at, `variable [${name}] cannot be of type [${type}]`);
    const variable = { type, slot: this.newSlot(), owner: isReadOnly ? undefined : this.body, isUsed: false };
    this.variables.set(name, variable);
    return variable;
  }

  newSlot(): number {
    return this.body.slots.count++;
  }

  find(name: string): Variable | undefined {
    return this.variables.get(name) ?? this.outer?.find(name);
  }

  compile(node: Expression): Code {
    this.unit.nodeCount++;
    return this.unit.compileExpression(node, this);
  }

  compileAs(node: Expression, type: Type): Evaluate {
    if (node.kind !== 'conditional') return convert(this.compile(node), type).evaluate;
    // Where a type is wanted, each branch is given it, and the two are not promoted to one.
    const condition = this.compileAs(node.condition, 'boolean');
    const [then, otherwise] = [this.compileAs(node.then, type), this.compileAs(node.otherwise, type)];
    return (frame) => (condition(frame) ? then(frame) : otherwise(frame));
  }

  compileBoxed(node: Expression): Evaluate {
    const code = this.compile(node);
    return code.type === 'void' ? convert(code, 'def').evaluate : boxed(code);
  }
}
