import { illegalArgument } from '../../common/errors.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { FIELD_TYPES } from './field-types.ts';
import type { FieldMapping, ObjectMapping, PropertyMapping, RootMapping } from './tree.ts';

/** Applies an update, which may add fields and change the options that are updatable. Neither tree is changed. */
export function mergeMappings(current: RootMapping, update: RootMapping): RootMapping {
  return {
    ...mergeObjects(current, update, ''),
    meta: update.meta ?? current.meta,
    dateDetection: update.dateDetection ?? current.dateDetection,
    numericDetection: update.numericDetection ?? current.numericDetection,
    dateFormats: update.dateFormats ?? current.dateFormats,
    templates: update.templates ?? current.templates,
  };
}

export function mergeProperties(current: PropertyMapping, update: PropertyMapping, name: string): PropertyMapping {
  if (current.kind === 'field' && update.kind === 'field') return mergeFields(current, update, name);
  if (current.kind === 'object' && update.kind === 'object') return mergeObjects(current, update, `${name}.`);
  throw illegalArgument(`can't merge a non object mapping [${name}] with an object mapping`);
}

function mergeObjects(current: ObjectMapping, update: ObjectMapping, prefix: string): ObjectMapping {
  if (update.enabled !== undefined && update.enabled !== (current.enabled ?? true)) {
    throw illegalArgument(`the [enabled] parameter can't be updated for the object mapping [${prefix.slice(0, -1)}]`);
  }
  const properties = mergeChildren(current.properties, update.properties, prefix, mergeProperties);
  return { kind: 'object', dynamic: update.dynamic ?? current.dynamic, enabled: current.enabled, properties };
}

function mergeFields(current: FieldMapping, update: FieldMapping, name: string): FieldMapping {
  if (current.type !== update.type) {
    throw illegalArgument(`mapper [${name}] cannot be changed from type [${current.type}] to [${update.type}]`);
  }
  for (const [optionName, option] of Object.entries(FIELD_TYPES.get(current.type)?.options ?? {})) {
    const [from, to] = [current, update].map(({ options }) =>
      stringifyJson(options[optionName] ?? option.default ?? null),
    );
    if (option.updatable || from === to) continue;
    throw illegalArgument(
      `Mapper for [${name}] conflicts with existing mapper:\n\tCannot update parameter [${optionName}] from [${from}] to [${to}]`,
    );
  }
  return { ...update, fields: mergeChildren(current.fields, update.fields, `${name}.`, mergeFields) };
}

function mergeChildren<Child>(
  current: ReadonlyMap<string, Child>,
  update: ReadonlyMap<string, Child>,
  prefix: string,
  merge: (current: Child, update: Child, name: string) => Child,
): Map<string, Child> {
  const merged = new Map(current);
  for (const [name, child] of update) {
    const existing = current.get(name);
    merged.set(name, existing ? merge(existing, child, prefix + name) : child);
  }
  return merged;
}
