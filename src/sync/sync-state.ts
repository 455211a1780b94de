import { BSON, type Collection, type Document, type ResumeToken } from 'mongodb';
import { ClientError, persistently, type Endpoint } from '../client/endpoint.ts';
import { FieldSurvey } from '../client/field-survey.ts';
import { noteIn } from '../client/index-notes.ts';
import { prepareIndex, readMapping, type Embed } from '../client/target-index.ts';
import { member, type JsonObject } from '../json/value.ts';
import { sourceOf } from './documents.ts';

const KEY = 'mongodb_sync';
const VERSION = 1;
const SAMPLED_DOCUMENTS = 1000;
/** Drivers store 10 and 10.5 in one field, and a `long` would cut the second. */
const FOR_LATER_FIELDS: JsonObject[] = [
  { numbers: { match_mapping_type: 'long', mapping: { type: 'double' } } },
  { fractions: { match_mapping_type: 'double', mapping: { type: 'double' } } },
];

/** Which collection an index follows and how far, in the `_meta` of its mapping. So it lives as long as the index does. */
export class SyncState {
  private constructor(
    private readonly endpoint: Endpoint,
    private readonly index: string,
    private readonly namespace: string,
    readonly mapping: JsonObject,
    private tokenText: string | undefined,
  ) {}

  /** Creates the index if there is none. One that has documents from elsewhere is refused, since they would be deleted. */
  static async open(
    endpoint: Endpoint,
    index: string,
    collection: Collection,
    embed: Embed | undefined,
  ): Promise<SyncState> {
    const { namespace } = collection;
    const existing = await readMapping(endpoint, index);
    const state = noteIn(existing, KEY, VERSION);
    const followed = member(state, 'namespace');
    if (typeof followed === 'string' && followed !== namespace)
      throw new ClientError(`the index ${index} follows ${followed}, and not ${namespace}`);
    if (existing && followed === undefined && (await endpoint.count(index)) > 0)
      throw new ClientError(`the index ${index} has documents of its own, which a sync would delete: name another`);

    const survey = new FieldSurvey(false);
    const sample = existing ? [] : await collection.find({}, { limit: SAMPLED_DOCUMENTS }).toArray();
    for (const document of sample) survey.add(sourceOf(document));
    const fields = survey.fields();
    for (const name of embed?.fields ?? []) {
      if (sample.length === 0 || fields.has(name) || (await collection.findOne({ [name]: { $exists: true } })))
        continue;
      throw new ClientError(
        `no document of ${namespace} has a field "${name}" to embed; they have ${[...fields.keys()].join(', ')}`,
      );
    }
    const root = { _meta: { [KEY]: { version: VERSION, namespace } }, dynamic_templates: FOR_LATER_FIELDS };
    const mapping = await prepareIndex(endpoint, index, fields, embed, root);
    const opened = new SyncState(
      endpoint,
      index,
      namespace,
      mapping,
      member(state, 'resume_token') as string | undefined,
    );
    if (existing && followed === undefined) await opened.store(existing);
    return opened;
  }

  /** All changes up to it are in the index. Undefined if the index must be compared with the whole collection. */
  get token(): ResumeToken {
    return this.tokenText === undefined
      ? undefined
      : (BSON.EJSON.parse(this.tokenText, { relaxed: false }) as Document);
  }

  async save(token: ResumeToken): Promise<void> {
    const text = token ? BSON.EJSON.stringify(token, { relaxed: false }) : undefined;
    if (text === this.tokenText) return;
    this.tokenText = text;
    await this.store(await this.check());
  }

  /** Gives the mapping as it is now. Throws if the index has gone, since a write would make another in its place. */
  async check(): Promise<JsonObject> {
    const mapping = await persistently(() => readMapping(this.endpoint, this.index));
    if (!mapping || noteIn(mapping, KEY, VERSION) === undefined)
      throw new ClientError(`the index ${this.index} was deleted or replaced meanwhile`);
    return mapping;
  }

  /** The `_meta` is replaced whole, so what else `mapping` has there is sent too. */
  private async store(mapping: JsonObject): Promise<void> {
    const { endpoint, index, namespace, tokenText } = this;
    const _meta = {
      ...(mapping._meta as JsonObject | undefined),
      [KEY]: { version: VERSION, namespace, resume_token: tokenText },
    };
    await persistently(() => endpoint.ask(`PUT /${encodeURIComponent(index)}/_mapping`, { _meta }));
  }
}
