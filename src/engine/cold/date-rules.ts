import type { IndexMetadata } from '../../index/manifest.ts';
import { readSetting } from '../../settings/settings.ts';

interface Property {
  readonly type?: string;
  readonly properties?: Readonly<Record<string, Property>>;
  readonly fields?: Readonly<Record<string, Property>>;
}

const known = new WeakMap<IndexMetadata, readonly string[]>();

/** The fields of a frozen index whose columns are kept locally. None if that would be too much of it, or it is too old. */
export function cachedDateFields(metadata: IndexMetadata): readonly string[] {
  const { settings, mapping } = metadata;
  const since = readSetting(settings, 'index.frozen_date') ?? Date.now();
  if (Date.now() - since > readSetting(settings, 'index.low_cost.local_cache.evict_time')) return [];
  let fields = known.get(metadata);
  if (!fields) {
    const all = leavesOf(JSON.parse(mapping) as Property, '');
    const dates = all.flatMap(([name, type]) => (type === 'date' || type === 'date_nanos' ? name : []));
    const areFew = 100 * dates.length < readSetting(settings, 'index.low_cost.local_cache.threshold') * all.length;
    known.set(metadata, (fields = areFew ? dates : []));
  }
  return fields;
}

function leavesOf({ properties, fields }: Property, prefix: string): [name: string, type: string][] {
  return Object.entries({ ...properties, ...fields }).flatMap(([name, property]) => {
    const inner = leavesOf(property, `${prefix}${name}.`);
    return property.type && !property.properties ? [[prefix + name, property.type], ...inner] : inner;
  });
}
