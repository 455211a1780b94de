export const COLLECTIONS = [
  'aliases',
  'clusterSettings',
  'componentTemplates',
  'dataStreams',
  'indexTemplates',
  'legacyTemplates',
  'pipelines',
  'scripts',
] as const;

export type Collection = (typeof COLLECTIONS)[number];

/**
 * What a node keeps beside its indices: collections of named JSON texts, each in a form that its feature chooses.
 * A state never changes, so what is derived from one may be cached by it.
 */
export type NodeState = Readonly<Record<Collection, ReadonlyMap<string, string>>>;

/** A copy of a state, on its way to being the next. */
export type StateDraft = Record<Collection, Map<string, string>>;

export function draftOf(entries: Partial<Record<Collection, Iterable<readonly [string, string]>>>): StateDraft {
  return Object.fromEntries(COLLECTIONS.map((name) => [name, new Map(entries[name])])) as StateDraft;
}

export const EMPTY_STATE: NodeState = draftOf({});
