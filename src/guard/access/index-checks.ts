import type { Call } from '../../backend/backend.ts';
import { entriesIn, isJsonObject, member, type Json } from '../../json/value.ts';
import { flattenSettings } from '../../settings/flatten.ts';
import { changed } from '../../backend/calls.ts';
import { parseChecked, requireLookups, textsIn } from './bodies.ts';
import type { Check } from './check.ts';
import type { Level } from './rights.ts';
import type { Scope } from './scope.ts';
import { withSignedId } from './signed-ids.ts';

/** Leaves out of patterns the indices on which the user lacks the level. */
export function narrowing(level: Level = 'read', parameter = 'index'): Check {
  return async (call, { scope, next }) => {
    const { params } = call;
    const body = await call.readBody();
    await requireLookups(parseChecked(body), scope);
    const wildcards = params.expand_wildcards ?? (level === 'read' ? 'open,closed' : 'open');
    const allowed = await scope.narrow(level, params[parameter] ?? '', wildcards);
    return next(changed(call, { params: { ...params, [parameter]: allowed }, body }));
  };
}

/** A narrowed pattern names its indices, and a named index that follows no leader would be an error. */
export const checkFollowers: Check = (call, checking) => {
  const lenience = call.params.index?.includes('*') ? { only_followers: 'true' } : undefined;
  return narrowing()(changed(call, { params: { ...call.params, ...lenience } }), checking);
};

/** For a call whose body, if it has one, is a document. */
export function onDocument(level: Level): Check {
  return async (call, { scope, next }) => {
    await scope.require(level, call.params.index);
    await scope.requirePipeline(call.params.pipeline);
    return next(changed(call, {}));
  };
}

/** Needs the level on all that the call names, in its URL and in its body. */
export function requiring(level: Level, parameter = 'index'): Check {
  return checkingBody(async (json, { action, params }, scope) => {
    await scope.require(level, params[parameter] ?? '', params.expand_wildcards);
    await scope.requirePipeline(params.pipeline);
    const aliases = entriesIn(member(json, 'aliases')).map(([alias]) => alias);
    for (const name of textsIn([params.target ?? null, params.new_index ?? null, ...aliases]))
      scope.requireNames('admin', name);
    const settings = action === 'indices.putSettings' ? json : member(json, 'settings');
    for (const [name, value] of isJsonObject(settings) ? flattenSettings(settings) : [])
      if (/(default|final)_pipeline$/.test(name)) await scope.requirePipeline(value?.toString());
  });
}

/** An alias is its owner's name as much as an index is, and both are needed. */
export const checkAliases: Check = checkingBody(async (json, { action, params }, scope) => {
  const changes =
    action === 'aliases.update' ? [member(json, 'actions') ?? []].flat().flatMap(entriesIn) : [['', json] as const];
  for (const [kind, change] of changes) {
    const named = (...keys: string[]): string[] => keys.flatMap((key) => textsIn(member(change, key)));
    const inUrl = action === 'aliases.update' ? {} : params;
    await scope.require('admin', [...textsIn(inUrl.index), ...named('index', 'indices')].join());
    if (kind !== 'remove_index')
      scope.requireNames('admin', [...textsIn(inUrl.name), ...named('alias', 'aliases')].join());
  }
});

export const checkReindex: Check = checkingBody(async (json, _, scope) => {
  if (member(json, 'source', 'remote') !== undefined) throw scope.forbidden('have the server call another host');
  await scope.require('read', textsIn(member(json, 'source', 'index')).join(), 'open');
  await scope.require('write', textsIn(member(json, 'dest', 'index')).join());
  await scope.requirePipeline(textsIn(member(json, 'dest', 'pipeline')).join());
  if (member(json, 'script') !== undefined)
    throw scope.forbidden('reindex with a script, which may write to any index');
});

function checkingBody(check: (json: Json, call: Call, scope: Scope) => Promise<void>): Check {
  return async (call, { scope, next }) => {
    const body = await call.readBody();
    const json = parseChecked(body);
    await check(json, call, scope);
    await requireLookups(json, scope);
    const givesTask = call.params.wait_for_completion === 'false';
    const reply = await next(changed(call, { body, isRead: givesTask }));
    return givesTask ? withSignedId(reply, scope) : reply;
  };
}
