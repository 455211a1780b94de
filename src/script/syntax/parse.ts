import { ExpressionParser, type TypeFinder } from './expression-parser.ts';
import { tokenize } from './tokens.ts';
import type { Expression, FunctionTree, ProgramTree, Statement } from './tree.ts';

export function parseProgram(source: string, findType: TypeFinder): ProgramTree {
  return new Parser(tokenize(source), findType).program();
}

class Parser extends ExpressionParser {
  program(): ProgramTree {
    const functions: FunctionTree[] = [];
    while (this.isDeclaration() && this.is('(', this.typeLength() + 1)) {
      const { at } = this.peek();
      const [returns, name] = [this.type(), this.name()];
      this.expect('(');
      const parameters = this.listUntil(')', () => ({ type: this.type(), name: this.name() }));
      functions.push({ at, name, returns, parameters, body: this.block() });
    }
    const body: Statement[] = [];
    while (this.peek().kind !== 'end') if (!this.accept(';')) body.push(this.statement());
    return { functions, body };
  }

  protected block(): Statement[] {
    const statements: Statement[] = [];
    this.expect('{');
    while (!this.accept('}')) if (!this.accept(';')) statements.push(this.statement());
    return statements;
  }

  private body(): Statement[] {
    if (this.accept(';')) return [];
    return this.is('{') ? this.block() : [this.statement()];
  }

  private statement(): Statement {
    const { at } = this.peek();
    if (this.accept('if')) {
      const [condition, then] = [this.condition(), this.body()];
      return { kind: 'if', at, condition, then, otherwise: this.accept('else') ? this.body() : undefined };
    }
    if (this.accept('while'))
      return { kind: 'loop', at, condition: this.condition(), body: this.body(), testsFirst: true };
    if (this.accept('for')) return this.forLoop(at);
    if (this.accept('try')) return this.tryCatch(at);
    const statement = this.simpleStatement(at);
    if (!this.accept(';') && !this.isAtBlockEnd()) throw this.unexpected("{<EOF>, ';'}");
    return statement;
  }

  /** One that needs a semicolon, unless it is the last of its block. */
  private simpleStatement(at: number): Statement {
    if (this.accept('do')) {
      const body = this.block();
      this.expect('while');
      return { kind: 'loop', at, condition: this.condition(), body, testsFirst: false };
    }
    if (this.accept('break')) return { kind: 'break', at };
    if (this.accept('continue')) return { kind: 'continue', at };
    if (this.accept('throw')) return { kind: 'throw', at, value: this.expression() };
    if (this.accept('return'))
      return { kind: 'return', at, value: this.is(';') || this.isAtBlockEnd() ? undefined : this.expression() };
    return this.declarationOrExpression();
  }

  private declarationOrExpression(): Statement {
    const { at } = this.peek();
    if (!this.isDeclaration()) return { kind: 'expression', at, expression: this.expression() };
    const type = this.type();
    const variables = [];
    do
      variables.push({
        at: this.peek().at,
        name: this.name(),
        value: this.accept('=') ? this.expression() : undefined,
      });
    while (this.accept(','));
    return { kind: 'declaration', at: variables[0].at, type, variables };
  }

  private forLoop(at: number): Statement {
    this.expect('(');
    if (this.is('in', 1) || (this.isDeclaration() && this.is(':', this.typeLength() + 1))) {
      const variable = this.parameter();
      this.next();
      const source = this.expression();
      this.expect(')');
      return { kind: 'forEach', at, variable, source, body: this.body() };
    }
    const start = this.is(';') ? undefined : this.declarationOrExpression();
    this.expect(';');
    const [condition, step] = [this.optionalBefore(';'), this.optionalBefore(')')];
    return { kind: 'loop', at, start, condition, step, body: this.body(), testsFirst: true };
  }

  private tryCatch(at: number): Statement {
    const body = this.block();
    const catches = [];
    do {
      this.expect('catch');
      this.expect('(');
      const variable = { type: this.type(), name: this.name() };
      this.expect(')');
      catches.push({ variable, body: this.block() });
    } while (this.is('catch'));
    return { kind: 'try', at, body, catches };
  }

  private condition(): Expression {
    this.expect('(');
    const condition = this.expression();
    this.expect(')');
    return condition;
  }

  private optionalBefore(closer: string): Expression | undefined {
    const expression = this.is(closer) ? undefined : this.expression();
    this.expect(closer);
    return expression;
  }

  private isDeclaration(): boolean {
    const length = this.typeLength();
    return length > 0 && this.peek(length).kind === 'name';
  }

  private isAtBlockEnd(): boolean {
    return this.is('}') || this.peek().kind === 'end';
  }
}
