import { entriesOf, type StateDraft } from '../../backend/node-state.ts';
import { compareText } from '../../common/bytes.ts';
import { matchesGlob } from '../../common/glob.ts';
import { RawJson, type JsonOutput } from '../../json/value.ts';

/** An alias as one index, or one template, has it. */
export interface Alias {
  readonly name: string;
  /** A query, as JSON text. */
  readonly filter?: string;
  readonly indexRouting?: string;
  readonly searchRouting?: string;
  readonly isWriteIndex?: boolean;
  readonly isHidden?: boolean;
}

/** By the uuid of the index, so that they end with it and need no change of the state for that. */
export const aliasesByUuid = entriesOf<readonly Alias[]>('aliases');

export function storeAliases(draft: StateDraft, uuid: string, aliases: readonly Alias[]): void {
  if (aliases.length > 0) draft.aliases.set(uuid, JSON.stringify(aliases));
  else draft.aliases.delete(uuid);
}

/** Replaces any of the same name. */
export function withAlias(aliases: readonly Alias[], alias: Alias): Alias[] {
  return [...aliases.filter(({ name }) => name !== alias.name), alias];
}

export function renderAliases(aliases: readonly Alias[]): JsonOutput {
  return new Map(
    aliases
      .toSorted((a, b) => compareText(a.name, b.name))
      .map((alias) => [
        alias.name,
        {
          filter: alias.filter === undefined ? undefined : new RawJson(alias.filter),
          index_routing: alias.indexRouting,
          search_routing: alias.searchRouting,
          is_write_index: alias.isWriteIndex,
          is_hidden: alias.isHidden,
        },
      ]),
  );
}

export function isPattern(item: string): boolean {
  return item === '_all' || item.includes('*');
}

/** The last of the patterns that matches a name decides, and one that starts with a minus excludes it. */
export function isChosen(name: string, patterns: readonly string[]): boolean {
  const last = patterns.findLast((pattern) => pattern === '_all' || matchesGlob(pattern.replace(/^-/, ''), name));
  return last !== undefined && !last.startsWith('-');
}
