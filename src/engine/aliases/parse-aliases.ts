import { ApiError, illegalArgument } from '../../common/errors.ts';
import { stringifyJson } from '../../json/stringify.ts';
import type { JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Catalog } from '../write-thread/catalog.ts';
import type { Alias } from './alias.ts';

export type AliasOptions = Omit<Alias, 'name'>;

export function readAliasOptions(members: Members): AliasOptions {
  // Typed clients write what is not set as null.
  const unlessNull = <T>(name: string, read: (name: string) => T): T | undefined =>
    members.any(name) === null ? undefined : read(name);
  const text = (...spellings: string[]): string | undefined =>
    spellings.map((each) => unlessNull(each, (name) => members.string(name))).find(Boolean);
  const filter = unlessNull('filter', (name) => members.object(name));
  const routing = text('routing');
  return {
    filter: filter && Object.keys(filter).length > 0 ? stringifyJson(filter) : undefined,
    indexRouting: text('index_routing', 'indexRouting', 'index-routing') ?? routing,
    searchRouting: text('search_routing', 'searchRouting', 'search-routing') ?? routing,
    isWriteIndex: unlessNull('is_write_index', (name) => members.boolean(name)),
    isHidden: unlessNull('is_hidden', (name) => members.boolean(name)),
  };
}

/** The `aliases` of a new index or of a template. */
export function parseAliases(json: JsonObject): Alias[] {
  return Object.entries(json).map(([name, body]) => {
    const members = new Members(body, name, 'illegal_argument_exception');
    const alias = { name, ...readAliasOptions(members) };
    members.finish();
    return alias;
  });
}

export async function checkAliasOptions(aliases: readonly Alias[], { host }: Catalog): Promise<void> {
  for (const { name, filter, indexRouting } of aliases) {
    if (indexRouting?.includes(','))
      throw illegalArgument(`alias [${name}] has several index routing values associated with it`);
    if (filter === undefined) continue;
    try {
      await host.checkQuery(filter);
    } catch (error) {
      const cause = ApiError.from(error);
      throw new ApiError('illegal_argument_exception', `failed to parse filter for alias [${name}]`, { cause });
    }
  }
}
