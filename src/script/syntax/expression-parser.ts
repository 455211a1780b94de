import { numberLiteral } from './number-literal.ts';
import { TokenCursor, type Token } from './tokens.ts';
import { CompileError, type Expression, type Parameter, type Statement, type Type } from './tree.ts';

/** From the loosest to the tightest. */
const BINARY_OPERATORS = [
  '||',
  '&&',
  '|',
  '^',
  '&',
  '== != === !==',
  'instanceof',
  '< <= > >=',
  '<< >> >>>',
  '=~ ==~',
  '+ -',
  '* / %',
];
const PRECEDENCE = new Map(BINARY_OPERATORS.flatMap((row, level) => row.split(' ').map((text) => [text, level])));
const ASSIGNMENT = /^([-+*/%&|^]|<<|>>>?)?=$/;

/** The type that a name, short or in full, stands for. */
export type TypeFinder = (name: string) => Type | undefined;

export abstract class ExpressionParser extends TokenCursor {
  constructor(
    tokens: readonly Token[],
    private readonly findType: TypeFinder,
  ) {
    super(tokens);
  }

  protected abstract block(): Statement[];

  protected expression(): Expression {
    const { at } = this.peek();
    const left = this.binary(0);
    if (this.accept('?')) {
      const then = this.expression();
      this.expect(':');
      return { kind: 'conditional', at, condition: left, then, otherwise: this.expression() };
    }
    if (this.accept('?:')) return { kind: 'binary', at, operator: '?:', left, right: this.expression() };
    const assignment = this.peek().kind === 'symbol' && ASSIGNMENT.exec(this.peek().text);
    if (!assignment) return left;
    this.next();
    return { kind: 'assignment', at, target: left, operator: assignment[1], value: this.expression(), givesOld: false };
  }

  /** How many tokens from `ahead` on have the shape of a type. */
  protected typeLength(ahead = 0): number {
    if (this.peek(ahead).kind !== 'name') return 0;
    let end = ahead + 1;
    while (this.is('.', end) && this.peek(end + 1).kind === 'name') end += 2;
    while (this.is('[', end) && this.is(']', end + 1)) end += 2;
    return end - ahead;
  }

  protected type(): Type {
    const { at } = this.peek();
    const name = this.dottedName();
    let type = this.findType(name);
    if (type === undefined) throw new CompileError(at, `invalid declaration: cannot resolve type [${name}]`);
    for (; this.is('[') && this.is(']', 1); type += '[]') this.skip(2);
    return type;
  }

  /** A name, with or without a type before it. */
  protected parameter(): Parameter {
    return { type: this.peek(this.typeLength()).kind === 'name' ? this.type() : 'def', name: this.name() };
  }

  private skip(count: number): void {
    while (count-- > 0) this.next();
  }

  private dottedName(): string {
    let name = this.name();
    while (this.accept('.')) name += `.${this.name()}`;
    return name;
  }

  private binary(loosest: number): Expression {
    const { at } = this.peek();
    for (let left = this.unary(); ;) {
      const { kind, text: operator } = this.peek();
      const level = kind === 'symbol' ? PRECEDENCE.get(operator) : undefined;
      if (level === undefined || level < loosest) return left;
      this.next();
      if (operator === 'instanceof') left = { kind: 'instanceof', at, operand: left, type: this.type() };
      else left = { kind: 'binary', at, operator, left, right: this.binary(level + 1) };
    }
  }

  private unary(): Expression {
    const { at, text } = this.peek();
    if (this.accept('++') || this.accept('--')) return stepOf(at, this.unary(), text, false);
    if (this.is('-') && this.peek(1).kind === 'number' && !this.is('.', 2)) {
      this.next();
      return numberLiteral(this.next().text, true, at);
    }
    if (this.accept('-') || this.accept('+') || this.accept('!') || this.accept('~'))
      return { kind: 'unary', at, operator: text, operand: this.unary() };
    if (this.isCast()) {
      this.expect('(');
      const type = this.type();
      this.expect(')');
      return { kind: 'cast', at, type, operand: this.unary() };
    }
    const operand = this.postfixes(this.primary());
    return this.is('++') || this.is('--') ? stepOf(at, operand, this.next().text, true) : operand;
  }

  private isCast(): boolean {
    const length = this.is('(') ? this.typeLength(1) : 0;
    if (length === 0 || !this.is(')', length + 1)) return false;
    const text = Array.from({ length }, (_, i) => this.peek(i + 1).text).join('');
    return this.findType(text.replaceAll('[]', '')) !== undefined;
  }

  private postfixes(target: Expression): Expression {
    for (;;) {
      const { at } = this.peek();
      const isNullSafe = this.accept('?.');
      if (isNullSafe || this.accept('.')) {
        const name = this.name();
        if (this.is('(')) target = { kind: 'call', at, target, name, args: this.arguments(), isNullSafe };
        else target = { kind: 'field', at, target, name, isNullSafe };
      } else if (this.accept('[')) {
        target = { kind: 'index', at, target, key: this.expression() };
        this.expect(']');
      } else return target;
    }
  }

  private primary(): Expression {
    if (this.isLambda()) return this.lambda();
    if (this.is('::', this.is('this') ? 1 : this.typeLength())) return this.reference();
    const { kind, text, at } = this.peek();
    if (this.accept('(')) {
      const inner = this.expression();
      this.expect(')');
      return inner;
    }
    if (this.accept('[')) return this.collection(at);
    if (this.accept('new')) return this.creation(at);
    if (this.accept('null')) return { kind: 'literal', at, type: 'null', value: null };
    if (this.accept('true') || this.accept('false'))
      return { kind: 'literal', at, type: 'boolean', value: text === 'true' };
    if (kind === 'symbol' || kind === 'end') throw this.unexpected();
    this.next();
    if (kind === 'number') return numberLiteral(text, false, at);
    if (kind === 'string')
      return { kind: 'literal', at, type: 'String', value: text.slice(1, -1).replace(/\\(.)/g, '$1') };
    if (kind === 'name')
      return this.is('(') ? { kind: 'localCall', at, name: text, args: this.arguments() } : { kind, at, name: text };
    const end = text.lastIndexOf('/');
    return { kind, at, pattern: text.slice(1, end), flags: text.slice(end + 1) };
  }

  private arguments(): Expression[] {
    this.expect('(');
    return this.listUntil(')', () => this.expression());
  }

  private collection(at: number): Expression {
    if (this.accept(']')) return { kind: 'list', at, elements: [] };
    if (this.accept(':')) {
      this.expect(']');
      return { kind: 'map', at, entries: [] };
    }
    const first = this.expression();
    const entryOf = (key: Expression): [Expression, Expression] => {
      this.expect(':');
      return [key, this.expression()];
    };
    const [elements, entries] = this.is(':') ? [undefined, [entryOf(first)]] : [[first], []];
    while (this.accept(',')) {
      if (elements) elements.push(this.expression());
      else entries.push(entryOf(this.expression()));
    }
    this.expect(']');
    return elements ? { kind: 'list', at, elements } : { kind: 'map', at, entries };
  }

  private creation(at: number): Expression {
    let type = this.type();
    if (type.endsWith('[]')) {
      this.expect('{');
      return { kind: 'arrayOf', at, type, elements: this.listUntil('}', () => this.expression()) };
    }
    if (!this.is('[')) return { kind: 'new', at, type, args: this.arguments() };
    const sizes: Expression[] = [];
    for (; this.accept('['); type += '[]') {
      sizes.push(this.expression());
      this.expect(']');
    }
    return { kind: 'newArray', at, type, sizes };
  }

  private isLambda(): boolean {
    if (!this.is('(')) return this.peek().kind === 'name' && this.is('->', 1);
    let end = 1;
    while (this.peek(end).kind === 'name' || ['.', ',', '[', ']'].some((symbol) => this.is(symbol, end))) end++;
    return this.is(')', end) && this.is('->', end + 1);
  }

  private lambda(): Expression {
    const { at } = this.peek();
    const parameters = this.accept('(') ? this.listUntil(')', () => this.parameter()) : [this.parameter()];
    this.expect('->');
    if (this.is('{')) return { kind: 'lambda', at, parameters, body: this.block() };
    return { kind: 'lambda', at, parameters, body: [{ kind: 'expression', at, expression: this.expression() }] };
  }

  private reference(): Expression {
    const { at } = this.peek();
    const owner = this.accept('this') ? 'this' : this.dottedName();
    this.expect('::');
    return { kind: 'reference', at, owner, name: this.accept('new') ? 'new' : this.name() };
  }
}

function stepOf(at: number, target: Expression, symbol: string, givesOld: boolean): Expression {
  const value = { kind: 'literal', at, type: 'int', value: 1 } as const;
  return { kind: 'assignment', at, target, operator: symbol[0], value, givesOld };
}
