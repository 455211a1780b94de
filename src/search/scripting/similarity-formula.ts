import { findType } from '../../script/library/classes.ts';
import { sigmoid } from '../../script/library/score-helpers.ts';
import { VECTOR_FUNCTIONS, type VectorFunction } from '../../script/library/vectors.ts';
import { parseProgram } from '../../script/syntax/parse.ts';
import type { Expression, Expressions, Statement } from '../../script/syntax/tree.ts';
import { Double, numberOf, type Value, type ValueMap } from '../../script/values.ts';

/** A call of a vector function whose arguments are the same for every document. */
export interface SimilarityCall {
  readonly definition: VectorFunction;
  readonly query: Value;
  readonly field: string;
}

/** A script that is only arithmetic on such calls. It holds for the documents that have all their vectors. */
export interface Formula {
  readonly calls: readonly SimilarityCall[];
  /** Takes the document's `_score`, and then the distance of each call. */
  readonly evaluate: Term['of'];
}

interface Term {
  readonly of: (inputs: Float64Array) => number;
  /** Arithmetic on anything else rounds differently, and is left to the interpreter. */
  readonly isDouble: boolean;
}

const MENTIONS_FUNCTION = new RegExp(Object.keys(VECTOR_FUNCTIONS).join('|'));
const LONGEST_SOURCE = 2000;
type Operation = (...values: number[]) => number;

const ARITHMETIC = new Map<string, (a: Term['of'], b: Term['of']) => Term['of']>([
  ['+', (a, b) => (inputs) => a(inputs) + b(inputs)],
  ['-', (a, b) => (inputs) => a(inputs) - b(inputs)],
  ['*', (a, b) => (inputs) => a(inputs) * b(inputs)],
  ['/', (a, b) => (inputs) => a(inputs) / b(inputs)],
]);
const COMPARISONS = new Map<string, (a: number, b: number) => boolean>([
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
]);
const FUNCTIONS = new Map<string, Operation>([
  ...(['abs', 'sqrt', 'exp', 'log'] as const).map((name) => [`Math.${name}/1`, Math[name].bind(Math)] as const),
  ...(['max', 'min', 'pow'] as const).map((name) => [`Math.${name}/2`, Math[name].bind(Math)] as const),
  ['sigmoid/3', sigmoid],
]);

class NotAFormula extends Error {}

/** Undefined unless the source, which must compile, is a formula. */
export function formulaOf(source: string, readParams: () => ValueMap): Formula | undefined {
  if (source.length > LONGEST_SOURCE || !MENTIONS_FUNCTION.test(source)) return undefined;
  const { functions, body } = parseProgram(source, findType);
  if (functions.length > 0) return undefined;
  const reader = new FormulaReader(readParams());
  try {
    const evaluate = reader.statements(body).of;
    const { calls, guarded } = reader;
    const guardsHold = guarded.every((name) => calls.some(({ field }) => field === name));
    return calls.length > 0 && guardsHold ? { calls, evaluate } : undefined;
  } catch (error) {
    if (error instanceof NotAFormula) return undefined;
    throw error;
  }
}

class FormulaReader {
  readonly calls: SimilarityCall[] = [];
  /** The fields that were asked whether they are empty, and were taken not to be. */
  readonly guarded: string[] = [];
  private readonly variables = new Map<string, Term>([['_score', { of: (inputs) => inputs[0], isDouble: true }]]);
  /** A variable is worked out wherever it is used, so uses of uses could grow without bound. */
  private usesLeft = 8;

  constructor(private readonly params: ValueMap) {}

  statements([first, ...rest]: readonly Statement[]): Term {
    if (first?.kind === 'return' && first.value) return this.term(first.value);
    if (first?.kind === 'expression' && rest.length === 0) return this.term(first.expression);
    if (first?.kind === 'if')
      return this.choice(
        first.condition,
        this.statements(first.then),
        this.statements([...(first.otherwise ?? []), ...rest]),
      );
    if (first?.kind !== 'declaration' || (first.type !== 'double' && first.type !== 'def')) throw new NotAFormula();
    for (const { name, value } of first.variables) {
      if (!value) throw new NotAFormula();
      const { of, isDouble } = this.term(value);
      this.variables.set(name, { of, isDouble: isDouble || first.type === 'double' });
    }
    return this.statements(rest);
  }

  private term(node: Expression): Term {
    switch (node.kind) {
      case 'name':
        return (this.usesLeft-- > 0 && this.variables.get(node.name)) || refuse();
      case 'unary': {
        const { of, isDouble } = node.operator === '-' ? this.term(node.operand) : refuse();
        return { of: (inputs) => (isDouble ? -of(inputs) : 0 - of(inputs)), isDouble };
      }
      case 'binary': {
        const [left, right] = [this.term(node.left), this.term(node.right)];
        const combine = (left.isDouble || right.isDouble) && ARITHMETIC.get(node.operator);
        return combine ? { of: combine(left.of, right.of), isDouble: true } : refuse();
      }
      case 'conditional':
        return this.choice(node.condition, this.term(node.then), this.term(node.otherwise));
      case 'localCall':
        return Object.hasOwn(VECTOR_FUNCTIONS, node.name) ? this.similarity(node) : this.call(node.name, node.args);
      case 'call':
        return node.target.kind === 'name' ? this.call(`${node.target.name}.${node.name}`, node.args) : refuse();
      default:
        return this.number(node);
    }
  }

  private number(node: Expression): Term {
    const given = this.constant(node);
    const value = numberOf(given) ?? refuse();
    return { of: () => value, isDouble: node.kind === 'literal' ? node.type === 'double' : given instanceof Double };
  }

  private call(name: string, args: readonly Expression[]): Term {
    const operation = FUNCTIONS.get(`${name}/${args.length}`) ?? refuse();
    const [a, b = a, c = a] = args.map((argument) => this.term(argument).of);
    if (args.length === 1) return { of: (inputs) => operation(a(inputs)), isDouble: true };
    if (args.length === 2) return { of: (inputs) => operation(a(inputs), b(inputs)), isDouble: true };
    return { of: (inputs) => operation(a(inputs), b(inputs), c(inputs)), isDouble: true };
  }

  private similarity({ name, args }: Expressions['localCall']): Term {
    const [query, field] = args.length === 2 ? args : refuse();
    const definition = VECTOR_FUNCTIONS[name];
    const place = this.calls.push({ definition, query: this.constant(query), field: this.fieldIn(field) });
    const { valueOf } = definition;
    return { of: (inputs) => valueOf(inputs[place]), isDouble: true };
  }

  private choice(condition: Expression, then: Term, otherwise: Term): Term {
    const isDouble = then.isDouble && otherwise.isDouble;
    const isEmpty = this.emptiness(condition);
    if (isEmpty !== undefined) return isEmpty ? otherwise : then;
    if (condition.kind !== 'binary') return refuse();
    const holds = COMPARISONS.get(condition.operator) ?? refuse();
    const [left, right] = [this.term(condition.left), this.term(condition.right)];
    if (!left.isDouble && !right.isDouble) return refuse();
    return { of: (inputs) => (holds(left.of(inputs), right.of(inputs)) ? then : otherwise).of(inputs), isDouble };
  }

  /** True if a condition asks whether a field is empty, and false if it asks whether it is not. */
  private emptiness(node: Expression): boolean | undefined {
    const guard = (target: Expression, answer: boolean): boolean => {
      this.guarded.push(target.kind === 'index' ? this.fieldIn(target) : refuse());
      return answer;
    };
    if ((node.kind === 'field' && node.name === 'empty') || (node.kind === 'call' && node.name === 'isEmpty'))
      return guard(node.target, true);
    if (node.kind !== 'binary' || node.left.kind !== 'call' || node.left.name !== 'size') return undefined;
    const isAboutZero =
      node.right.kind === 'literal' && node.right.value === 0 && ['==', '!=', '>'].includes(node.operator);
    return isAboutZero ? guard(node.left.target, node.operator === '==') : refuse();
  }

  /** The field of `'name'` or of `doc['name']`. */
  private fieldIn(node: Expression): string {
    const isOfDoc = node.kind === 'index' && node.target.kind === 'name' && node.target.name === 'doc';
    const name = this.constant(isOfDoc ? node.key : node);
    return typeof name === 'string' ? name : refuse();
  }

  private constant(node: Expression): Value {
    if (node.kind === 'literal') return node.value;
    if (node.kind === 'field' && node.name === 'E' && node.target.kind === 'name' && node.target.name === 'Math')
      return new Double(Math.E);
    const isOfParams =
      (node.kind === 'field' || node.kind === 'index') && node.target.kind === 'name' && node.target.name === 'params';
    if (!isOfParams) return refuse();
    return this.params.get(node.kind === 'field' ? node.name : this.constant(node.key)) ?? refuse();
  }
}

function refuse(): never {
  throw new NotAFormula();
}
