import type { Schema } from '../../index/mapping/schema.ts';
import { readSource, visibleSource } from '../../index/stored-document.ts';
import { JsonScanner } from '../../json/scanner.ts';
import { quote } from '../../json/stringify.ts';
import type { JsonOutput, JsonOutputObject } from '../../json/value.ts';
import { filterSource, type SourceFilter } from '../../request/source-filter.ts';
import { ancestorsOf, NESTED_OFFSET_FIELD, NESTED_PATH_FIELD, NESTED_START_FIELD } from '../../segment/nesting.ts';
import type { Segment } from '../../segment/segment.ts';

/** A hit's `_source` as JSON text, if it is shown. Patterns name a nested object's fields by their full paths. */
export function shownSource(
  schema: Schema,
  segment: Segment,
  doc: number,
  nestedPath: string | undefined,
  filter: SourceFilter,
): string | undefined {
  if (filter === false) return undefined;
  const whole = nestedPath === undefined ? readSource(segment, doc) : nestedSource(segment, doc, nestedPath);
  const visible = visibleSource(schema, whole);
  const text = visible && filterSource(visible, filter);
  if (nestedPath === undefined || text === undefined || text === '{}') return text;
  const parts = nestedPath.split('.');
  return text.slice(openingOf(parts).length, -parts.length);
}

export function rootOf(segment: Segment, doc: number): number {
  return ancestorsOf(segment, doc).at(-1) ?? doc;
}

/** A source that has one nested object alone, under its full path. */
export function nestedSource(segment: Segment, doc: number, path: string): Buffer {
  const start = Number(segment.numberOf(NESTED_START_FIELD, doc));
  const source = readSource(segment, rootOf(segment, doc));
  const scanner = new JsonScanner().reset(source, start);
  scanner.skipValue();
  const parts = path.split('.');
  const object = source.subarray(start, scanner.position);
  return Buffer.concat([Buffer.from(openingOf(parts)), object, Buffer.from('}'.repeat(parts.length))]);
}

/** A hit's `_nested`: the way from the root down to a nested object. */
export function nestedIdentity(segment: Segment, doc: number): JsonOutput {
  const chain = [doc, ...ancestorsOf(segment, doc)].slice(0, -1);
  const paths = chain.map((each) => segment.keywordOf(NESTED_PATH_FIELD, each) as string);
  return (
    chain.reduce<JsonOutputObject | undefined>(
      (inner, each, i) => ({
        field: i + 1 < paths.length ? paths[i].slice(paths[i + 1].length + 1) : paths[i],
        offset: segment.numberOf(NESTED_OFFSET_FIELD, each),
        _nested: inner,
      }),
      undefined,
    ) ?? null
  );
}

function openingOf(parts: readonly string[]): string {
  return parts.map((part) => `{${quote(part)}:`).join('');
}
