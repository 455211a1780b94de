import { StartupError } from '../../common/errors.ts';
import { formatBytes } from '../../common/units.ts';
import type { FileType } from '../../settings/cold-definitions.ts';
import { readNamedSetting, readSetting, type Settings } from '../../settings/settings.ts';

export const DEFAULT_CACHE = 'default';
const PREFIX = 'low_cost.obs.blockcache.';
/** Each takes about a hundred bytes of the heap. */
const MOST_BLOCKS = 2 ** 22;

export interface CachePlan {
  readonly name: string;
  readonly type: 'memory' | 'file';
  readonly blockSize: number;
  /** In blocks. One thread uses the cache, so its banks are one. */
  readonly capacity: number;
  readonly takes: readonly string[];
  readonly excludes: readonly string[];
}

/** Throws if the settings contradict each other. */
export function planCaches(settings: Settings): CachePlan[] {
  const names = [...new Set(readSetting(settings, 'low_cost.obs.blockcache.names'))];
  if (!names.includes(DEFAULT_CACHE) || names.some((name) => !/^[\w-]+$/.test(name)))
    throw new StartupError(`[${PREFIX}names] must be plain names, with [${DEFAULT_CACHE}] among them`);
  const given = Object.keys(settings).filter((name) => name.startsWith(PREFIX) && name !== `${PREFIX}names`);
  const stray = given.find((name) => !names.includes(name.slice(PREFIX.length).split('.')[0]));
  if (stray) throw new StartupError(`[${stray}] is for a cache that [${PREFIX}names] does not list`);
  const plans = names.map((name) => ({
    name,
    type: readNamedSetting(settings, `${PREFIX}<NAME>.type`, name),
    blockSize: 2 ** readNamedSetting(settings, `${PREFIX}<NAME>.blockshift`, name),
    capacity:
      readNamedSetting(settings, `${PREFIX}<NAME>.bank.count`, name) *
      readNamedSetting(settings, `${PREFIX}<NAME>.number.blocks.perbank`, name),
    takes: readNamedSetting(settings, `${PREFIX}<NAME>.file.types`, name),
    excludes: readNamedSetting(settings, `${PREFIX}<NAME>.exclude.file.types`, name),
  }));
  if (plans.reduce((sum, { capacity }) => sum + capacity, 0) > MOST_BLOCKS)
    throw new StartupError(`the block caches may have at most ${MOST_BLOCKS} blocks together; make them larger`);
  const bytes = plans.reduce((sum, each) => sum + (each.type === 'memory' ? each.capacity * each.blockSize : 0), 0);
  if (given.length > 0 && bytes > readSetting(settings, 'node.memory'))
    throw new StartupError(
      `the block caches would take ${formatBytes(bytes)}, more than --memory; give them the type [file]`,
    );
  return plans;
}

/** The first that asks for the type, or else the default one. Undefined if that excludes it. */
export function cacheFor<Plan extends CachePlan>(type: FileType, plans: readonly Plan[]): Plan | undefined {
  const willing = plans.filter(({ excludes }) => !excludes.includes(type));
  return willing.find(({ takes }) => takes.includes(type)) ?? willing.find(({ name }) => name === DEFAULT_CACHE);
}
