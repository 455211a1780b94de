import { RE2JS } from 're2js';
import { illegalArgument, messageOf } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import { indexNotFound } from '../../index/index-errors.ts';
import { Schema } from '../../index/mapping/schema.ts';
import { schemaOf } from '../../index/stored-schema.ts';
import { Members } from '../../request/members.ts';
import { flattenIndexSettings } from '../../settings/flatten.ts';
import { updateIndexSettings } from '../../settings/index-settings.ts';
import { isChosen, isPattern, type Alias } from '../aliases/alias.ts';
import type { StoredDataStream } from '../data-streams/data-stream.ts';
import { thawed } from '../freezing/frozen-settings.ts';
import { CLOSED_SETTING } from '../names/access.ts';
import { namesIn } from './snapshot-calls.ts';
import type { SavedIndex, Snapshot } from './snapshot.ts';

export interface RestoredIndex {
  readonly saved: SavedIndex;
  readonly name: string;
  readonly schema: Schema;
  readonly aliases: readonly Alias[];
}

/** What a restore makes, under the new names. A stream still has the uuids of the saved indices. */
export interface RestorePlan {
  readonly indices: readonly RestoredIndex[];
  readonly dataStreams: readonly (readonly [name: string, stream: StoredDataStream])[];
  readonly hasGlobalState: boolean;
}

/** The segments have been written by these. */
const FIXED = /^index\.(number_of_shards|uuid|creation_date|version\.|sort\.|cluster\.)/;
const BACKING_PREFIX = '.ds-';

export function planRestore(snapshot: Snapshot, body: Members): RestorePlan {
  const given = namesIn(body, 'indices');
  const patterns = given.length === 0 || given[0].startsWith('-') ? ['*', ...given] : given;
  const skipsMissing = body.boolean('ignore_unavailable') ?? false;
  const [rename, renameAlias] = [renamerIn(body, 'rename_'), renamerIn(body, 'rename_alias_')];
  const hasAliases = body.boolean('include_aliases') ?? true;
  const hasGlobalState = body.boolean('include_global_state') ?? false;
  const changes = body.object('index_settings') ?? {};
  const ignored = namesIn(body, 'ignore_index_settings');
  // An index is one shard, so none is ever saved in part.
  body.boolean('partial');
  body.choice('storage_type', ['local']);
  body.finish(['source_remote_store_repository', 'feature_states']);
  const fixed = [...flattenIndexSettings(changes).keys(), ...ignored].find((name) => FIXED.test(name));
  if (fixed !== undefined) throw illegalArgument(`cannot modify setting [${fixed}] on restore`);
  if (hasGlobalState && !snapshot.globalState)
    throw illegalArgument(`the snapshot [${snapshot.name}] has no global state`);

  const names = [
    ...snapshot.indices.map(({ manifest }) => manifest.metadata.name),
    ...snapshot.dataStreams.map(([name]) => name),
  ];
  const missing = patterns.find((name) => !isPattern(name) && !name.startsWith('-') && !names.includes(name));
  if (missing !== undefined && !skipsMissing) throw indexNotFound(missing);
  const streams = snapshot.dataStreams.filter(([name]) => isChosen(name, patterns));
  const indices = snapshot.indices.flatMap((saved): RestoredIndex[] => {
    const { metadata } = saved.manifest;
    const stream = snapshot.dataStreams.find(([, { uuids }]) => uuids.includes(metadata.uuid));
    const isBacking = stream !== undefined && streams.includes(stream);
    // The indices of a stream that is left out come only if they are asked for by their own names.
    if (!isBacking && !isChosen(metadata.name, stream ? patterns.filter((each) => /^-?\./.test(each)) : patterns))
      return [];
    const name = isBacking
      ? BACKING_PREFIX + rename(stream[0]) + metadata.name.slice(metadata.name.lastIndexOf('-'))
      : rename(metadata.name);
    const isKept = (setting: string): boolean =>
      setting !== CLOSED_SETTING &&
      !setting.startsWith('index.remote_sync.') &&
      (FIXED.test(setting) || !ignored.some((pattern) => matchesGlob(pattern, setting)));
    const kept = Object.fromEntries(Object.entries(thawed(metadata.settings)).filter(([setting]) => isKept(setting)));
    const settings = Object.keys(changes).length === 0 ? kept : updateIndexSettings(kept, changes, { isClosed: true });
    const aliases = hasAliases ? saved.aliases.map((alias) => ({ ...alias, name: renameAlias(alias.name) })) : [];
    return [{ saved, name, schema: new Schema(schemaOf(metadata).mapping, settings), aliases }];
  });
  const twice = indices.find(({ name }, i) => indices.findIndex((other) => other.name === name) < i);
  if (twice) throw illegalArgument(`two indices are renamed into the same index [${twice.name}]`);
  return { indices, dataStreams: streams.map(([name, stream]) => [rename(name), stream]), hasGlobalState };
}

function renamerIn(body: Members, prefix: string): (name: string) => string {
  const [pattern, replacement] = [body.string(`${prefix}pattern`), body.string(`${prefix}replacement`)];
  if (pattern === undefined && replacement === undefined) return (name) => name;
  if (pattern === undefined || replacement === undefined)
    throw illegalArgument(`[${prefix}pattern] and [${prefix}replacement] go together`);
  return (name) => {
    try {
      return RE2JS.compile(pattern).matcher(name).replaceAll(replacement);
    } catch (error) {
      throw illegalArgument(`[${prefix}pattern] cannot be applied: ${messageOf(error)}`);
    }
  };
}
