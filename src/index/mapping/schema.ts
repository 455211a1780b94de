import { ApiError, illegalArgument } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import type { Json } from '../../json/value.ts';
import { ID_FIELD, ROUTING_FIELD, SEQ_NO_FIELD, VERSION_FIELD } from '../../segment/format.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { FIELD_TYPES } from './field-types.ts';
import type { Field } from './field.ts';
import { IGNORED_FIELD } from './fields/ignore-malformed.ts';
import { plainKeyword } from './fields/keyword.ts';
import { similarityOf } from './fields/similarity.ts';
import { mappingError } from './options.ts';
import type { Dynamic, FieldMapping, ObjectMapping, RootMapping } from './tree.ts';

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
  '_nested_path',
  '_primary_term',
]);

export interface ObjectNode {
  readonly kind: 'object';
  /** The full name with a dot after it, or empty at the root. */
  readonly prefix: string;
  readonly dynamic: Dynamic;
  readonly enabled: boolean;
  readonly children: ReadonlyMap<string, SchemaNode>;
}

export interface LeafNode {
  readonly kind: 'leaf';
  /** The field, and then its multi-fields. */
  readonly fields: readonly Field[];
  /** The full names of the fields that get its values too. They may not be mapped yet. */
  readonly copyTo: readonly string[] | undefined;
}

export type SchemaNode = ObjectNode | LeafNode;

/** A mapping made ready for use. Building one checks what only the whole mapping and the settings can show. */
export class Schema {
  readonly root: ObjectNode;
  private readonly mapped = new Map<string, Field>();
  private readonly metadata: ReadonlyMap<string, Field>;
  private readonly objects = new Set<string>();
  private readonly copyTargets = new Set<string>();

  constructor(
    readonly mapping: RootMapping,
    readonly settings: Settings,
  ) {
    for (const name of mapping.properties.keys()) {
      if (METADATA_FIELDS.has(name)) throw mappingError(`Field [${name}] is defined more than once`);
    }
    this.root = this.compileObject(mapping, '', 'true', 1);
    const limit = readSetting(settings, 'index.mapping.total_fields.limit');
    if (this.mapped.size + this.objects.size > limit)
      throw illegalArgument(`Limit of total fields [${limit}] has been exceeded`);
    for (const target of this.copyTargets) this.checkCopyTarget(target);
    const similarity = similarityOf(IGNORED_FIELD, undefined, settings);
    this.metadata = new Map([
      [IGNORED_FIELD, { ...plainKeyword(IGNORED_FIELD, IGNORED_FIELD), hasDocValues: false, similarity }],
      ...[ID_FIELD, ROUTING_FIELD].map((name): [string, Field] => [name, plainKeyword(name, name)]),
      ...[SEQ_NO_FIELD, VERSION_FIELD].map((name): [string, Field] => [name, this.createField(name, 'long', {})]),
    ]);
  }

  field(name: string): Field | undefined {
    return this.mapped.get(name) ?? this.metadata.get(name);
  }

  hasObject(name: string): boolean {
    return this.objects.has(name);
  }

  /** The mapped fields whose full names match a pattern with `*`. */
  fieldsMatching(pattern: string): Field[] {
    return [...this.mapped.values()].filter((field) => matchesGlob(pattern, field.name));
  }

  /** A field that is not in the mapping, and so has no values. */
  unmappedField(name: string, type: string): Field {
    if (!FIELD_TYPES.has(type)) throw illegalArgument(`No mapper found for type [${type}]`);
    return this.createField(name, type, {});
  }

  private compileObject(mapping: ObjectMapping, prefix: string, inherited: Dynamic, depth: number): ObjectNode {
    const limit = readSetting(this.settings, 'index.mapping.depth.limit');
    if (depth > limit) {
      throw illegalArgument(
        `Limit of mapping depth [${limit}] has been exceeded due to object field [${prefix.slice(0, -1)}]`,
      );
    }
    const dynamic = mapping.dynamic ?? inherited;
    const children = new Map<string, SchemaNode>();
    for (const [name, child] of mapping.properties) {
      if (child.kind === 'field') {
        const copyTo = child.options.copy_to as string[] | undefined;
        for (const target of copyTo ?? []) this.copyTargets.add(target);
        children.set(name, { kind: 'leaf', fields: this.compileField(child, prefix + name), copyTo });
      } else {
        this.objects.add(prefix + name);
        children.set(name, this.compileObject(child, `${prefix}${name}.`, dynamic, depth + 1));
      }
    }
    return { kind: 'object', prefix, dynamic, enabled: mapping.enabled ?? true, children };
  }

  private compileField({ type, options, fields }: FieldMapping, name: string): Field[] {
    const field = this.createField(name, type, options);
    this.mapped.set(name, field);
    const all = [field, ...[...fields].flatMap(([subName, sub]) => this.compileField(sub, `${name}.${subName}`))];
    if (all.length > 1 && all.some((each) => each.readsStructures)) {
      throw mappingError(`Field [${name}] cannot have multi-fields, or be one, together with its type`);
    }
    return all;
  }

  private checkCopyTarget(name: string): void {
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
