import { changesIn } from '../cluster/dialects/index-settings.ts';
import { entriesIn, member, type Json, type JsonObject } from '../json/value.ts';
import { ClientError, type Endpoint } from '../client/endpoint.ts';

/** An index as its server describes it. */
export interface SourceIndex {
  readonly name: string;
  readonly uuid: string;
  readonly shards: number;
  /** Flat, and without those that belong to its server. */
  readonly settings: JsonObject;
  readonly mappings: JsonObject;
  readonly aliases: JsonObject;
}

export interface SourceStream {
  readonly name: string;
  /** The oldest comes first. */
  readonly indices: readonly SourceIndex[];
}

export interface Inventory {
  readonly indices: readonly SourceIndex[];
  readonly streams: readonly SourceStream[];
}

/** These say where and when an index was made, or name the source's nodes. */
const OF_THE_SERVER =
  /^index\.(uuid|provided_name|creation_date|history|version|resize|shrink|routing\.allocation|replication|verified_before_close|store\.type|searchable_snapshot|remote_sync|freezing|frozen_\w+|frozen\.(archived|restored_until))(\.|$)/;

/** What a pattern names. Throws if any of it could not be copied whole. */
export async function takeInventory(source: Endpoint, pattern: string): Promise<Inventory> {
  const found = await source.ask(`GET /_resolve/index/${encodeURIComponent(pattern)}?expand_wildcards=open,closed`);
  const listed = (kind: string): JsonObject[] => [member(found, kind) ?? []].flat() as JsonObject[];
  // A name that starts with a dot belongs to a server or a plug-in, unless the pattern asks for such names.
  const isWanted = (name: Json): boolean => !(name as string).startsWith('.') || /(^|,)\./.test(pattern);
  const names = [
    ...listed('indices')
      .filter((index) => index.data_stream === undefined)
      .map(({ name }) => name),
    ...listed('aliases').flatMap(({ indices }) => indices),
  ];
  const describeAll = async (all: readonly Json[]): Promise<SourceIndex[]> => {
    const described: SourceIndex[] = [];
    for (const name of all) described.push(await describe(source, name as string));
    return described;
  };
  const streams: SourceStream[] = [];
  for (const { name, backing_indices: backing } of listed('data_streams'))
    if (isWanted(name)) streams.push({ name: name as string, indices: await describeAll(backing as Json[]) });
  return { indices: await describeAll([...new Set(names)].filter(isWanted)), streams };
}

async function describe(source: Endpoint, name: string): Promise<SourceIndex> {
  const [[, described]] = entriesIn(await source.ask(`GET /${encodeURIComponent(name)}?flat_settings=true`));
  const { mappings = {}, aliases = {}, settings: given } = described as Record<string, JsonObject | undefined>;
  const settings = changesIn(given);
  const refusal = (problem: string): ClientError =>
    new ClientError(`[${name}] ${problem}, or leave it out with a pattern such as '*,-${name}'`);
  if (settings.get('index.verified_before_close') === 'true') throw refusal('is closed: open it');
  if (
    entriesIn(mappings._source).some(([key, value]) =>
      key === 'enabled' ? value === false : /cludes$/.test(key) && (value as Json[]).length > 0,
    )
  )
    throw refusal('does not show the whole source of its documents: load it anew from where they came');
  return {
    name,
    uuid: String(settings.get('index.uuid')),
    shards: Number(settings.get('index.number_of_shards')),
    settings: Object.fromEntries([...settings].filter(([setting]) => !OF_THE_SERVER.test(setting))) as JsonObject,
    mappings,
    aliases,
  };
}
