import { illegalArgument, unsupported } from '../../common/errors.ts';
import { isJsonObject, type Json, type JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { compileDateFormat } from '../../time/date-format.ts';
import { parseTemplates } from './dynamic-templates.ts';
import { FIELD_TYPES } from './field-types.ts';
import { mergeProperties } from './merge-mapping.ts';
import { mappingError, scalarOf } from './options.ts';
import {
  ALIAS_TYPE,
  DYNAMIC_MODES,
  type Dynamic,
  type FieldMapping,
  type ObjectMapping,
  type PropertyMapping,
  type RootMapping,
} from './tree.ts';

/** More parts than any depth limit allows. It keeps a name made of dots from being expanded at all. */
const MAX_NAME_PARTS = 1000;
const ROOT_NOT_SUPPORTED = ['derived', 'runtime', 'composite'];
/** OpenSearch drops these from a field whose type has no use for them, and libraries send them for every type. */
const IDLE_PARAMETERS = ['boost', 'doc_values', 'index', 'index_options', 'meta', 'similarity', 'store'];

export function parseMapping(json: JsonObject): RootMapping {
  const members = new Members(json, 'mappings', 'mapper_parsing_exception');
  const root = {
    ...parseObject(members),
    meta: members.object('_meta'),
    dateDetection: members.boolean('date_detection'),
    numericDetection: members.boolean('numeric_detection'),
    dateFormats: parseDateFormats(members),
    templates: parseTemplates(members.any('dynamic_templates')),
    source: readMetadataField(members, '_source', (options) => ({
      enabled: options.boolean('enabled') ?? true,
      includes: options.strings('includes') ?? [],
      excludes: options.strings('excludes') ?? [],
    })),
    requiresRouting: readMetadataField(members, '_routing', (options) => options.boolean('required')),
    timestamp: readMetadataField(members, '_data_stream_timestamp', (options) => ({
      isEnabled: options.boolean('enabled') ?? true,
      field: readMetadataField(options, 'timestamp_field', (field) => field.string('name')),
    })),
  };
  // `exists` needs no list of names here, so there is none to switch off.
  readMetadataField(members, '_field_names', (options) => options.boolean('enabled'));
  const unknown = members.remaining().filter((name) => !ROOT_NOT_SUPPORTED.includes(name));
  if (unknown.length > 0)
    throw mappingError(`Root mapping definition has unsupported parameters: [${unknown.join(', ')}]`);
  members.finish(ROOT_NOT_SUPPORTED);
  return root;
}

function parseDateFormats(members: Members): string[] | undefined {
  if (members.any('dynamic_date_formats') === 'none') return [];
  return members.strings('dynamic_date_formats')?.map((format) => {
    if (format.startsWith('epoch_')) throw mappingError(`Epoch [${format}] is not supported as dynamic date format`);
    return compileDateFormat(format).pattern;
  });
}

function readMetadataField<T>(parent: Members, name: string, read: (options: Members) => T): T | undefined {
  const json = parent.object(name);
  if (!json) return undefined;
  const options = new Members(json, name, 'mapper_parsing_exception');
  const value = read(options);
  options.finish();
  return value;
}

/** The parts of a name that may have dots. */
export function splitFieldName(name: string): string[] {
  if (name.trim() === '') throw illegalArgument('field name cannot be an empty string');
  const parts = name.split('.', MAX_NAME_PARTS + 1);
  if (parts.length > MAX_NAME_PARTS) throw illegalArgument(`field name has more than ${MAX_NAME_PARTS} parts`);
  if (parts.every((part) => part.trim() !== '')) return parts;
  throw illegalArgument(`object field starting or ending with a [.] makes object resolution ambiguous: [${name}]`);
}

/** Adds a property under a name that may have dots, merging it with what is there. */
export function addProperty(properties: Map<string, PropertyMapping>, name: string, property: PropertyMapping): void {
  const [first, ...rest] = splitFieldName(name);
  const nested = rest.reduceRight<PropertyMapping>(
    (child, part) => ({ kind: 'object', properties: new Map([[part, child]]) }),
    property,
  );
  const existing = properties.get(first);
  properties.set(first, existing ? mergeProperties(existing, nested, first) : nested);
}

function parseObject(members: Members): ObjectMapping {
  const properties = new Map<string, PropertyMapping>();
  for (const [name, json] of childrenOf(members, 'properties'))
    addProperty(properties, name, parseProperty(name, json));
  return {
    kind: 'object',
    dynamic: parseDynamic(members.string('dynamic')),
    enabled: members.boolean('enabled'),
    properties,
  };
}

function parseDynamic(value: string | undefined): Dynamic | undefined {
  const mode = DYNAMIC_MODES.find((each) => each === value?.toLowerCase());
  if (mode || value === undefined) return mode;
  if (value === 'runtime') throw unsupported('[dynamic: runtime]');
  throw illegalArgument(`Could not convert [dynamic] to boolean: [${value}] is not true, false or strict`);
}

export function parseProperty(name: string, json: Json): PropertyMapping {
  if (!isJsonObject(json)) throw mappingError(`Expected map for property [fields] on field [${name}]`);
  if (json.type === ALIAS_TYPE) return parseAlias(name, json);
  if (json.type !== undefined && json.type !== 'object' && json.type !== 'nested') return parseField(name, json);
  if (json.type === undefined && json.properties === undefined && json.enabled === undefined) {
    throw mappingError(`No type specified for field [${name}]`);
  }
  const members = new Members(json, name, 'mapper_parsing_exception');
  const nested = members.any('type') === 'nested' && {
    inParent: members.boolean('include_in_parent'),
    inRoot: members.boolean('include_in_root'),
  };
  const object = { ...parseObject(members), nested };
  members.finish();
  return object;
}

function parseAlias(name: string, json: JsonObject): FieldMapping {
  const members = new Members(json, name, 'mapper_parsing_exception');
  members.any('type');
  const path = members.string('path');
  members.finish();
  if (path === undefined) throw mappingError(`The [path] property must be specified for field [${name}].`);
  return { kind: 'field', type: ALIAS_TYPE, options: { path }, fields: new Map() };
}

function parseField(name: string, json: Json): FieldMapping {
  const members = new Members(json, name, 'mapper_parsing_exception');
  const type = String(scalarOf(members.any('type') ?? null, 'type'));
  const definition = FIELD_TYPES.get(type);
  if (!definition) throw mappingError(`No handler for type [${type}] declared on field [${name}]`);

  const fields = new Map<string, FieldMapping>();
  for (const [subName, subJson] of childrenOf(members, 'fields')) {
    if (subName.includes('.') || subName === '') {
      throw mappingError(`Field name [${subName}] which is a multi field of [${name}] cannot be empty or contain '.'`);
    }
    const subField = parseField(subName, subJson);
    if (subField.options.copy_to)
      throw illegalArgument(`[copy_to] may not be used to copy from a multi-field: [${name}.${subName}]`);
    fields.set(subName, subField);
  }

  const options: Record<string, Json> = {};
  for (const [optionName, option] of Object.entries(definition.options)) {
    const given = members.any(optionName);
    const value =
      given !== undefined ? option.parse(given, optionName) : option.isAlwaysKept ? option.default : undefined;
    if (value !== undefined && (option.isKept || option.isAlwaysKept || value !== option.default))
      options[optionName] = value;
  }
  for (const parameter of members.remaining()) {
    if (definition.notSupported?.includes(parameter)) throw unsupported(`parameter [${parameter}] on field [${name}]`);
    if (definition.isStrict || !IDLE_PARAMETERS.includes(parameter))
      throw mappingError(`unknown parameter [${parameter}] on mapper [${name}] of type [${type}]`);
  }
  definition.tidy?.(options);
  return { kind: 'field', type, options, fields };
}

function childrenOf(members: Members, name: string): [string, Json][] {
  const children = members.any(name) ?? [];
  // PHP clients write an empty object as an empty array.
  if (isJsonObject(children) || (Array.isArray(children) && children.length === 0)) return Object.entries(children);
  throw members.error(`[${name}] must be an object`);
}
