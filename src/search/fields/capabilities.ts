import { matchesGlob } from '../../common/glob.ts';
import type { Field } from '../../index/mapping/field.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import { mappedNames, mappingOf, namesOf } from './mapped-names.ts';

/** What `_field_caps` says of a field in one index. */
export interface Capabilities {
  readonly type: string;
  readonly searchable: boolean;
  readonly aggregatable: boolean;
  readonly meta?: Readonly<Record<string, string>>;
}

/** The metadata fields that OpenSearch lists for every index, and whether each can be searched and aggregated on. */
const METADATA: Readonly<Record<string, readonly [searchable: boolean, aggregatable: boolean, type?: string]>> = {
  _data_stream_timestamp: [false, false],
  _doc_count: [false, false, 'long'],
  _feature: [false, false],
  _field_names: [true, false],
  _id: [true, true],
  _ignored: [true, false],
  _index: [true, true],
  _nested_path: [true, false],
  _routing: [true, false],
  _seq_no: [true, true],
  _source: [false, false],
  _version: [false, false],
};

export function metadataNames(patterns: readonly string[]): string[] {
  return Object.keys(METADATA).filter((name) => patterns.some((pattern) => matchesGlob(pattern, name)));
}

/** The fields that some patterns name, and the objects that those lie in. */
export function capabilitiesOf(schema: Schema, patterns: readonly string[]): Map<string, Capabilities> {
  const found = new Map<string, Capabilities>();
  for (const name of metadataNames(patterns)) {
    const [searchable, aggregatable, type = name] = METADATA[name];
    found.set(name, { type, searchable, aggregatable });
  }
  const { objects } = mappedNames(schema);
  for (const name of new Set(patterns.flatMap((pattern) => namesOf(schema, pattern)))) {
    const field = schema.field(name) as Field;
    const { index, meta } = mappingOf(schema, name)?.options ?? {};
    found.set(name, {
      type: field.type,
      searchable: field.searchable && index !== false,
      aggregatable: field.hasDocValues && !(field.type === 'flat_object' && field.child),
      meta: meta as Capabilities['meta'],
    });
    for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
      const object = objects.get(name.slice(0, dot));
      const type = object?.nested ? 'nested' : 'object';
      if (object) found.set(name.slice(0, dot), { type, searchable: false, aggregatable: false });
    }
  }
  return found;
}
