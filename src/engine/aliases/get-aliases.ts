import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import type { JsonOutput } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import type { MainAction } from '../actions/engine-parts.ts';
import { resolveIndices } from '../names/resolve.ts';
import { isChosen, matchAliases, renderAliases } from './alias.ts';

/** Aliases that are spelt out and not found make it a 404, which still shows the others. */
export const getAliases: MainAction = (call, { names }) => {
  const params = new Params(call.params, call.url);
  const patterns = params.list('name');
  const views = resolveIndices(params, names, { wildcards: ['all'], access: 'readMetadata' });
  params.accept('local', ...CLUSTER_TIMEOUTS);
  params.finish();

  const found = views
    .map((view) => [view.metadata.name, matchAliases(patterns ?? ['*'], names.aliasesOf(view))] as const)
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
  const isPattern = (item: string): boolean => item === '_all' || item.includes('*');
  const firstPattern = items.some(isPattern) ? items.findIndex(isPattern) : items.length;
  return items.filter((item, i) => {
    if (isPattern(item) || (i > firstPattern && item.startsWith('-'))) return false;
    return isChosen(item, ['*', ...items.slice(Math.max(i + 1, firstPattern))]);
  });
}
