import { ask, route } from './api.ts';

interface Property {
  readonly type?: string;
  readonly doc_values?: boolean;
  readonly properties?: Record<string, Property>;
  readonly fields?: Record<string, Property>;
}

export interface Mapping extends Property {
  readonly _meta?: {
    readonly image_search?: { readonly version?: number; readonly field: string; readonly model_id: string };
  };
}

export interface Field {
  readonly name: string;
  readonly type: string;
  /** Whether whole documents can be sorted and counted by it. */
  readonly hasColumn: boolean;
}

export async function loadMappings(index: string, signal?: AbortSignal): Promise<Mapping[]> {
  return Object.values(
    await ask<Record<string, { mappings: Mapping }>>(route`GET /${index}/_mapping`, undefined, signal),
  ).map(({ mappings }) => mappings);
}

/** Of several indices together, each name once. */
export function fieldsOf(mappings: readonly Mapping[]): Field[] {
  return [
    ...new Map(
      mappings.flatMap((mapping) => fieldsBelow(mapping, '', false)).map((field) => [field.name, field]),
    ).values(),
  ];
}

function fieldsBelow({ properties, fields }: Property, prefix: string, isNested: boolean): Field[] {
  return Object.entries({ ...properties, ...fields }).flatMap(([key, property]) => {
    const [name, { type = 'object' }] = [prefix + key, property];
    const own = type === 'object' ? [] : [{ name, type, hasColumn: !isNested && property.doc_values !== false }];
    return [...own, ...fieldsBelow(property, `${name}.`, isNested || type === 'nested')];
  });
}

/** The indices, aliases and data streams that can be searched. */
export async function loadNames(signal?: AbortSignal): Promise<string[]> {
  const found = await ask<Record<string, { name: string }[]>>('GET /_resolve/index/*', undefined, signal);
  return ['indices', 'aliases', 'data_streams']
    .flatMap((kind) => found[kind].map(({ name }) => name))
    .filter((name) => name[0] !== '.')
    .sort();
}
