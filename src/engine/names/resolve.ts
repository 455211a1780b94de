import { settingsInForce } from '../../backend/cluster-settings.ts';
import { compareText } from '../../common/bytes.ts';
import { illegalArgument, unsupported } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import { indexClosed, indexNotFound } from '../../index/index-errors.ts';
import type { Params } from '../../request/params.ts';
import type { AliasFilters } from '../protocol.ts';
import { checkIndexBlocks, isClosed, isHidden, type Access } from './access.ts';
import { resolveDateMath } from '../../request/date-math-names.ts';
import { invalidIndexName } from './name-rules.ts';
import { writeMemberOf, type Described, type Names } from './names.ts';

const MOST_ITEMS = 10_000;
const WILDCARD_STATES = ['open', 'closed', 'hidden', 'all', 'none'];

/** The parameters that `resolveIndices` reads. */
export const INDEX_PARAMS = ['index', 'ignore_unavailable', 'allow_no_indices', 'expand_wildcards', 'ignore_throttled'];

/** How a route takes names. A call's parameters override the first three. */
export interface Resolution {
  /** `expand_wildcards`; open indices unless given. */
  readonly wildcards?: readonly string[];
  readonly skipsMissing?: boolean;
  readonly requiresSome?: boolean;
  readonly refusesClosed?: boolean;
  readonly refusesAliases?: boolean;
  readonly ignoresDataStreams?: boolean;
  /** An alias or a data stream stands for its write index alone. */
  readonly writeIndexOnly?: boolean;
  /** The blocks that stop this fail the call. */
  readonly access?: Access;
}

export const TO_SEARCH: Resolution = { refusesClosed: true, access: 'read' };

export interface Selection<Index> {
  /** Sorted by name. */
  readonly indices: Index[];
  readonly aliasFilters: AliasFilters | undefined;
}

/** The indices that a call names, sorted by name. */
export function resolveIndices<Index extends Described>(
  params: Params,
  names: Names<Index>,
  route: Resolution = {},
): Index[] {
  return selectIndices(params, names, route).indices;
}

export function selectIndices<Index extends Described>(
  params: Params,
  names: Names<Index>,
  route: Resolution,
): Selection<Index> {
  const expression = params.string('index') ?? '';
  const resolution = readResolution(params, route);
  const only = names.index(expression);
  if (only && admits(only, resolution)) return { indices: [only], aliasFilters: undefined };
  return select(expression === '' ? [] : expression.replace(/,$/, '').split(','), names, resolution);
}

export function readResolution(params: Params, route: Resolution): Resolution {
  const skipsMissing = params.boolean('ignore_unavailable');
  const allowsNone = params.boolean('allow_no_indices');
  const wildcards = params.list('expand_wildcards');
  params.boolean('ignore_throttled');
  if (skipsMissing === undefined && allowsNone === undefined && !wildcards) return route;
  for (const state of wildcards ?? [])
    if (!WILDCARD_STATES.includes(state)) throw illegalArgument(`No valid expand wildcard value [${state}]`);
  return {
    ...route,
    wildcards: wildcards ?? route.wildcards,
    skipsMissing: skipsMissing ?? route.skipsMissing,
    requiresSome: allowsNone === undefined ? route.requiresSome : !allowsNone,
  };
}

/** Takes names, date math, patterns, and exclusions after a pattern. No items mean all indices. */
export function select<Index extends Described>(
  items: readonly string[],
  names: Names<Index>,
  resolution: Resolution,
): Selection<Index> {
  if (items.length > MOST_ITEMS) throw illegalArgument(`at most [${MOST_ITEMS}] indices and patterns may be named`);
  const isAll = items.length === 0 || (items.length === 1 && items[0] === '_all');
  const expansion = new Expansion(names, resolution);
  for (const item of isAll ? ['*'] : items) expansion.take(resolveDateMath(item));
  const indices = [...new Set([...expansion.wanted].flatMap((name) => expansion.indicesBehind(name) ?? []))]
    .sort(compareText)
    .map((name) => names.index(name) as Index)
    .filter((index) => admits(index, resolution));
  if (indices.length === 0 && resolution.requiresSome) throw indexNotFound(items.join(',') || '_all');
  return { indices, aliasFilters: filtersOf(indices, expansion.named, names) };
}

export function expandsTo({ wildcards = ['open'] }: Resolution, state: 'open' | 'closed' | 'hidden'): boolean {
  return wildcards.includes(state) || wildcards.includes('all');
}

/** What is hidden matches only where that is asked for, or where the pattern spells out its leading dot. */
export function matchesName(pattern: string, name: string, hidden: boolean, resolution: Resolution): boolean {
  return (!hidden || pattern.startsWith('.') || expandsTo(resolution, 'hidden')) && matchesGlob(pattern, name);
}

class Expansion {
  /** The names that were spelt out, and the indices that patterns led to. */
  readonly wanted = new Set<string>();
  /** The same, but with the aliases that patterns matched in place of their indices. */
  readonly named = new Set<string>();
  private sawPattern = false;

  constructor(
    private readonly names: Names,
    private readonly resolution: Resolution,
  ) {}

  take(item: string): void {
    if (item.startsWith('_')) throw invalidIndexName(item, "must not start with '_'.");
    if (item.includes(':') && namesRemote(item, this.names)) throw unsupported(`the remote index [${item}]`);
    const change = this.sawPattern && item.startsWith('-') ? 'delete' : 'add';
    const name = change === 'add' ? item : item.slice(1);
    if (name.includes('*')) return this.takePattern(name, change);
    if (!this.resolution.skipsMissing && !this.indicesBehind(name)) {
      if (!this.names.aliases.has(name)) throw indexNotFound(name);
      throw illegalArgument(
        `The provided expression [${name}] matches an alias, specify the corresponding concrete indices instead.`,
      );
    }
    this.wanted[change](name);
    this.named[change](name);
  }

  /** Undefined if the name means nothing to this route. */
  indicesBehind(name: string): readonly string[] | undefined {
    const { names, resolution } = this;
    if (names.index(name)) return [name];
    const members = resolution.refusesAliases ? undefined : names.aliases.get(name);
    if (members) {
      const writeMember = resolution.writeIndexOnly ? writeMemberOf(members) : undefined;
      return (writeMember ? [writeMember] : members).map(({ index }) => index);
    }
    const stream = resolution.ignoresDataStreams ? undefined : names.dataStreams.get(name);
    return stream?.indices.slice(resolution.writeIndexOnly ? -1 : 0);
  }

  private takePattern(pattern: string, change: 'add' | 'delete'): void {
    const { names, resolution } = this;
    this.sawPattern = true;
    const matches = this.candidates(pattern).filter(([name, hidden]) => matchesName(pattern, name, hidden, resolution));
    if (matches.length === 0 && resolution.requiresSome) throw indexNotFound(pattern);
    for (const [name] of matches) {
      const isAlias = names.aliases.has(name);
      if (isAlias) this.named[change](name);
      for (const index of this.indicesBehind(name) ?? []) {
        if (!expandsTo(resolution, isClosed((names.index(index) as Described).metadata) ? 'closed' : 'open')) continue;
        this.wanted[change](index);
        if (!isAlias) this.named[change](index);
      }
    }
  }

  private candidates(pattern: string): (readonly [name: string, isHidden: boolean])[] {
    const { names, resolution } = this;
    // A pattern that means every index does not reach hidden ones through their aliases.
    const aliases = resolution.refusesAliases || pattern === '*' ? [] : [...names.aliases];
    return [
      ...names.allIndices().map(({ metadata }) => [metadata.name, isHidden(metadata)] as const),
      ...aliases.map(([name, members]) => [name, members[0].isHidden ?? false] as const),
      ...(resolution.ignoresDataStreams ? [] : [...names.dataStreams.keys()]).map((name) => [name, false] as const),
    ];
  }
}

/** A pattern such as `other:logs-*` would quietly match nothing here. */
function namesRemote(item: string, { state }: Names): boolean {
  const pattern = `cluster.remote.${item.slice(0, item.indexOf(':'))}.*`;
  return Object.keys(settingsInForce({}, state)).some((name) => matchesGlob(pattern, name));
}

function admits({ metadata }: Described, { refusesClosed, skipsMissing, access }: Resolution): boolean {
  if (refusesClosed && isClosed(metadata)) {
    if (skipsMissing) return false;
    throw indexClosed(metadata);
  }
  if (access) checkIndexBlocks(metadata, access);
  return true;
}

function filtersOf(indices: readonly Described[], named: ReadonlySet<string>, names: Names): AliasFilters | undefined {
  const filters = new Map<string, string[]>();
  for (const index of indices) {
    if (named.has(index.metadata.name)) continue;
    const texts = names.aliasesOf(index).flatMap(({ name, filter }) => (named.has(name) ? [filter] : []));
    if (texts.length > 0 && texts.every((text) => text !== undefined)) filters.set(index.metadata.name, texts);
  }
  return filters.size > 0 ? filters : undefined;
}
