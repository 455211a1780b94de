import { asBuffer } from '../common/bytes.ts';
import { JsonScanner, Token } from './scanner.ts';
import { rememberSpelling, SPELT_KEY } from './spelling.ts';
import { emptyRecord, isJsonObject, type Json, type JsonObject } from './value.ts';

/** Parses one JSON value. Unlike `JSON.parse`, it keeps 64-bit integers exact and refuses duplicate keys. */
export function parseJson(input: Uint8Array | string): Json {
  const scanner = new JsonScanner().reset(typeof input === 'string' ? Buffer.from(input) : asBuffer(input));
  const value = readJson(scanner);
  scanner.expectEnd();
  return value;
}

/** Builds the scanner's next value. */
export function readJson(scanner: JsonScanner): Json {
  const token = scanner.peek();
  if (token === Token.Object) return readObject(scanner);
  if (token === Token.Array) return readArray(scanner);
  scanner.readScalar(token);
  if (token === Token.String) return scanner.text();
  if (token === Token.Number) return scanner.exactNumber();
  return token === Token.Null ? null : token === Token.True;
}

function readObject(scanner: JsonScanner): JsonObject {
  const object = emptyRecord<Json>();
  for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
    const key = scanner.text();
    if (object[key] !== undefined) throw scanner.error(`Duplicate field '${key}'`);
    object[key] = key === SPELT_KEY ? readSpelt(scanner) : readJson(scanner);
  }
  return object;
}

function readSpelt(scanner: JsonScanner): Json {
  const start = scanner.position;
  const value = readJson(scanner);
  if (isJsonObject(value)) rememberSpelling(value, { bytes: scanner.bytes, start, end: scanner.position });
  return value;
}

function readArray(scanner: JsonScanner): Json[] {
  if (!scanner.firstElement()) return [];
  return scanner.peek() === Token.Number ? readNumbers(scanner) : readRest(scanner, [readJson(scanner)]);
}

/** V8 learns what arrays hold by where they are made. Those made here keep their numbers unboxed. */
function readNumbers(scanner: JsonScanner): Json[] {
  const numbers: number[] = [];
  for (;;) {
    scanner.readDecimals(numbers);
    const value = readJson(scanner);
    if (typeof value !== 'number') return readRest(scanner, [...numbers, value]);
    numbers.push(value);
    if (!scanner.nextElement()) return numbers;
  }
}

function readRest(scanner: JsonScanner, array: Json[]): Json[] {
  while (scanner.nextElement()) array.push(readJson(scanner));
  return array;
}
