import type { NodeState } from '../../backend/node-state.ts';
import { compareText } from '../../common/bytes.ts';
import type { IndexMetadata } from '../../index/manifest.ts';
import { aliasesByUuid, type Alias } from '../aliases/alias.ts';
import { storedDataStreams, type DataStream } from '../data-streams/data-stream.ts';

/** An index as the main thread or the write thread knows it. */
export interface Described {
  readonly metadata: IndexMetadata;
}

export interface AliasMember extends Alias {
  readonly index: string;
}

/**
 * What names mean: indices, aliases and data streams. It holds for one state and one set of indices, whose contents and
 * settings may change. Its tables are made when they are first needed.
 */
export class Names<Index extends Described = Described> {
  private sortedNames: string[] | undefined;
  private aliasTable: Map<string, AliasMember[]> | undefined;
  private streamTable: Map<string, DataStream> | undefined;

  constructor(
    readonly state: NodeState,
    private readonly indices: ReadonlyMap<string, Index>,
  ) {}

  index(name: string): Index | undefined {
    const index = this.indices.get(name);
    return index && !this.state.disownedIndices.has(index.metadata.uuid) ? index : undefined;
  }

  has(name: string): boolean {
    return this.index(name) !== undefined || this.aliases.has(name) || this.dataStreams.has(name);
  }

  /** Sorted by name. */
  allIndices(): Index[] {
    this.sortedNames ??= [...this.indices.keys()].sort(compareText);
    return this.sortedNames.flatMap((name) => this.index(name) ?? []);
  }

  aliasesOf({ metadata }: Described): readonly Alias[] {
    return aliasesByUuid(this.state).get(metadata.uuid) ?? [];
  }

  dataStreamOf({ metadata }: Described): DataStream | undefined {
    for (const stream of this.dataStreams.values()) if (stream.uuids.includes(metadata.uuid)) return stream;
    return undefined;
  }

  streamWritingTo(index: Described): DataStream | undefined {
    const stream = this.dataStreamOf(index);
    return stream?.uuids.at(-1) === index.metadata.uuid ? stream : undefined;
  }

  /** The members of each alias, of which there is at least one. */
  get aliases(): ReadonlyMap<string, readonly AliasMember[]> {
    return (this.aliasTable ??= this.listAliases());
  }

  get dataStreams(): ReadonlyMap<string, DataStream> {
    return (this.streamTable ??= this.listDataStreams());
  }

  private listAliases(): Map<string, AliasMember[]> {
    const table = new Map<string, AliasMember[]>();
    for (const index of this.allIndices()) {
      for (const alias of this.aliasesOf(index)) {
        const members = table.get(alias.name) ?? [];
        members.push({ ...alias, index: index.metadata.name });
        table.set(alias.name, members);
      }
    }
    return table;
  }

  private listDataStreams(): Map<string, DataStream> {
    const table = new Map<string, DataStream>();
    if (this.state.dataStreams.size === 0) return table;
    const nameByUuid = new Map(this.allIndices().map(({ metadata }) => [metadata.uuid, metadata.name]));
    for (const [name, stored] of storedDataStreams(this.state)) {
      const uuids = stored.uuids.filter((uuid) => nameByUuid.has(uuid));
      const indices = uuids.map((uuid) => nameByUuid.get(uuid) as string);
      if (uuids.length > 0) table.set(name, { ...stored, name, uuids, indices });
    }
    return table;
  }
}

/** The member that is marked as the write index, or the only one unless it is marked as not being that. */
export function writeMemberOf(members: readonly AliasMember[]): AliasMember | undefined {
  return members.find(({ isWriteIndex }) => isWriteIndex ?? members.length === 1);
}
