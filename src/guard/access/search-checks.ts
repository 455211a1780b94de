import type { Call } from '../../backend/backend.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { entriesIn, member, type Json } from '../../json/value.ts';
import { ask, changed, ownCall } from '../../backend/calls.ts';
import { parseChecked, requireLookups, textsIn } from './bodies.ts';
import type { Check, Checking } from './check.ts';
import { unsigned, withKnownIds, withSignedId } from './signed-ids.ts';

export interface Search {
  readonly params: Call['params'];
  readonly body: Buffer;
  /** The backend's id of its point in time. */
  readonly pointInTime?: string;
}

/** One search as it may be run. */
export async function allowedSearch({ params, body }: Search, call: Call, checking: Checking): Promise<Search> {
  const { scope } = checking;
  const json = call.action.endsWith('Template') ? await rendered(body, checking) : parseChecked(body);
  await requireLookups(json, scope);
  const [given] = call.action === 'search' || call.action === 'msearch' ? textsIn(member(json, 'pit', 'id')) : [];
  if (given === undefined || params.index !== undefined) {
    if (member(json, 'pit')) throw scope.forbidden('use a point in time in a template, or together with indices');
    return {
      params: { ...params, index: await scope.narrow('read', params.index ?? '', params.expand_wildcards ?? 'open') },
      body,
    };
  }
  const pointInTime = unsigned(given, scope);
  return { params, body: Buffer.from(body.toString('latin1').replaceAll(given, pointInTime), 'latin1'), pointInTime };
}

async function rendered(body: Buffer, { backend }: Checking): Promise<Json> {
  parseChecked(body);
  return (
    member(await ask(backend, ownCall('POST', 'renderTemplate', {}, Buffer.from(body))), 'template_output') ?? null
  );
}

export const checkSearch: Check = async (call, checking) => {
  const { scope, next } = checking;
  const { params, body, pointInTime } = await allowedSearch(
    { params: call.params, body: await call.readBody() },
    call,
    checking,
  );
  if (pointInTime !== undefined)
    return withKnownIds(await next(changed(call, { params, body, isRead: true })), [pointInTime], scope);
  const givesId = params.scroll !== undefined || call.action.startsWith('pointInTime.');
  const reply = await next(changed(call, { params, body, isRead: givesId }));
  return givesId ? withSignedId(reply, scope) : reply;
};

const ID_NAMES = ['scroll_id', 'pit_id', 'id', 'task_id'];

/** For calls that name nothing but scrolls, points in time or a task, in the URL or in the body. */
export const checkIds: Check = async (call, { scope, next }) => {
  const ids: string[] = [];
  const own = (given: string): string => ids[ids.push(unsigned(given, scope)) - 1];
  const params = Object.entries(call.params).map(([name, value]) => [
    name,
    ID_NAMES.includes(name) ? value.split(',').map(own).join() : value,
  ]);
  const members = entriesIn(parseChecked(await call.readBody())).map(([name, value]) => {
    if (!ID_NAMES.includes(name)) return [name, value] as const;
    return [name, Array.isArray(value) ? textsIn(value).map(own) : own(textsIn(value).join())] as const;
  });
  const isForTask = !/^(scroll|clearScroll|pointInTime\.)/.test(call.action);
  // Without an id, some of these routes mean all.
  if (isForTask ? !call.params.task_id : ids.length === 0) throw scope.forbidden(`use [${call.action}] without an id`);
  const body = Buffer.from(members.length > 0 ? stringifyJson(new Map(members)) : '');
  const reply = await next(changed(call, { params: Object.fromEntries(params) as Call['params'], body, isRead: true }));
  return call.action === 'scroll' ? withSignedId(reply, scope) : withKnownIds(reply, ids, scope);
};
