import { JsonScanner } from './scanner.ts';
import { RawJson } from './value.ts';

/** The members of an object, each as it is spelt. */
export function rawMembers(json: string | Buffer): Map<string, RawJson> {
  const scanner = open(json);
  const members = new Map<string, RawJson>();
  for (let more = scanner.firstKey(); more; more = scanner.nextKey()) members.set(scanner.text(), readRaw(scanner));
  return members;
}

export function rawElements(json: string | Buffer): RawJson[] {
  const scanner = open(json);
  const elements: RawJson[] = [];
  for (let more = scanner.firstElement(); more; more = scanner.nextElement()) elements.push(readRaw(scanner));
  return elements;
}

function open(json: string | Buffer): JsonScanner {
  const scanner = new JsonScanner().reset(typeof json === 'string' ? Buffer.from(json) : json);
  scanner.peek();
  return scanner;
}

function readRaw(scanner: JsonScanner): RawJson {
  scanner.peek();
  const start = scanner.position;
  scanner.skipValue();
  return new RawJson(scanner.bytes.toString('utf8', start, scanner.position));
}
