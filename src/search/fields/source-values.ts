import { illegalArgument } from '../../common/errors.ts';
import { JsonScanner, Token } from '../../json/scanner.ts';

const MAX_NAME_PARTS = 100;

/** Picks the values at some full names out of sources, as they are spelt. Keys may have dots, and arrays stand anywhere. */
export class SourcePicker {
  private readonly wanted = new Set<string>();
  private readonly onTheWay = new Set<string>();

  add(path: string): void {
    const parts = path.split('.', MAX_NAME_PARTS + 1);
    if (parts.length > MAX_NAME_PARTS)
      throw illegalArgument(`A field's name may have at most [${MAX_NAME_PARTS}] parts`);
    this.wanted.add(path);
    for (let count = 1; count < parts.length; count++) this.onTheWay.add(parts.slice(0, count).join('.'));
  }

  pick(source: Buffer): Map<string, Buffer[]> {
    const found = new Map<string, Buffer[]>();
    walkSource(source, (path, read) => {
      if (this.wanted.has(path)) append(found, path, [read()]);
      return this.onTheWay.has(path);
    });
    return found;
  }
}

/** Shows `enters` each member with its full name and a way to get its value, and goes into those that it says to. */
export function walkSource(source: Buffer, enters: (path: string, read: () => Buffer) => boolean): void {
  const scanner = new JsonScanner().reset(source);
  const read = (): Buffer => {
    const start = scanner.position;
    scanner.skipValue();
    const value = source.subarray(start, scanner.position);
    scanner.position = start;
    return value;
  };
  const walk = (prefix: string): void => {
    const token = scanner.peek();
    if (token === Token.Array) {
      for (let more = scanner.firstElement(); more; more = scanner.nextElement()) walk(prefix);
    } else if (token === Token.Object) {
      for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
        const path = prefix + scanner.text();
        if (enters(path, read)) walk(`${path}.`);
        else scanner.skipValue();
      }
    } else {
      scanner.readScalar(token);
    }
  };
  walk('');
}

/** Calls `visit` when the scanner has read each scalar of a value, nulls included. Objects are passed over. */
export function eachScalar(value: Buffer, visit: (scanner: JsonScanner, token: Token) => void): void {
  const scanner = new JsonScanner().reset(value);
  const walk = (): void => {
    const token = scanner.peek();
    if (token === Token.Object) return scanner.skipValue();
    if (token === Token.Array) {
      for (let more = scanner.firstElement(); more; more = scanner.nextElement()) walk();
    } else {
      scanner.readScalar(token);
      visit(scanner, token);
    }
  };
  walk();
}

export function append<Value>(lists: Map<string, Value[]>, name: string, values: Value[]): void {
  const list = lists.get(name);
  if (list) for (const value of values) list.push(value);
  else if (values.length > 0) lists.set(name, values);
}
