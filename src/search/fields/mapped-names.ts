import type { Schema } from '../../index/mapping/schema.ts';
import { ALIAS_TYPE, type FieldMapping, type ObjectMapping } from '../../index/mapping/tree.ts';

/** A mapping by full names. */
export interface MappedNames {
  /** Multi-fields and aliases too. */
  readonly fields: ReadonlyMap<string, FieldMapping>;
  readonly objects: ReadonlyMap<string, ObjectMapping>;
  /** For each target of `copy_to`, the fields that name it. */
  readonly copiers: ReadonlyMap<string, readonly string[]>;
}

const bySchema = new WeakMap<Schema, MappedNames>();

export function mappedNames(schema: Schema): MappedNames {
  const known = bySchema.get(schema);
  if (known) return known;
  const [fields, objects, copiers] = [
    new Map<string, FieldMapping>(),
    new Map<string, ObjectMapping>(),
    new Map<string, string[]>(),
  ];
  const visit = (children: ObjectMapping['properties'], prefix: string): void => {
    for (const [part, child] of children) {
      const name = prefix + part;
      if (child.kind === 'object') objects.set(name, child);
      else fields.set(name, child);
      for (const target of (child.kind === 'field' && (child.options.copy_to as string[] | undefined)) || [])
        copiers.set(target, [...(copiers.get(target) ?? []), name]);
      visit(child.kind === 'object' ? child.properties : child.fields, `${name}.`);
    }
  };
  visit(schema.mapping.properties, '');
  bySchema.set(schema, { fields, objects, copiers });
  return { fields, objects, copiers };
}

/** The mapping that holds for a name: for an alias that of its target, and for a part of a field that field's. */
export function mappingOf(schema: Schema, name: string): FieldMapping | undefined {
  const { fields } = mappedNames(schema);
  const target = withoutAlias(fields, name);
  return fields.get(target) ?? fields.get(outermostField(fields, target));
}

/** The full names under which a source has the values of a field. */
export function sourcePathsOf(schema: Schema, name: string): string[] {
  const { fields, copiers } = mappedNames(schema);
  const target = withoutAlias(fields, name);
  const owner = outermostField(fields, target);
  // A key of a flattened field lies inside it, whereas a multi-field has its parent's values.
  return owner !== target && schema.field(owner)?.child ? [target] : [owner, ...(copiers.get(owner) ?? [])];
}

function withoutAlias(fields: MappedNames['fields'], name: string): string {
  const owner = outermostField(fields, name);
  const mapping = fields.get(owner);
  return mapping?.type === ALIAS_TYPE ? (mapping.options.path as string) + name.slice(owner.length) : name;
}

function outermostField(fields: MappedNames['fields'], name: string): string {
  for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1))
    if (fields.has(name.slice(0, dot))) return name.slice(0, dot);
  return name;
}

/** The fields and aliases that a name or a pattern stands for. */
export function namesOf(schema: Schema, pattern: string): string[] {
  if (pattern.includes('*')) return schema.namesMatching(pattern);
  return schema.field(pattern) && mappingOf(schema, pattern) ? [pattern] : [];
}
