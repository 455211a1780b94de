import type { ByteRange } from '../../common/bytes.ts';
import { ApiError } from '../../common/errors.ts';
import { readJson } from '../../json/parse.ts';
import { JsonScanner, Token } from '../../json/scanner.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { isJsonObject, type Json } from '../../json/value.ts';
import type { Failure } from '../by-query/plan.ts';

export interface Hit {
  index: string;
  id: string;
  routing: string | undefined;
  version: number | bigint | undefined;
  seqNo: number | bigint | undefined;
  primaryTerm: number | bigint | undefined;
  source: ByteRange | undefined;
}

export interface Page {
  scrollId: string | undefined;
  total: number;
  timedOut: boolean;
  failures: Failure[];
  hits: Hit[];
}

/** Reads a search's reply as Ballast, OpenSearch or Elasticsearch 6 and later give it. Sources stay bytes. */
export function readPage(bytes: Buffer): Page {
  const scanner = new JsonScanner().reset(bytes);
  const page: Page = { scrollId: undefined, total: 0, timedOut: false, failures: [], hits: [] };
  let hasHits = false;
  try {
    forEachMember(scanner, (key) => {
      if (key === '_scroll_id') page.scrollId = readText(scanner);
      else if (key === 'timed_out') page.timedOut = readJson(scanner) === true;
      else if (key === '_shards') page.failures = shardFailuresOf(readJson(scanner));
      else if (key === 'hits') hasHits = readHits(scanner, page);
      else scanner.skipValue();
    });
    if (!hasHits) throw scanner.error('it has no hits');
    if (page.hits.length > 0 && !page.scrollId) throw scanner.error('it has no scroll id');
    return page;
  } catch (error) {
    const reason = 'Error parsing the response, remote is likely not an OpenSearch or Elasticsearch instance';
    throw new ApiError('status_exception', reason, { cause: ApiError.from(error), status: 502 });
  }
}

function readHits(scanner: JsonScanner, page: Page): boolean {
  let hasHits = false;
  forEachMember(scanner, (key) => {
    if (key === 'total') {
      const total = readJson(scanner);
      page.total = Number(isJsonObject(total) ? total.value : total) || 0;
    } else if (key === 'hits' && scanner.peek() === Token.Array) {
      hasHits = true;
      for (let more = scanner.firstElement(); more; more = scanner.nextElement()) page.hits.push(readHit(scanner));
    } else scanner.skipValue();
  });
  return hasHits;
}

function readHit(scanner: JsonScanner): Hit {
  const hit: Hit = {
    index: '',
    id: '',
    routing: undefined,
    version: undefined,
    seqNo: undefined,
    primaryTerm: undefined,
    source: undefined,
  };
  forEachMember(scanner, (key) => {
    if (key === '_index') hit.index = readText(scanner);
    else if (key === '_id') hit.id = readText(scanner);
    else if (key === '_routing') hit.routing = readText(scanner);
    else if (key === '_version') hit.version = readInteger(scanner);
    else if (key === '_seq_no') hit.seqNo = readInteger(scanner);
    else if (key === '_primary_term') hit.primaryTerm = readInteger(scanner);
    else if (key === '_source' && scanner.peek() === Token.Object) {
      const start = scanner.position;
      scanner.skipValue();
      hit.source = { bytes: scanner.bytes, start, end: scanner.position };
    } else scanner.skipValue();
  });
  if (hit.id === '') throw scanner.error('a hit has no id');
  return hit;
}

function shardFailuresOf(shards: Json): Failure[] {
  if (!isJsonObject(shards) || !shards.failed) return [];
  const failures = Array.isArray(shards.failures) ? shards.failures.filter(isJsonObject) : [];
  if (failures.length === 0) failures.push({ reason: { type: 'exception', reason: 'a shard failed to answer' } });
  return failures.map((failure) => ({ status: 500, json: stringifyJson({ ...failure, status: 500 }) }));
}

function forEachMember(scanner: JsonScanner, read: (key: string) => void): void {
  if (scanner.peek() !== Token.Object) throw scanner.error('expected an object');
  for (let more = scanner.firstKey(); more; more = scanner.nextKey()) read(scanner.text());
}

function readText(scanner: JsonScanner): string {
  const value = readJson(scanner);
  if (typeof value !== 'string') throw scanner.error('expected a string');
  return value;
}

function readInteger(scanner: JsonScanner): number | bigint {
  const value = readJson(scanner);
  if (typeof value !== 'number' && typeof value !== 'bigint') throw scanner.error('expected a number');
  return value;
}
