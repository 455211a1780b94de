import { matchesGlob } from '../../common/glob.ts';
import { indexNotFound } from '../../index/index-errors.ts';
import type { SearchableIndex } from '../../search/searchable-index.ts';
import type { Names } from '../names/names.ts';
import { otherNamesOf } from './surroundings.ts';

/** Gives each index the first of `indices_boost` that names it, or one of its aliases, or its data stream. */
export function resolveBoosts(
  boosts: ReadonlyMap<string, number>,
  indices: readonly SearchableIndex[],
  names: Names,
): Map<string, number> {
  const resolved = new Map<string, number>();
  for (const [pattern, boost] of boosts) {
    const isKnown = names.index(pattern) ?? names.aliases.get(pattern) ?? names.dataStreams.get(pattern);
    if (!isKnown && !pattern.includes('*')) throw indexNotFound(pattern);
    for (const { name } of indices) {
      const isNamed = [name, ...otherNamesOf(name, names)].some((each) => matchesGlob(pattern, each));
      if (isNamed && !resolved.has(name)) resolved.set(name, boost);
    }
  }
  return resolved;
}
