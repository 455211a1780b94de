import { illegalArgument, validationFailed } from '../../common/errors.ts';
import { emptyRecord, type Json, type JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Destination, Remote } from '../by-query/plan.ts';
import { parseRemote } from './parse-remote.ts';

/** The `source` and `dest` of `_reindex`. */
export interface ReindexEnds {
  readonly index: string;
  readonly search: JsonObject;
  readonly remote: Remote | undefined;
  /** What is read, for the task's description. */
  readonly origin: string;
  readonly destination: Destination;
  readonly pipeline: string | undefined;
}

const VERSION_TYPES = ['internal', 'external', 'external_gt', 'external_gte'];

export function parseReindexEnds(members: Members): ReindexEnds {
  const sourceJson = members.object('source') ?? {};
  const destJson = members.object('dest') ?? {};
  const source = members.within('source', () => parseSource(sourceJson));
  const { routing, pipeline, ...dest } = members.within('dest', () => parseDest(destJson));

  const problems: string[] = [];
  if (source.index === '') problems.push('use _all if you really want to copy from all existing indexes');
  if (source.search._source === false) problems.push('_source:false is not supported in this context');
  if (dest.index === '') problems.push('index must be specified');
  if (routing !== 'keep' && routing !== 'discard' && !routing.startsWith('='))
    problems.push('routing must be unset, [keep], [discard] or [=<some new value>]');
  if (dest.opType === 'create' && dest.versionType)
    problems.push('create operations only support internal versioning. use index instead');
  if (problems.length > 0) throw validationFailed(...problems);
  const fixedRouting = routing === 'keep' ? undefined : routing === 'discard' ? null : routing.slice(1);
  return { ...source, pipeline, destination: { ...dest, routing: fixedRouting } };
}

/** The members of `json` that have not been read, which are a search's. */
export function restOf(members: Members): JsonObject {
  const rest = emptyRecord<Json>();
  for (const name of members.remaining()) rest[name] = members.any(name) as Json;
  return rest;
}

function parseSource(json: JsonObject): Pick<ReindexEnds, 'index' | 'search' | 'remote' | 'origin'> {
  const members = new Members(json, 'source', 'x_content_parse_exception');
  const indices = members.strings('index') ?? [];
  const types = members.strings('type') ?? [];
  const remoteJson = members.object('remote');
  const search = restOf(members);
  if (search._source === true) delete search._source;
  const index = indices.join(',');
  const origin = `[${indices.join(', ')}]`;
  if (!remoteJson) {
    if (types.some((type) => type !== '_doc'))
      throw illegalArgument('[type] can only be [_doc] unless the source is remote');
    return { index, search, origin, remote: undefined };
  }
  const path = types.length > 0 ? [index, types.join(',')] : [index];
  const { remote, description } = parseRemote(remoteJson, path, search);
  return { index, search, remote, origin: `[${description}]${origin}` };
}

function parseDest(json: JsonObject): Omit<Destination, 'routing'> & { routing: string; pipeline: string | undefined } {
  const members = new Members(json, 'dest', 'x_content_parse_exception');
  const versionType = members.choice('version_type', VERSION_TYPES);
  const dest = {
    index: members.string('index') ?? '',
    opType: members.choice('op_type', ['index', 'create']) ?? 'index',
    versionType: versionType === 'internal' ? undefined : versionType,
    routing: members.string('routing') ?? 'keep',
    pipeline: members.string('pipeline'),
  };
  // Clients for Elasticsearch 7 and older send a type, which no longer means anything.
  members.string('type');
  members.finish();
  return dest;
}
