import { ApiError, type ErrorType } from '../../common/errors.ts';

/** A primitive, `def`, `void`, `null` or the short name of a class, with `[]` for each dimension of an array. */
export type Type = string;

/** `at` is the offset in the source that errors point to. */
type Nodes<Shapes> = { [Kind in keyof Shapes]: { readonly kind: Kind; readonly at: number } & Readonly<Shapes[Kind]> };

export interface Parameter {
  readonly type: Type;
  readonly name: string;
}

export type Expressions = Nodes<{
  literal: { type: Type; value: null | boolean | string | number | bigint };
  regex: { pattern: string; flags: string };
  name: { name: string };
  list: { elements: Expression[] };
  map: { entries: [Expression, Expression][] };
  unary: { operator: string; operand: Expression };
  binary: { operator: string; left: Expression; right: Expression };
  conditional: { condition: Expression; then: Expression; otherwise: Expression };
  cast: { type: Type; operand: Expression };
  instanceof: { type: Type; operand: Expression };
  /** `operator` is that of a compound assignment. `x++` is `x += 1` that gives the old value. */
  assignment: { target: Expression; operator: string | undefined; value: Expression; givesOld: boolean };
  field: { target: Expression; name: string; isNullSafe: boolean };
  index: { target: Expression; key: Expression };
  call: { target: Expression; name: string; args: Expression[]; isNullSafe: boolean };
  localCall: { name: string; args: Expression[] };
  new: { type: Type; args: Expression[] };
  newArray: { type: Type; sizes: Expression[] };
  arrayOf: { type: Type; elements: Expression[] };
  lambda: { parameters: Parameter[]; body: Statement[] };
  reference: { owner: string; name: string };
}>;
export type Expression = Expressions[keyof Expressions];

export type Statements = Nodes<{
  expression: { expression: Expression };
  declaration: { type: Type; variables: { at: number; name: string; value: Expression | undefined }[] };
  if: { condition: Expression; then: Statement[]; otherwise: Statement[] | undefined };
  loop: { start?: Statement; condition?: Expression; step?: Expression; body: Statement[]; testsFirst: boolean };
  forEach: { variable: Parameter; source: Expression; body: Statement[] };
  try: { body: Statement[]; catches: { variable: Parameter; body: Statement[] }[] };
  throw: { value: Expression };
  return: { value: Expression | undefined };
  break: object;
  continue: object;
}>;
export type Statement = Statements[keyof Statements];

export interface FunctionTree {
  readonly at: number;
  readonly name: string;
  readonly returns: Type;
  readonly parameters: Parameter[];
  readonly body: Statement[];
}

export interface ProgramTree {
  readonly functions: FunctionTree[];
  readonly body: Statement[];
}

export class CompileError extends ApiError {
  constructor(
    readonly at: number,
    reason: string,
    type: ErrorType = 'illegal_argument_exception',
  ) {
    super(type, reason);
  }
}
