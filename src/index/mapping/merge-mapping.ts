import { ApiError, illegalArgument } from '../../common/errors.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { FIELD_TYPES } from './field-types.ts';
import {
  EMPTY_MAPPING,
  renderMapping,
  type FieldMapping,
  type ObjectMapping,
  type PropertyMapping,
  type RootMapping,
} from './tree.ts';

/** Applies an update, which may add fields and change the options that are updatable. Neither tree is changed. */
export function mergeMappings(current: RootMapping, update: RootMapping): RootMapping {
  return {
    ...mergeObjects(current, update, ''),
    source: mergeFixed(current, update, 'source', '_source'),
    requiresRouting: mergeFixed(current, update, 'requiresRouting', '_routing'),
    timestamp: update.timestamp ?? current.timestamp,
    meta: update.meta ?? current.meta,
    dateDetection: update.dateDetection ?? current.dateDetection,
    numericDetection: update.numericDetection ?? current.numericDetection,
    dateFormats: update.dateFormats ?? current.dateFormats,
    templates: update.templates ?? current.templates,
  };
}

/** What a metadata field says cannot change once there are fields, and so may be documents. */
function mergeFixed<Key extends 'source' | 'requiresRouting'>(
  current: RootMapping,
  update: RootMapping,
  key: Key,
  field: string,
): RootMapping[Key] {
  if (update[key] === undefined) return current[key];
  const [from, to] = [current, update].map((root) =>
    stringifyJson(renderMapping({ ...EMPTY_MAPPING, [key]: root[key] })),
  );
  if (from === to || current.properties.size === 0) return update[key];
  throw illegalArgument(
    `Mapper for [${field}] conflicts with existing mapper:\n\tCannot update it from [${from}] to [${to}]`,
  );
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
  const nested = mergeNested(current.nested, update.nested, prefix.slice(0, -1));
  return { kind: 'object', dynamic: update.dynamic ?? current.dynamic, enabled: current.enabled, nested, properties };
}

function mergeNested(
  current: ObjectMapping['nested'],
  update: ObjectMapping['nested'],
  name: string,
): ObjectMapping['nested'] {
  if (current === undefined || update === undefined) return current ?? update;
  if (!current !== !update) {
    const change = current ? 'nested to non-nested' : 'non-nested to nested';
    throw illegalArgument(`object mapping [${name}] can't be changed from ${change}`);
  }
  if (!current || !update) return false;
  for (const [key, option] of [
    ['inParent', 'include_in_parent'],
    ['inRoot', 'include_in_root'],
  ] as const) {
    if (update[key] === undefined || update[key] === (current[key] ?? false)) continue;
    const reason = `the [${option}] parameter can't be updated on a nested object mapping`;
    throw new ApiError('mapper_exception', reason);
  }
  return current;
}

function mergeFields(current: FieldMapping, update: FieldMapping, name: string): FieldMapping {
  if (current.type !== update.type) {
    throw illegalArgument(`mapper [${name}] cannot be changed from type [${current.type}] to [${update.type}]`);
  }
  const options = { ...update.options };
  for (const [optionName, option] of Object.entries(FIELD_TYPES.get(current.type)?.options ?? {})) {
    const known = current.options[optionName];
    if (option.isLearnt && known !== undefined) options[optionName] ??= known;
    if (option.isLearnt && (known ?? option.default) === undefined) continue;
    const [from, to] = [known, options[optionName]].map((value) => stringifyJson(value ?? option.default ?? null));
    if (option.updatable || from === to || to === stringifyJson(option.mayBecome ?? '')) continue;
    throw illegalArgument(
      `Mapper for [${name}] conflicts with existing mapper:\n\tCannot update parameter [${optionName}] from [${from}] to [${to}]`,
    );
  }
  return { ...update, options, fields: mergeChildren(current.fields, update.fields, `${name}.`, mergeFields) };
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
