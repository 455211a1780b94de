export const COLLECTIONS = [
  'aliases',
  'clusterSettings',
  'coldLeftovers',
  'coldTasks',
  'componentTemplates',
  'counters',
  'dataStreams',
  'dialectFields',
  'disownedIndices',
  'heldNames',
  'indexTemplates',
  'inferenceEndpoints',
  'ismPolicies',
  'legacyTemplates',
  'lifecyclePolicies',
  'managedIndices',
  'pipelines',
  'repositories',
  'scripts',
  'syncFences',
  'syncPatterns',
  'syncTasks',
  'users',
  'vectorDictionaries',
] as const;

/** Goes before a secret in base64url, so that a gateway can mask it in whatever shows the state. */
export const SECRET_MARK = 'ballast-secret:';

export function marked(secret: string): string {
  return SECRET_MARK + Buffer.from(secret).toString('base64url');
}

export function unmarked(text: string): string {
  return text.startsWith(SECRET_MARK) ? Buffer.from(text.slice(SECRET_MARK.length), 'base64url').toString() : text;
}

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

/** Remembers what `derive` makes of each state. A draft still changes, so it must not be given one. */
export function perState<T>(derive: (state: NodeState) => T): (state: NodeState) => T {
  const derived = new WeakMap<NodeState, T>();
  return (state) => {
    if (!derived.has(state)) derived.set(state, derive(state));
    return derived.get(state) as T;
  };
}

/** Reads a collection whose entries were written with `JSON.stringify`. */
export function entriesOf<Entry>(collection: Collection): (state: NodeState) => ReadonlyMap<string, Entry> {
  return perState((state) => new Map([...state[collection]].map(([name, text]) => [name, JSON.parse(text) as Entry])));
}
