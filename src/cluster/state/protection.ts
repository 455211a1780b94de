import type { Call } from '../../backend/backend.ts';
import { ApiError } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import { isJsonObject, type Json } from '../../json/value.ts';
import { pathOf } from '../upstream.ts';
import { SYSTEM_INDEX } from './system-index.ts';

// Clients may read the system index, and nothing else.

const ONLY_READS =
  /^(search|msearch|count|mget|explain|fieldCaps|validateQuery|pointInTime|cat\.|indices\.(analyze|refresh|flush))/;
const EXCLUSION = `-${SYSTEM_INDEX}*`;

/** Throws if the name of one index, which may use date math, could be that of the system index. */
export function checkNotSystem(name: string): void {
  const isIt = name.startsWith('<')
    ? matchesGlob(
        name
          .slice(1, -1)
          .replace(/\{.*\}/s, '*')
          .replaceAll('\\', ''),
        SYSTEM_INDEX,
      )
    : name === SYSTEM_INDEX;
  if (isIt)
    throw new ApiError(
      'security_exception',
      `[${SYSTEM_INDEX}] holds Ballast's own state, and clients cannot change it`,
    );
}

/** The call, with the system index taken out of patterns that would change it. Throws if it is named. */
export function sparingSystem(call: Call): Call {
  const { index, target, new_index: rolledOver, expand_wildcards: wildcards = '' } = call.params;
  if (index === undefined && wildcards === '') return call;
  if (call.method === 'GET' || call.method === 'HEAD' || ONLY_READS.test(call.action)) return call;
  const items = index?.split(',') ?? ['*'];
  for (const name of [...items, target ?? '', rolledOver ?? '']) checkNotSystem(name);
  const patterns = items.map((item) => (item === '_all' ? '*' : item));
  const seesHidden = /all|hidden/.test(wildcards);
  if (!patterns.some((pattern) => (seesHidden || pattern.startsWith('.')) && matchesGlob(pattern, SYSTEM_INDEX)))
    return call;
  const path = pathOf(call);
  const rest = index === undefined ? path : path.replace(/^\/[^/?]*/, '');
  return Object.create(call, {
    url: { value: `/${encodeURIComponent([...patterns, EXCLUSION].join())}${rest}` },
  }) as Call;
}

/** For bodies that name the indices which they change: aliases, and the destination of a reindex. */
export function checkNamesIn(json: Json | undefined): void {
  if (Array.isArray(json)) json.forEach(checkNamesIn);
  if (!isJsonObject(json)) return;
  for (const [key, value] of Object.entries(json)) {
    if (key !== 'index' && key !== 'indices') checkNamesIn(key === 'filter' ? null : value);
    else
      for (const item of [value].flat().flatMap((each) => (typeof each === 'string' ? each.split(',') : [])))
        checkNotSystem(item.startsWith('.') && matchesGlob(item, SYSTEM_INDEX) ? SYSTEM_INDEX : item);
  }
}
