import type { Collection, Document } from 'mongodb';
import { BulkWriter, type Write } from '../client/bulk-writer.ts';
import { persistently, type Endpoint } from '../client/endpoint.ts';
import type { Refusals } from '../client/refusals.ts';
import type { Reporter } from '../client/reporter.ts';
import { rawElements, rawMembers } from '../json/raw-members.ts';
import { stringifyJson } from '../json/stringify.ts';
import { member, RawJson, type Json } from '../json/value.ts';
import { idOf, keysFor, sourceOf } from './documents.ts';

export interface Changes {
  written: number;
  deleted: number;
  refused: number;
}

export interface MirrorParts {
  readonly collection: Collection;
  readonly endpoint: Endpoint;
  readonly index: string;
  readonly batchSize: number;
  readonly refusals: Refusals;
  readonly signal: AbortSignal;
}

const PAGE = 500;

/** Makes an index what a collection is now. Every step may be repeated, and writes only what differs. */
export class Mirror {
  private readonly path: string;
  /** By id, the sources that were refused, which are not sent again while they stay the same. */
  private readonly refused = new Map<string, string | undefined>();
  private changes: Changes = { written: 0, deleted: 0, refused: 0 };

  constructor(private readonly parts: MirrorParts) {
    this.path = `/${encodeURIComponent(parts.index)}`;
  }

  /** What has been done since this was last asked. */
  takeChanges(): Changes {
    const { changes } = this;
    this.changes = { written: 0, deleted: 0, refused: 0 };
    return changes;
  }

  /** For the documents with these `_id`s, whatever has happened to them. */
  async copySome(keys: readonly unknown[]): Promise<void> {
    const documents = await this.find(keys);
    const present = new Set(documents.map(({ _id }) => idOf(_id)));
    await this.copy(documents);
    await this.write(
      keys
        .map(idOf)
        .filter((id) => !present.has(id))
        .map((id) => ({ id, source: undefined })),
    );
  }

  async copyAll(reporter?: Reporter): Promise<void> {
    const { collection, endpoint, index, batchSize, signal } = this.parts;
    let [page, kept] = [[] as Document[], 0];
    const copyPage = async (): Promise<void> => {
      signal.throwIfAborted();
      kept += await this.copy(page);
      reporter?.advance(page.length);
      page = [];
    };
    for await (const document of collection.find({}, { batchSize: PAGE }))
      if (page.push(document) >= Math.min(batchSize, PAGE)) await copyPage();
    await copyPage();
    // The index has all that was seen, so it has more only if its count is greater.
    if ((await persistently(() => endpoint.count(index))) !== kept) await this.deleteStrays();
    await this.refresh();
  }

  async refresh(): Promise<void> {
    await persistently(() => this.parts.endpoint.send(`POST ${this.path}/_refresh`));
  }

  /** Returns how many of them the index then has. */
  private async copy(documents: readonly Document[]): Promise<number> {
    const writes = documents.map((document) => ({ id: idOf(document._id), source: stringifyJson(sourceOf(document)) }));
    const fresh = writes.filter(({ id, source }) => this.refused.get(id) !== source);
    const stored = await this.storedSources(fresh.map(({ id }) => id));
    await this.write(fresh.filter(({ source }, i) => source !== stored[i]));
    // An older version must not stay in the place of one that was refused.
    const outdated = fresh.filter(({ id, source }, i) => this.refused.get(id) === source && stored[i] !== undefined);
    await this.write(outdated.map(({ id }) => ({ id, source: undefined })));
    return new Set(writes.filter(({ id, source }) => this.refused.get(id) !== source).map(({ id }) => id)).size;
  }

  private async storedSources(ids: readonly string[]): Promise<(string | undefined)[]> {
    if (ids.length === 0) return [];
    const reply = await persistently(() => this.parts.endpoint.send(`POST ${this.path}/_mget`, { ids }));
    const docs = rawMembers(reply as Buffer).get('docs') as RawJson;
    return rawElements(docs.text).map(({ text }) => rawMembers(text).get('_source')?.text);
  }

  private async write(writes: readonly Write[]): Promise<void> {
    const { endpoint, index, batchSize, refusals } = this.parts;
    const writer = new BulkWriter(endpoint, index, batchSize, {
      written: ({ id, source }, result) => {
        if (source !== undefined) this.refused.delete(id);
        if (result !== 'not_found') this.changes[source === undefined ? 'deleted' : 'written']++;
      },
      refused: ({ id, source }, reason) => {
        this.refused.set(id, source);
        this.changes.refused++;
        refusals.add(reason, { id, document: source === undefined ? undefined : new RawJson(source) });
      },
    });
    for (const write of writes) await writer.add(write);
    await writer.flush();
  }

  private async deleteStrays(): Promise<void> {
    const { endpoint, signal } = this.parts;
    let page = await endpoint.ask(`POST ${this.path}/_search?scroll=5m`, {
      size: PAGE,
      _source: false,
      sort: ['_doc'],
    });
    for (let hits; (hits = member(page, 'hits', 'hits') as Json[]).length > 0;) {
      signal.throwIfAborted();
      const ids = hits.map((hit) => member(hit, '_id') as string);
      const present = new Set((await this.find(ids.flatMap(keysFor), { _id: 1 })).map(({ _id }) => idOf(_id)));
      await this.write(ids.filter((id) => !present.has(id)).map((id) => ({ id, source: undefined })));
      page = await endpoint.ask('POST /_search/scroll', { scroll: '5m', scroll_id: member(page, '_scroll_id') });
    }
    await endpoint.send('DELETE /_search/scroll', { scroll_id: member(page, '_scroll_id') }, [404]);
  }

  private find(keys: readonly unknown[], projection?: Document): Promise<Document[]> {
    return this.parts.collection.find({ _id: { $in: keys } } as Document, { projection }).toArray();
  }
}
