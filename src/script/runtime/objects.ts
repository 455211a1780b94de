import { JavaObject, type Value } from '../values.ts';
import { spend } from './run.ts';

export class Char extends JavaObject {
  constructor(readonly code: number) {
    super();
  }

  get className(): string {
    return 'java.lang.Character';
  }

  toString(): string {
    return String.fromCharCode(this.code);
  }

  override identity(): Value {
    return this.code;
  }

  override asJson(): Value {
    return this.toString();
  }
}

/** A lambda or a method reference, which serves as any functional interface. */
export class Lambda extends JavaObject {
  constructor(
    readonly call: (...args: Value[]) => Value,
    /** How many arguments it takes, as far as that can be known before it is called. */
    readonly arity: number,
  ) {
    super();
  }

  get className(): string {
    return 'org.opensearch.painless.Lambda';
  }

  toString(): string {
    return 'Lambda';
  }
}

/** A list of a class other than `ArrayList`. What is derived from it is a plain list. */
export abstract class SpecialList extends Array<Value> {
  static override get [Symbol.species](): ArrayConstructor {
    return Array;
  }

  abstract get className(): string;
}

/** An array. Its elements are boxed, so that all but the compiler can take it for a list. */
export class JavaArray extends SpecialList {
  constructor(
    readonly elementType: string,
    elements: Iterable<Value>,
  ) {
    super();
    for (const element of elements) this.push(element);
  }

  get className(): string {
    return `${this.elementType}[]`;
  }
}

/** A constant of an enum, or another object of which there is one for each name. */
export class Constant extends JavaObject {
  constructor(
    readonly className: string,
    readonly name: string,
    readonly ordinal = 0,
    private readonly text = name,
  ) {
    super();
  }

  toString(): string {
    return this.text;
  }

  override identity(): Value {
    return this.name;
  }

  override asJson(): Value {
    return this.text;
  }

  override compareTo(other: this): number {
    return this.ordinal - other.ordinal;
  }
}

/** An object that is no more than some state. */
export class Tool<State> extends JavaObject {
  constructor(
    readonly className: string,
    readonly state: State,
    private readonly describe: (state: State) => string = () => className,
  ) {
    super();
    spend(8);
  }

  toString(): string {
    return this.describe(this.state);
  }
}
