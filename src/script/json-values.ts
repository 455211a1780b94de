import { asBuffer } from '../common/bytes.ts';
import { illegalArgument } from '../common/errors.ts';
import { JsonScanner, Token } from '../json/scanner.ts';
import { quote } from '../json/stringify.ts';
import { Double, Float, integerValue, JavaObject, textOf, Walk, type Value, type ValueMap } from './values.ts';

/** Parses JSON, and keeps the kinds of its numbers and the order of its keys. */
export function parseValue(input: Uint8Array | string): Value {
  const scanner = new JsonScanner().reset(typeof input === 'string' ? Buffer.from(input) : asBuffer(input));
  const value = readValue(scanner);
  scanner.expectEnd();
  return value;
}

/** Builds the scanner's next value. */
export function readValue(scanner: JsonScanner): Value {
  const token = scanner.peek();
  if (token === Token.Object) return readMap(scanner);
  if (token === Token.Array) return readList(scanner);
  scanner.readScalar(token);
  if (token === Token.String) return scanner.text();
  if (token !== Token.Number) return token === Token.Null ? null : token === Token.True;
  return scanner.integral ? integerValue(scanner.exactNumber()) : new Double(scanner.double());
}

function readMap(scanner: JsonScanner): ValueMap {
  const map: ValueMap = new Map();
  for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
    const key = scanner.text();
    if (map.has(key)) throw scanner.error(`Duplicate field '${key}'`);
    map.set(key, readValue(scanner));
  }
  return map;
}

function readList(scanner: JsonScanner): Value[] {
  const list: Value[] = [];
  for (let more = scanner.firstElement(); more; more = scanner.nextElement()) list.push(readValue(scanner));
  return list;
}

/** JSON text on one line. It refuses a value that holds itself, or that JSON has no form for. */
export function stringifyValue(value: Value): string {
  return write(value, new Walk(), 0);
}

function write(value: Value, walk: Walk, depth: number): string {
  walk.visit(value, depth);
  if (typeof value === 'string') return quote(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof JavaObject) return writeObject(value, walk, depth);
  let text = '';
  let comma = '';
  if (value instanceof Map) {
    for (const [key, member] of value) {
      text += `${comma}${quote(textOf(key, walk))}:${write(member, walk, depth + 1)}`;
      comma = ',';
    }
    return `{${text}}`;
  }
  for (const part of value) {
    text += comma + write(part, walk, depth + 1);
    comma = ',';
  }
  return `[${text}]`;
}

function writeObject(object: JavaObject, walk: Walk, depth: number): string {
  if (object instanceof Double || object instanceof Float)
    return Number.isFinite(object.value) ? object.toString() : `"${object.value}"`;
  const json = object.asJson();
  if (json !== undefined) return write(json, walk, depth + 1);
  throw illegalArgument(`cannot write xcontent for unknown value of type class ${object.className}`);
}
