import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import type { JsonOutput } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import type { MainAction } from '../actions/engine-parts.ts';
import { resolveIndices } from '../names/resolve.ts';
import { isChosen, isPattern, renderAliases, type Alias } from './alias.ts';

/** Aliases that are spelt out and not found make it a 404, which still shows the others. */
export const getAliases: MainAction = (call, { names }) => {
  const params = new Params(call.params, call.url);
  const patterns = params.list('name');
  const views = resolveIndices(params, names, { wildcards: ['all'], access: 'readMetadata' });
  params.accept('local', ...CLUSTER_TIMEOUTS);
  params.finish();

  const isWanted = ({ name }: Alias): boolean => !patterns || isChosen(name, patterns);
  const found = views
    .map((view) => [view.metadata.name, names.aliasesOf(view).filter(isWanted)] as const)
    .filter(([, aliases]) => !patterns || aliases.length > 0);
  const shown = new Set(found.flatMap(([, aliases]) => aliases.map(({ name }) => name)));
  const missing = [...new Set(spelledOut(patterns ?? []))].filter((name) => !shown.has(name)).sort();
  const body = found.map(([index, aliases]): [string, JsonOutput] => [index, { aliases: renderAliases(aliases) }]);
  if (missing.length === 0) return jsonReply(new Map(body));
  const error = `${missing.length === 1 ? 'alias' : 'aliases'} [${missing.join()}] missing`;
  return jsonReply(new Map<string, JsonOutput>([['error', error], ['status', 404], ...body]), 404);
};

/** Before the first pattern, a minus is part of a name. */
function spelledOut(items: readonly string[]): string[] {
  const firstPattern = items.some(isPattern) ? items.findIndex(isPattern) : items.length;
  return items.filter((item, i) => {
    if (isPattern(item) || (i > firstPattern && item.startsWith('-'))) return false;
    return isChosen(item, ['*', ...items.slice(Math.max(i + 1, firstPattern))]);
  });
}
