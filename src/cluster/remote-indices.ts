import { performance } from 'node:perf_hooks';
import type { Call } from '../backend/backend.ts';
import { entriesIn, member, type Json, type JsonObject } from '../json/value.ts';
import { semanticMappingOf } from './dialects/as-written.ts';
import { fieldsIn, type RemoteField } from './dialects/remote-fields.ts';
import type { SharedState } from './state/shared-state.ts';
import type { Upstream } from './upstream.ts';

/** What translation needs to know of one of the cluster's indices. */
export interface RemoteIndex {
  readonly name: string;
  readonly shards: number;
  /** Nested, as the cluster has them, and only those that concern vectors and models. */
  readonly settings: Json;
  /** By their full names. */
  readonly vectors: ReadonlyMap<string, RemoteField>;
  readonly aliasFilters: ReadonlyMap<string, Json>;
  /** Its mapping, cut down to the types and the vectors. */
  readonly mapping: Json;
  /** The same as it was written, if it has `semantic_text` fields. */
  readonly semanticMapping: JsonObject | undefined;
}

/** So long may a change that was made through another gateway go unnoticed. */
const FRESH_MILLIS = 1000;
const MOST_REMEMBERED = 1024;
const WANTED = [
  ...['type', 'path', 'copy_to', 'meta.ballast', 'dimension', 'data_type', 'space_type', 'method.name'].map(
    (key) => `*.mappings.**.${key}`,
  ),
  ...['number_of_shards', 'default_pipeline', 'knn', 'routing.allocation.exclude.ballast'].map(
    (key) => `*.settings.index.${key}`,
  ),
  '*.aliases.*.filter',
].join();

/** Remembers for a moment what the cluster has said of its indices. */
export class RemoteIndices {
  private readonly known = new Map<string, { readonly until: number; readonly value: Promise<unknown> }>();

  constructor(
    private readonly upstream: Upstream,
    private readonly state: SharedState,
  ) {}

  /** Those that an expression names. Undefined if the cluster will not tell, as when the client may only write. */
  find(expression: string, call?: Call): Promise<readonly RemoteIndex[] | undefined> {
    return this.remembered(`indices ${expression}`, async () => {
      const name = expression === '_all' || expression === '' ? '*' : encodeURIComponent(expression);
      const { status, json } = await this.upstream.ask(
        `GET /${name}?ignore_unavailable=true&filter_path=${WANTED}`,
        undefined,
        { call },
      );
      if (status !== 200) return undefined;
      const found: RemoteIndex[] = [];
      for (const [index, described] of entriesIn(json)) found.push(await this.describe(index, described));
      return found;
    });
  }

  /** One question is asked once, however many wait for it. A failure or an empty list is not remembered. */
  remembered<T>(key: string, ask: () => Promise<T>): Promise<T> {
    const now = performance.now();
    const known = this.known.get(key);
    if (known && now < known.until) return known.value as Promise<T>;
    if (this.known.size >= MOST_REMEMBERED) this.known.clear();
    const value = ask();
    const drop = (): boolean => this.known.get(key)?.value === value && this.known.delete(key);
    value.then((result) => Array.isArray(result) && result.length === 0 && drop(), drop);
    this.known.set(key, { until: now + FRESH_MILLIS, value });
    return value;
  }

  forget(): void {
    this.known.clear();
  }

  private async describe(name: string, json: Json): Promise<RemoteIndex> {
    const [mapping = {}, settings = {}] = [member(json, 'mappings'), member(json, 'settings')];
    return {
      name,
      shards: Number(member(settings, 'index', 'number_of_shards') ?? 1),
      settings,
      mapping,
      semanticMapping: await semanticMappingOf(mapping, this.state),
      vectors: await fieldsIn(mapping, settings, this.state),
      aliasFilters: new Map(
        entriesIn(member(json, 'aliases')).map(([alias, each]) => [alias, member(each, 'filter') ?? {}]),
      ),
    };
  }
}
