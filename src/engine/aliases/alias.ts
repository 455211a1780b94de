import { entriesOf } from '../../backend/node-state.ts';
import { compareText } from '../../common/bytes.ts';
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
