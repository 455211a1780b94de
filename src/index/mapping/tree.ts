import { compareText } from '../../common/bytes.ts';
import type { Json, JsonObject, JsonOutput, JsonOutputObject } from '../../json/value.ts';

/** A mapping as plain data. Dotted names are expanded, and options that have their default are left out. */
export interface RootMapping extends ObjectMapping {
  readonly meta?: JsonObject;
  readonly dateDetection?: boolean;
  readonly numericDetection?: boolean;
  readonly dateFormats?: readonly string[];
  readonly templates?: readonly DynamicTemplate[];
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
  readonly kind: ValueKind | undefined;
  readonly mapping: JsonObject;
}

export type PropertyMapping = ObjectMapping | FieldMapping;

export type Dynamic = 'true' | 'false' | 'strict';

export interface ObjectMapping {
  readonly kind: 'object';
  /** What to do with fields that are not mapped. Inherited if undefined. */
  readonly dynamic?: Dynamic;
  readonly enabled?: boolean;
  readonly properties: ReadonlyMap<string, PropertyMapping>;
}

export interface FieldMapping {
  readonly kind: 'field';
  readonly type: string;
  readonly options: Readonly<Record<string, Json>>;
  /** Multi-fields: the same values, indexed in other ways. */
  readonly fields: ReadonlyMap<string, FieldMapping>;
}

export const EMPTY_MAPPING: RootMapping = { kind: 'object', properties: new Map() };

/** The mapping as the API shows it, which is also how it is stored. */
export function renderMapping(root: RootMapping): JsonOutputObject {
  return {
    dynamic: root.dynamic,
    enabled: root.enabled === false ? false : undefined,
    _meta: root.meta,
    dynamic_date_formats: root.dateFormats,
    dynamic_templates: root.templates?.map(renderTemplate),
    date_detection: root.dateDetection,
    numeric_detection: root.numericDetection,
    properties: renderChildren(root.properties),
  };
}

function renderTemplate({ name, match, unmatch, pathMatch, pathUnmatch, kind, mapping }: DynamicTemplate): JsonOutput {
  const body = {
    match,
    path_match: pathMatch,
    unmatch,
    path_unmatch: pathUnmatch,
    match_mapping_type: kind ?? ((match ?? pathMatch) === undefined ? '*' : undefined),
    mapping,
  };
  return new Map([[name, body]]);
}

function renderProperty(property: PropertyMapping): JsonOutput {
  if (property.kind === 'field') {
    return { type: property.type, ...property.options, fields: renderChildren(property.fields) };
  }
  return {
    type: property.properties.size === 0 ? 'object' : undefined,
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
