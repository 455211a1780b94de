import { ApiError, illegalArgument } from '../../common/errors.ts';
import { indexNotFound } from '../../index/index-errors.ts';
import { resolveDateMath } from '../../request/date-math-names.ts';
import type { Names } from '../names/names.ts';
import { select, type Resolution } from '../names/resolve.ts';
import type { ThreadReply } from '../protocol.ts';
import {
  ACKNOWLEDGED,
  checkDestructive,
  finishParams,
  metadataChange,
  objectBody,
  requiredObjectBody,
} from '../write-thread/administration.ts';
import type { CatalogEntry } from '../write-thread/catalog-entry.ts';
import type { WriteCall } from '../write-thread/write-action.ts';
import { parseAddition, parseAliasActions, type AliasAction } from './alias-requests.ts';
import { isChosen, isPattern, storeAliases, type Alias } from './alias.ts';
import { checkAliasChanges } from './check-aliases.ts';
import { checkAliasOptions } from './parse-aliases.ts';

/** They are taken without a break, on the thread that all writes share. */
const MOST_STEPS = 20_000;

const CONCRETE_INDICES: Resolution = {
  requiresSome: true,
  refusesAliases: true,
  ignoresDataStreams: true,
  access: 'writeMetadata',
};

export const updateAliases = metadataChange((call) => apply(parseAliasActions(requiredObjectBody(call)), call));

export const putAlias = metadataChange((call) => apply([parseAddition(call.params, objectBody(call) ?? {})], call));

export const deleteAlias = metadataChange((call) => {
  const [indices, aliases] = ['index', 'name'].map((name) => call.params.required(name).split(','));
  return apply([{ kind: 'remove', indices, aliases }], call);
});

/** All the actions take effect in one write of the state, or none does. */
async function apply(actions: readonly AliasAction[], call: WriteCall): Promise<ThreadReply> {
  const { catalog } = call;
  const { names } = catalog;
  finishParams(call.params);
  const deletions = actions.filter(({ kind }) => kind === 'remove_index');
  for (const { indices } of deletions) checkDestructive(call, indices);
  const deleted = new Set(deletions.flatMap((action) => indicesOf(action, names)));
  const changed = new Map<CatalogEntry, Map<string, Alias>>();
  let steps = 0;
  for (const action of actions) {
    if (action.kind === 'remove_index') continue;
    const added = action.options && action.aliases.map((name) => ({ name: resolveDateMath(name), ...action.options }));
    await checkAliasOptions(added ?? [], catalog);
    for (const entry of indicesOf(action, names)) {
      if ((steps += action.aliases.length) > MOST_STEPS)
        throw illegalArgument(`one request may name at most [${MOST_STEPS}] pairs of an index and an alias`);
      if (added && deleted.has(entry)) throw indexNotFound(entry.name);
      const aliases = changed.get(entry) ?? new Map(names.aliasesOf(entry).map((alias) => [alias.name, alias]));
      for (const alias of added ?? []) aliases.set(alias.name, alias);
      if (added ?? remove(aliases, action)) changed.set(entry, aliases);
    }
  }
  if (changed.size + deleted.size === 0) {
    if (actions.every(({ mustExist }) => mustExist === false)) return ACKNOWLEDGED;
    throw aliasesNotFound(actions.flatMap(({ aliases }) => aliases));
  }
  const kept = [...changed].map(([entry, aliases]) => [entry.metadata, [...aliases.values()]] as const);
  const changes = new Map<string, readonly Alias[] | null>(kept.map(([{ name }, aliases]) => [name, aliases]));
  for (const { name } of deleted) changes.set(name, null);
  checkAliasChanges(changes, names);
  await catalog.delete([...deleted], (draft) =>
    kept.forEach(([{ uuid }, aliases]) => storeAliases(draft, uuid, aliases)),
  );
  return ACKNOWLEDGED;
}

function indicesOf({ kind, indices }: AliasAction, names: Names<CatalogEntry>): CatalogEntry[] {
  const entries = select(indices, names, CONCRETE_INDICES).indices;
  const stream = kind === 'remove' ? undefined : entries.map((entry) => names.dataStreamOf(entry)).find(Boolean);
  if (!stream) return entries;
  throw illegalArgument(
    `The provided expressions [${indices.join()}] match a backing index belonging to data stream [${stream.name}]. ` +
      "Data streams and their backing indices don't support aliases.",
  );
}

/** Returns whether any matched. */
function remove(aliases: Map<string, Alias>, { aliases: patterns, mustExist }: AliasAction): boolean {
  const matching = (items: readonly string[]): string[] =>
    items.some(isPattern)
      ? [...aliases.keys()].filter((name) => isChosen(name, items))
      : items.filter((name) => aliases.has(name));
  const missing = mustExist ? patterns.filter((pattern) => matching([pattern]).length === 0) : [];
  if (missing.length > 0) throw aliasesNotFound(missing);
  const matches = matching(patterns);
  for (const name of matches) aliases.delete(name);
  return matches.length > 0;
}

function aliasesNotFound(names: readonly string[]): ApiError {
  const details = { 'resource.id': names.length === 1 ? names[0] : names, 'resource.type': 'aliases' };
  return new ApiError('aliases_not_found_exception', `aliases [${names.join(', ')}] missing`, { details });
}
