import { compareText } from '../../common/bytes.ts';
import type { Json, JsonObject, JsonOutput, JsonOutputObject } from '../../json/value.ts';

/** A mapping as plain data. Dotted names are expanded, and options that have their default are left out. */
export interface RootMapping extends ObjectMapping {
  readonly meta?: JsonObject;
  /** What may be shown of a source. */
  readonly source?: SourceMapping;
  readonly requiresRouting?: boolean;
  /** The field that every document of a data stream has. */
  readonly timestamp?: { readonly isEnabled: boolean; readonly field: string | undefined };
  readonly dateDetection?: boolean;
  readonly numericDetection?: boolean;
  readonly dateFormats?: readonly string[];
  readonly templates?: readonly DynamicTemplate[];
}

export interface SourceMapping {
  readonly enabled: boolean;
  readonly includes: readonly string[];
  readonly excludes: readonly string[];
}

export const VALUE_KINDS = ['object', 'string', 'long', 'double', 'boolean', 'date', 'binary'] as const;
export type ValueKind = (typeof VALUE_KINDS)[number];

/** How to map the new fields that meet all of its conditions. */
export interface DynamicTemplate {
  readonly name: string;
  readonly match: string | undefined;
  readonly unmatch: string | undefined;
  readonly pathMatch: string | undefined;
  readonly pathUnmatch: string | undefined;
  readonly isRegex: boolean;
  readonly kind: ValueKind | undefined;
  readonly mapping: JsonObject;
}

export type PropertyMapping = ObjectMapping | FieldMapping;

export const DYNAMIC_MODES = ['true', 'false', 'strict', 'strict_allow_templates', 'false_allow_templates'] as const;
export type Dynamic = (typeof DYNAMIC_MODES)[number];

export interface ObjectMapping {
  readonly kind: 'object';
  /** What to do with fields that are not mapped. Inherited if undefined. */
  readonly dynamic?: Dynamic;
  readonly enabled?: boolean;
  /** Undefined where a dotted name only implies the object, and so leaves open what kind it is. */
  readonly nested?: Inclusion | false;
  readonly properties: ReadonlyMap<string, PropertyMapping>;
}

/** Where the values of a nested object are indexed as well. */
export interface Inclusion {
  readonly inParent: boolean | undefined;
  readonly inRoot: boolean | undefined;
}

export interface FieldMapping {
  readonly kind: 'field';
  readonly type: string;
  readonly options: Readonly<Record<string, Json>>;
  /** Multi-fields: the same values, indexed in other ways. */
  readonly fields: ReadonlyMap<string, FieldMapping>;
}

/** A field of this type is another name for the field in its option `path`. */
export const ALIAS_TYPE = 'alias';

export const EMPTY_MAPPING: RootMapping = { kind: 'object', properties: new Map() };

/** The mapping as the API shows it, which is also how it is stored. */
export function renderMapping(root: RootMapping): JsonOutputObject {
  const { source, timestamp } = root;
  return {
    dynamic: root.dynamic,
    enabled: root.enabled === false ? false : undefined,
    _meta: root.meta,
    _data_stream_timestamp: timestamp && {
      enabled: timestamp.isEnabled,
      timestamp_field: timestamp.field === undefined ? undefined : { name: timestamp.field },
    },
    _routing: root.requiresRouting ? { required: true } : undefined,
    _source: source && renderSource(source),
    dynamic_date_formats: root.dateFormats,
    dynamic_templates: root.templates?.map(renderTemplate),
    date_detection: root.dateDetection,
    numeric_detection: root.numericDetection,
    properties: renderChildren(root.properties),
  };
}

function renderSource({ enabled, includes, excludes }: SourceMapping): JsonOutput | undefined {
  if (enabled && includes.length + excludes.length === 0) return undefined;
  const listed = (patterns: readonly string[]): JsonOutput | undefined => (patterns.length > 0 ? patterns : undefined);
  return { enabled: enabled ? undefined : false, includes: listed(includes), excludes: listed(excludes) };
}

function renderTemplate(template: DynamicTemplate): JsonOutput {
  const { name, match, unmatch, pathMatch, pathUnmatch, isRegex, kind, mapping } = template;
  const body = {
    match,
    path_match: pathMatch,
    unmatch,
    path_unmatch: pathUnmatch,
    match_mapping_type: kind ?? ((match ?? pathMatch) === undefined ? '*' : undefined),
    match_pattern: isRegex ? 'regex' : undefined,
    mapping,
  };
  return new Map([[name, body]]);
}

export function renderProperty(property: PropertyMapping): JsonOutput {
  if (property.kind === 'field') {
    return { type: property.type, ...property.options, fields: renderChildren(property.fields) };
  }
  const { nested } = property;
  return {
    type: nested ? 'nested' : property.properties.size === 0 ? 'object' : undefined,
    include_in_parent: (nested && nested.inParent) || undefined,
    include_in_root: (nested && nested.inRoot) || undefined,
    dynamic: property.dynamic,
    enabled: property.enabled === false ? false : undefined,
    properties: renderChildren(property.properties),
  };
}

function renderChildren(children: ReadonlyMap<string, PropertyMapping>): JsonOutput | undefined {
  if (children.size === 0) return undefined;
  const sorted = [...children].sort(([a], [b]) => compareText(a, b));
  return new Map(sorted.map(([name, child]) => [name, renderProperty(child)]));
}
