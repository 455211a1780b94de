import { ACTIONS, type Action } from './actions.ts';
import type { Backend, Call } from './backend.ts';
import { executeSettled, ownCall } from './calls.ts';
import { ApiError } from '../common/errors.ts';
import { parseJson } from '../json/parse.ts';
import { stringifyJson } from '../json/stringify.ts';
import { entriesIn, member, type Json, type JsonOutput } from '../json/value.ts';

/** An index as it was when it was listed. */
export interface Index {
  readonly name: string;
  readonly uuid: string;
  readonly createdAt: number;
  readonly isClosed: boolean;
  /** Flat. */
  readonly settings: Readonly<Record<string, string | undefined>>;
}

export interface ShardCopy {
  readonly shard: Json | undefined;
  readonly node: string;
  readonly isPrimary: boolean;
  readonly isStarted: boolean;
  readonly isMoving: boolean;
}

/** The data stream that an index of this name would belong to. */
export function streamNameOf({ name }: Index): string | undefined {
  return /^\.ds-(.+)-\d{6,}$/.exec(name)?.[1];
}

/** The indices as features reach them: through the public API, which both backends have. */
export class Indices {
  constructor(private readonly backend: Pick<Backend, 'execute'>) {}

  async ask(action: Action, params: Call['params'], body?: JsonOutput): Promise<Json> {
    return parseJson(await this.send(action, params, body));
  }

  /** For bodies and replies that stay bytes. */
  async send(action: Action, params: Call['params'], body?: JsonOutput | Buffer): Promise<Buffer> {
    const bytes = body === undefined || Buffer.isBuffer(body) ? body : Buffer.from(stringifyJson(body));
    const method = ACTIONS[action][0].split(/[ ,]/)[0];
    return (await executeSettled(this.backend, ownCall(method, action, params, bytes))).body;
  }

  /** Undefined if there is no such thing. */
  find(action: Action, params: Call['params']): Promise<Json | undefined> {
    return this.ask(action, params).catch((error: unknown) => {
      if (ApiError.from(error).status === 404) return undefined;
      throw error;
    });
  }

  async list(index = '*', wildcards = 'all'): Promise<Index[]> {
    const found = await this.ask('indices.getSettings', { index, expand_wildcards: wildcards, flat_settings: 'true' });
    return entriesIn(found).map(([name, json]) => {
      const settings = member(json, 'settings') as Index['settings'];
      const isClosed = settings['index.verified_before_close'] === 'true';
      return {
        name,
        uuid: settings['index.uuid'] as string,
        createdAt: Number(settings['index.creation_date']),
        isClosed,
        settings,
      };
    });
  }

  /** Undefined if it is gone, or another has its name. */
  async again({ name, uuid }: Pick<Index, 'name' | 'uuid'>): Promise<Index | undefined> {
    return (await this.named(name)).find((index) => index.uuid === uuid);
  }

  named(name: string): Promise<Index[]> {
    return this.list(name).catch((error: unknown) => {
      if (ApiError.from(error).status === 404) return [];
      throw error;
    });
  }

  async change({ name }: Pick<Index, 'name'>, settings: JsonOutput): Promise<void> {
    await this.ask('indices.putSettings', { index: name }, settings);
  }

  /** Of its primaries. */
  async sizeOf({ name }: Index): Promise<{ docs: number; bytes: number }> {
    const primaries = member(
      await this.ask('indices.stats', { index: name, metric: 'docs,store' }),
      '_all',
      'primaries',
    );
    return {
      docs: Number(member(primaries, 'docs', 'count') ?? 0),
      bytes: Number(member(primaries, 'store', 'size_in_bytes') ?? 0),
    };
  }

  /** In bytes. */
  async largestPrimaryOf({ name }: Index): Promise<number> {
    const rows = (await this.ask('cat.shards', { index: name, format: 'json', bytes: 'b' })) as Json[];
    return Math.max(0, ...rows.map((row) => (member(row, 'prirep') === 'p' ? Number(member(row, 'store') ?? 0) : 0)));
  }

  async copiesOf({ name }: Index): Promise<ShardCopy[]> {
    const rows = (await this.ask('cat.shards', { index: name, format: 'json' })) as Json[];
    return rows.map((row) => ({
      shard: member(row, 'shard'),
      node: member(row, 'node') as string,
      isPrimary: member(row, 'prirep') === 'p',
      isStarted: member(row, 'state') === 'STARTED',
      isMoving: member(row, 'state') === 'RELOCATING',
    }));
  }

  async aliasesOf({ name }: Index): Promise<[name: string, options: Json][]> {
    return entriesIn(member(await this.ask('aliases.get', { index: name, expand_wildcards: 'all' }), name, 'aliases'));
  }

  /** The indices behind an alias, and the one that takes its writes. */
  async membersOf(alias: string): Promise<{ names: string[]; writeIndex: string | undefined }> {
    const found = entriesIn(await this.find('aliases.get', { name: alias, expand_wildcards: 'all' }));
    const members = found.filter(([, json]) => member(json, 'aliases', alias) !== undefined);
    const flagOf = (json: Json): Json | undefined => member(json, 'aliases', alias, 'is_write_index');
    const writing = members.find(
      ([, json]) => flagOf(json) === true || (members.length === 1 && flagOf(json) !== false),
    );
    return { names: members.map(([name]) => name), writeIndex: writing?.[0] };
  }

  /** The data stream that it belongs to, if any. */
  async streamOf(index: Index): Promise<{ name: string; writeIndex: string } | undefined> {
    const name = streamNameOf(index);
    const [stream] =
      name === undefined ? [] : [member(await this.find('dataStreams.get', { name }), 'data_streams') ?? []].flat();
    const names = [member(stream, 'indices') ?? []].flat().map((each) => member(each, 'index_name') as string);
    return names.includes(index.name) ? { name: name as string, writeIndex: names[names.length - 1] } : undefined;
  }
}
