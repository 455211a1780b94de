import type { Segment } from './segment.ts';

/*
 * A nested object is a document of its own, without an id or a source. A whole document is one block: first its root,
 * and then each nested object before those inside it. The columns below hold distances, which merges leave true.
 */

/** On a nested object: its full path, as a keyword. */
export const NESTED_PATH_FIELD = '_nested_path';
/** On a nested object: how many documents back its parent is, and its parent's parent, and so on to the root. */
export const NESTED_ANCESTORS_FIELD = '_nested_ancestors';
/** On a nested object: how many objects of its path come before it in its parent. */
export const NESTED_OFFSET_FIELD = '_nested_offset';
/** On a nested object: the byte of the root's source at which it starts. */
export const NESTED_START_FIELD = '_nested_start';
/** On a root that has nested objects: how many. */
export const NESTED_COUNT_FIELD = '_nested_count';

/** Reads no page. */
export function hasNestedObjects({ entry }: Segment): boolean {
  return entry.ranges.some((range) => range[0] === NESTED_COUNT_FIELD);
}

export function nestedCountOf(segment: Segment, root: number): number {
  return Number(segment.numberOf(NESTED_COUNT_FIELD, root) ?? 0);
}

/** The documents that a document lies in, nearest first. A root has none. */
export function ancestorsOf(segment: Segment, doc: number): number[] {
  return (segment.column(NESTED_ANCESTORS_FIELD)?.valuesOf(doc) ?? []).map((distance) => doc - Number(distance));
}
