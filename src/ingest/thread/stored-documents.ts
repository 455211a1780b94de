import { ApiError } from '../../common/errors.ts';
import { INFERENCE_FIELDS } from '../../index/mapping/semantic-fields.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { member, type Json, type JsonObject } from '../../json/value.ts';
import { unpackBody } from '../../request/bodies.ts';
import type { Channel } from '../../runtime/threads/channel.ts';
import type { IngestHostService } from '../protocol.ts';

export interface Address {
  readonly _index: string;
  readonly _id: string;
  readonly routing: string | undefined;
}

export interface StoredDocument {
  readonly _seq_no: number;
  readonly _primary_term: number;
  readonly _source?: JsonObject;
}

/** Reads documents as they are before a write, those of one turn in one request. */
export class StoredDocuments {
  private batch: { readonly docs: Json[]; readonly found: Promise<Json[]> } | undefined;

  constructor(private readonly host: Channel<IngestHostService>) {}

  /** Its source has the passages and the `fields`. */
  async get({ routing, ...address }: Address, fields: readonly string[]): Promise<StoredDocument | undefined> {
    const { docs, found } = (this.batch ??= this.startBatch());
    const position = docs.push({ ...address, ...(routing && { routing }), _source: [INFERENCE_FIELDS, ...fields] }) - 1;
    const doc = (await found)[position];
    const error = member(doc, 'error');
    if (error !== undefined && fields.length > 0 && member(error, 'type') !== 'index_not_found_exception')
      throw new ApiError(
        'status_exception',
        `the document could not be read: ${stringifyJson(member(error, 'reason') ?? error)}`,
      );
    return member(doc, 'found') === true ? (doc as unknown as StoredDocument) : undefined;
  }

  private startBatch(): NonNullable<StoredDocuments['batch']> {
    const docs: Json[] = [];
    const found = new Promise(setImmediate).then(async () => {
      this.batch = undefined;
      const { body } = await this.host.request('getDocuments', stringifyJson({ docs })).result;
      return member(parseJson(unpackBody(body)), 'docs') as Json[];
    });
    return { docs, found };
  }
}
