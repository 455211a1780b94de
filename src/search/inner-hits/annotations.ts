import { illegalArgument } from '../../common/errors.ts';
import type { Query } from '../plan/plan.ts';
import type { QueryNotes } from '../queries/query-notes.ts';
import { parseInnerHits, type InnerHits } from './inner-hits.ts';

/** What a query asks to have shown beside its hits: which of its named parts match, and which nested objects. */
export interface Annotations {
  readonly named: ReadonlyMap<string, Query>;
  readonly nested: readonly NestedHits[];
}

export interface NestedHits extends InnerHits {
  readonly name: string;
  readonly path: string;
  readonly query: Query;
  readonly annotations: Annotations | undefined;
}

/** Undefined if the query asks for nothing. */
export function annotationsOf({ named, innerHits }: QueryNotes): Annotations | undefined {
  if (named.size + innerHits.length === 0) return undefined;
  const nested: NestedHits[] = [];
  for (const { path, query, options, notes } of innerHits) {
    const { name = path, ...list } = parseInnerHits(options);
    if (list.collapseBy !== undefined)
      throw illegalArgument('the [inner_hits] of a [nested] query cannot be collapsed');
    if (nested.some((other) => other.name === name))
      throw illegalArgument(`[inner_hits] already contains an entry for key [${name}]`);
    nested.push({ ...list, name, path, query, annotations: annotationsOf(notes) });
  }
  return { named, nested };
}
