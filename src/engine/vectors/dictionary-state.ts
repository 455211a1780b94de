import { join } from 'node:path';
import { entriesOf, type NodeState, type StateDraft } from '../../backend/node-state.ts';
import { checkDictionary, Dictionaries, type DictionaryEntry } from '../../index/dictionary/dictionaries.ts';
import type { IndexMetadata } from '../../index/manifest.ts';
import type { Metric } from '../../index/mapping/fields/vector/values.ts';
import type { FieldMapping, ObjectMapping, PropertyMapping } from '../../index/mapping/tree.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import type { PageCache } from '../../store/page-cache.ts';
import type { FileRef } from '../../store/page-format.ts';
import { DICTIONARIES_FOLDER } from '../data-folder.ts';

const SERIAL = 'vectorDictionary';

export const dictionariesIn = entriesOf<DictionaryEntry>('vectorDictionaries');

export type NamedDictionary = readonly [name: string, entry: DictionaryEntry];

export function namesDictionary({ mapping }: IndexMetadata, name: string): boolean {
  return mapping.includes(`"dict_name":${JSON.stringify(name)}`);
}

export function dictionariesOf(index: IndexMetadata, state: NodeState): NamedDictionary[] {
  return [...dictionariesIn(state)].filter(([name]) => namesDictionary(index, name));
}

export function filesOfDictionary({ file, graph }: Pick<DictionaryEntry, 'file' | 'graph'>): FileRef[] {
  return graph ? [file, graph] : [file];
}

export function filesOfDictionaries(dictionaries: Iterable<NamedDictionary>): FileRef[] {
  return [...dictionaries].flatMap(([, entry]) => filesOfDictionary(entry));
}

export function dictionariesFolderOf(settings: Settings): string {
  return join(readSetting(settings, 'path.data'), DICTIONARIES_FOLDER);
}

export function openDictionaries(settings: Settings, cache: PageCache): Dictionaries {
  return new Dictionaries(dictionariesFolderOf(settings), cache);
}

/** Gives each field that names a dictionary its dimension and its metric, and checks those that it states itself. */
export function withDictionaries<Mapping extends ObjectMapping>(
  mapping: Mapping,
  state: NodeState,
  prefix = '',
): Mapping {
  const properties = [...mapping.properties].map(([name, property]): [string, PropertyMapping] => [
    name,
    property.kind === 'object'
      ? withDictionaries(property, state, `${prefix}${name}.`)
      : bound(prefix + name, property, state),
  ]);
  return { ...mapping, properties: new Map(properties) };
}

function bound(name: string, field: FieldMapping, state: NodeState): FieldMapping {
  const { dict_name: dictionary } = field.options;
  if (typeof dictionary !== 'string') return field;
  const entry = dictionariesIn(state).get(dictionary);
  const { dimension = entry?.dimension ?? 0, metric = entry?.metric } = field.options as {
    dimension?: number;
    metric?: Metric;
  };
  checkDictionary({ name, dimension, metric: metric ?? 'euclidean' }, dictionary, entry);
  const bits = metric === 'hamming' && { dim_type: 'binary' };
  return { ...field, options: { ...field.options, dimension, metric: metric as Metric, ...bits } };
}

export function addDictionary(draft: StateDraft, name: string, entry: Omit<DictionaryEntry, 'serial'>): void {
  const serial = Number(draft.counters.get(SERIAL) ?? 0) + 1;
  draft.counters.set(SERIAL, String(serial));
  draft.vectorDictionaries.set(name, JSON.stringify({ ...entry, serial }));
}
