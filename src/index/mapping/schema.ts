import { ApiError, illegalArgument } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import type { Json, JsonObject } from '../../json/value.ts';
import { ID_FIELD, ROUTING_FIELD, SEQ_NO_FIELD, VERSION_FIELD, type Layout } from '../../segment/format.ts';
import {
  NESTED_ANCESTORS_FIELD,
  NESTED_COUNT_FIELD,
  NESTED_OFFSET_FIELD,
  NESTED_PATH_FIELD,
  NESTED_START_FIELD,
} from '../../segment/nesting.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { checkAnalysis } from '../analysis/analysis.ts';
import { FIELD_TYPES } from './field-types.ts';
import type { Field } from './field.ts';
import { IGNORED_FIELD } from './fields/ignore-malformed.ts';
import { plainKeyword } from './fields/keyword.ts';
import { similarityOf } from './fields/similarity.ts';
import { layoutOf } from './layout.ts';
import { mappingError } from './options.ts';
import { parseProperty } from './parse-mapping.ts';
import { INFERENCE_FIELDS, passagesMappingOf, SEMANTIC_TEXT, semanticFieldsOf } from './semantic-fields.ts';
import {
  ALIAS_TYPE,
  renderMapping,
  type PropertyMapping,
  type Dynamic,
  type FieldMapping,
  type ObjectMapping,
  type RootMapping,
} from './tree.ts';

export const INDEX_FIELD = '_index';

/** Names that neither a mapping nor a document may use at its top level. */
export const METADATA_FIELDS: ReadonlySet<string> = new Set([
  ID_FIELD,
  IGNORED_FIELD,
  INDEX_FIELD,
  ROUTING_FIELD,
  SEQ_NO_FIELD,
  VERSION_FIELD,
  '_source',
  '_field_names',
  NESTED_ANCESTORS_FIELD,
  NESTED_COUNT_FIELD,
  NESTED_OFFSET_FIELD,
  NESTED_PATH_FIELD,
  NESTED_START_FIELD,
  '_primary_term',
]);

export interface ObjectNode {
  readonly kind: 'object';
  /** The full name with a dot after it, or empty at the root. */
  readonly prefix: string;
  readonly dynamic: Dynamic;
  readonly enabled: boolean;
  readonly children: ReadonlyMap<string, SchemaNode>;
  /** The names of its members that are aliases, which documents cannot use. */
  readonly aliases: ReadonlySet<string>;
  readonly nesting: Nesting | undefined;
  /** How many nested objects it lies in, itself included. */
  readonly depth: number;
}

export interface Nesting {
  /** The full name, as UTF-8. */
  readonly spelling: Uint8Array;
  readonly inParent: boolean;
  readonly inRoot: boolean;
  /** Whether an object inside it is included in the root. */
  readonly leadsToRootInclusion: boolean;
}

export interface LeafNode {
  readonly kind: 'leaf';
  /** The field, and then its multi-fields. */
  readonly fields: readonly Field[];
  /** The full names of the fields that get its values too. They may not be mapped yet. */
  readonly copyTo: readonly string[] | undefined;
  readonly depth: number;
}

export type SchemaNode = ObjectNode | LeafNode;

/** A mapping made ready for use. Building one checks what only the whole mapping and the settings can show. */
export class Schema {
  readonly root: ObjectNode;
  readonly layout: Layout;
  /** Whether it has `semantic_text` fields, and so fields for their passages, which no pattern finds. */
  readonly hasPassages: boolean;
  private readonly mapped = new Map<string, Field>();
  private readonly metadata: ReadonlyMap<string, Field>;
  private readonly objects = new Set<string>();
  /** Outer ones first. */
  private readonly nestedPaths: string[] = [];
  private readonly aliases = new Map<string, string>();
  private readonly copies: [from: string, to: string][] = [];

  constructor(
    readonly mapping: RootMapping,
    readonly settings: Settings,
  ) {
    checkAnalysis(settings);
    for (const name of mapping.properties.keys()) {
      if (METADATA_FIELDS.has(name)) throw mappingError(`Field [${name}] is defined more than once`);
    }
    const passages = passagesOf(mapping);
    this.hasPassages = passages !== undefined;
    const properties = passages ? new Map(mapping.properties).set(INFERENCE_FIELDS, passages) : mapping.properties;
    this.root = this.compileObject({ ...mapping, properties }, '', 'true', 0);
    const limit = readSetting(settings, 'index.mapping.total_fields.limit');
    if (this.mapped.size + this.objects.size + this.aliases.size > limit)
      throw illegalArgument(`Limit of total fields [${limit}] has been exceeded`);
    const nestedLimit = readSetting(settings, 'index.mapping.nested_fields.limit');
    if (this.nestedPaths.length > nestedLimit)
      throw illegalArgument(`Limit of nested fields [${nestedLimit}] has been exceeded`);
    for (const [from, to] of this.copies) this.checkCopy(from, to);
    for (const [alias, target] of this.aliases) this.checkAlias(alias, target);
    const similarity = similarityOf(IGNORED_FIELD, undefined, settings);
    this.metadata = new Map([
      [IGNORED_FIELD, { ...plainKeyword(IGNORED_FIELD, IGNORED_FIELD), hasDocValues: false, similarity }],
      ...[ID_FIELD, ROUTING_FIELD].map((name): [string, Field] => [name, plainKeyword(name, name)]),
      ...[SEQ_NO_FIELD, VERSION_FIELD].map((name): [string, Field] => [name, this.createField(name, 'long', {})]),
    ]);
    this.layout = layoutOf(this);
  }

  /** An alias gives its target, so the field's own name is the one to read segments by. */
  field(name: string): Field | undefined {
    return this.mapped.get(name) ?? this.metadata.get(name) ?? this.fieldBehind(name);
  }

  isAlias(name: string): boolean {
    return this.aliases.has(name);
  }

  isNested(path: string): boolean {
    return this.nestedPaths.includes(path);
  }

  /** The paths of the nested objects that a name lies in or is, outermost first. */
  nestingOf(name: string): string[] {
    return this.nestedPaths.filter((path) => `${name}.`.startsWith(`${path}.`));
  }

  /** The names of the fields and aliases that match a pattern with `*`. */
  namesMatching(pattern: string): string[] {
    const names = [...this.mapped.keys(), ...this.aliases.keys()].filter((name) => matchesGlob(pattern, name));
    return this.hasPassages ? names.filter((name) => !name.startsWith(`${INFERENCE_FIELDS}.`)) : names;
  }

  hasObject(name: string): boolean {
    return this.objects.has(name);
  }

  /** The fields that those names stand for, each once. */
  fieldsMatching(pattern: string): Field[] {
    return [...new Set(this.namesMatching(pattern).map((name) => this.field(name) as Field))];
  }

  /** A field that is not in the mapping, and so has no values. */
  unmappedField(name: string, type: string): Field {
    if (!FIELD_TYPES.has(type)) throw illegalArgument(`No mapper found for type [${type}]`);
    return this.createField(name, type, {});
  }

  private fieldBehind(name: string): Field | undefined {
    const target = this.aliases.get(name);
    if (target !== undefined) return this.mapped.get(target);
    for (let dot = name.indexOf('.'); dot > 0; dot = name.indexOf('.', dot + 1)) {
      const ancestor = name.slice(0, dot);
      const field = this.mapped.get(this.aliases.get(ancestor) ?? ancestor);
      if (field || !this.objects.has(ancestor)) return field?.child?.(name.slice(dot + 1));
    }
    return undefined;
  }

  private compileObject(mapping: ObjectMapping, prefix: string, inherited: Dynamic, outerDepth: number): ObjectNode {
    const path = prefix.slice(0, -1);
    const limit = readSetting(this.settings, 'index.mapping.depth.limit');
    if (prefix.split('.').length > limit)
      throw illegalArgument(`Limit of mapping depth [${limit}] has been exceeded due to object field [${path}]`);
    const { nested, dynamic = inherited, enabled = true } = mapping;
    if (nested) this.nestedPaths.push(path);
    const depth = outerDepth + (nested ? 1 : 0);
    const children = new Map<string, SchemaNode>();
    const aliases = new Set<string>();
    for (const [name, child] of mapping.properties) {
      this.checkNameLength(name);
      if (child.kind === 'object') {
        this.objects.add(prefix + name);
        children.set(name, this.compileObject(child, `${prefix}${name}.`, dynamic, depth));
      } else if (child.type === ALIAS_TYPE) {
        aliases.add(name);
        this.aliases.set(prefix + name, child.options.path as string);
      } else {
        const copyTo = child.options.copy_to as string[] | undefined;
        for (const target of copyTo ?? []) this.copies.push([prefix + name, target]);
        children.set(name, { kind: 'leaf', fields: this.compileField(child, prefix + name), copyTo, depth });
      }
    }
    const nesting = nested
      ? {
          spelling: Buffer.from(path),
          inParent: nested.inParent ?? false,
          inRoot: nested.inRoot ?? false,
          leadsToRootInclusion: hasRootInclusion(mapping),
        }
      : undefined;
    return { kind: 'object', prefix, dynamic, enabled, children, aliases, nesting, depth };
  }

  private compileField({ type, options, fields }: FieldMapping, name: string): Field[] {
    const field = this.createField(name, type, options);
    const own = [field, ...(field.subFields ?? [])];
    for (const each of own) this.mapped.set(each.name, each);
    const all = [...own, ...[...fields].flatMap(([subName, sub]) => this.compileField(sub, `${name}.${subName}`))];
    if (all.length > 1 && all.some((each) => each.readsStructures)) {
      throw mappingError(`Field [${name}] cannot have multi-fields, or be one, together with its type`);
    }
    return all;
  }

  private checkNameLength(name: string): void {
    const limit = readSetting(this.settings, 'index.mapping.field_name_length.limit') ?? Infinity;
    if (name.length > limit)
      throw illegalArgument(`Field name [${name}] is longer than the limit of [${limit}] characters`);
  }

  private checkAlias(alias: string, target: string): void {
    const invalid = `Invalid [path] value [${target}] for field alias [${alias}]: an alias`;
    if (alias === target) throw mappingError(`${invalid} cannot refer to itself.`);
    if (this.aliases.has(target)) throw mappingError(`${invalid} cannot refer to another alias.`);
    if (!this.mapped.has(target)) throw mappingError(`${invalid} must refer to an existing field in the mappings.`);
    if (this.nestingOf(alias).at(-1) !== this.nestingOf(target).at(-1))
      throw illegalArgument(`${invalid} must have the same nested scope as its target.`);
  }

  private checkCopy(from: string, name: string): void {
    const scope = this.nestingOf(name).at(-1);
    if (scope !== undefined && scope !== name && !this.nestingOf(from).includes(scope)) {
      throw illegalArgument(
        'Illegal combination of [copy_to] and [nested] mappings: [copy_to] may only copy data to the current nested ' +
          `document or any of its parents, however one [copy_to] directive is trying to copy data from [${from}] to [${scope}]`,
      );
    }
    if (this.objects.has(name)) throw illegalArgument(`Cannot copy to field [${name}] since it is mapped as an object`);
    if (this.mapped.has(name.slice(0, Math.max(0, name.lastIndexOf('.'))))) {
      throw illegalArgument(`[copy_to] may not be used to copy to a multi-field: [${name}]`);
    }
    const field = this.mapped.get(name);
    if (field?.readsStructures) throw illegalArgument(`Cannot copy to field [${name}] of type [${field.type}]`);
  }

  private createField(name: string, type: string, options: Readonly<Record<string, Json>>): Field {
    const definition = FIELD_TYPES.get(type);
    if (!definition) throw mappingError(`No handler for type [${type}] declared on field [${name}]`);
    const values = Object.entries(definition.options).map(
      ([key, option]) => [key, options[key] ?? option.default] as const,
    );
    try {
      return definition.create(name, Object.fromEntries(values), this.settings);
    } catch (error) {
      if (!(error instanceof ApiError) || error.type === 'mapper_parsing_exception') throw error;
      throw mappingError(`Failed to parse mapping of field [${name}]: ${error.message}`, error);
    }
  }
}

function passagesOf(mapping: RootMapping): PropertyMapping | undefined {
  const hasSemanticText = (property: PropertyMapping): boolean =>
    property.kind === 'object'
      ? [...property.properties.values()].some(hasSemanticText)
      : property.type === SEMANTIC_TEXT || [...property.fields.values()].some(hasSemanticText);
  if (!hasSemanticText(mapping)) return undefined;
  if (mapping.properties.has(INFERENCE_FIELDS))
    throw mappingError(`Field [${INFERENCE_FIELDS}] is defined more than once`);
  const fields = semanticFieldsOf(parseJson(stringifyJson(renderMapping(mapping))) as JsonObject);
  return parseProperty(INFERENCE_FIELDS, passagesMappingOf(fields));
}

function hasRootInclusion({ properties }: ObjectMapping): boolean {
  return [...properties.values()].some(
    (child) => child.kind === 'object' && ((child.nested && child.nested.inRoot) || hasRootInclusion(child)),
  );
}
