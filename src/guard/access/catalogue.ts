import type { Backend } from '../../backend/backend.ts';
import { Recent } from '../../common/recent.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { entriesIn, member, type Json } from '../../json/value.ts';
import { ask, ownCall } from '../../backend/calls.ts';

/** An index, an alias or a data stream. */
export interface Named {
  readonly name: string;
  /** The names that rights must cover: an alias's indices, a backing index's data stream, or else its own. */
  readonly owners: readonly string[];
}

/** So long may a change that was made through another gateway go unnoticed. */
const FRESH_MILLIS = 1000;
const MOST_REMEMBERED = 4096;

/** What the checks of rights must know of the backend's names and pipelines. */
export class Catalogue {
  private readonly known = new Recent<string, { readonly until: number; readonly value: Promise<unknown> }>(
    MOST_REMEMBERED,
  );

  constructor(private readonly backend: Backend) {}

  forget(): void {
    this.known.clear();
  }

  /** Is asked anew each time, since a write may have created an index. */
  async expand(expression: string, wildcards: string): Promise<Named[]> {
    const json = await ask(
      this.backend,
      ownCall('GET', 'indices.resolve', { name: expression, expand_wildcards: wildcards }),
    );
    const all = ['indices', 'aliases', 'data_streams'].flatMap((kind) => member(json, kind) ?? []);
    return all.map((entry) => {
      const name = member(entry, 'name') as string;
      return { name, owners: [member(entry, 'indices') ?? member(entry, 'data_stream') ?? name].flat() as string[] };
    });
  }

  /** A name that stands for nothing is its own owner. */
  ownersOf(name: string): Promise<readonly string[]> {
    return this.remembered(`name ${name}`, async () => (await this.expand(name, 'all'))[0]?.owners ?? [name]);
  }

  /** Whether a pipeline, or one that it calls, could send a document to another index. */
  async mayRedirect(pipeline: string): Promise<boolean> {
    const pipelines = await this.remembered('pipelines', async () => {
      const call = ownCall('GET', 'ingest.getPipeline');
      // Having none is a 404.
      const json = await ask(this.backend, call).catch((error: { status?: number }): Json => {
        if (error.status === 404) return {};
        throw error as Error;
      });
      return new Map(entriesIn(json).map(([id, definition]) => [id, stringifyJson(definition)]));
    });
    const reached = new Set([pipeline]);
    for (const id of reached) {
      const text = pipelines.get(id);
      if (
        text === undefined ||
        /\b_index\b|date_index_name|"(target_)?field":"[^"]*\{\{|"add_to_root":true|"script":\{[^}]*"id"/.test(text)
      )
        return true;
      for (const [, inner] of text.matchAll(/"pipeline":\{.*?"name":"([^"]*)"/g)) reached.add(inner);
    }
    return false;
  }

  private remembered<T>(key: string, find: () => Promise<T>): Promise<T> {
    const now = performance.now();
    const known = this.known.get(key);
    if (known && now < known.until) return known.value as Promise<T>;
    const value = find();
    this.known.set(key, { until: now + FRESH_MILLIS, value });
    return value;
  }
}
