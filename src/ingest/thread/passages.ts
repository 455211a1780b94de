import { createHash } from 'node:crypto';
import { illegalArgument } from '../../common/errors.ts';
import { mappingError } from '../../index/mapping/options.ts';
import { INFERENCE_FIELDS, type SemanticField } from '../../index/mapping/semantic-fields.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { isJsonObject, isJsonScalar, member, type Json, type JsonOutput } from '../../json/value.ts';
import { vectorJson } from '../../models/inputs.ts';
import type { Channel } from '../../runtime/threads/channel.ts';
import type { IngestHostService } from '../protocol.ts';
import { StoredDocuments, type Address, type StoredDocument } from './stored-documents.ts';

const HASH_LENGTH = 16;

/** Adds the passages of their `semantic_text` fields to the sources of one request. */
export class Passages {
  private readonly documents: StoredDocuments;

  /** A cluster takes vectors as numbers, and the engine reads base64 faster. */
  constructor(
    private readonly host: Channel<IngestHostService>,
    private readonly spellsNumbers: boolean,
  ) {
    this.documents = new StoredDocuments(host);
  }

  /** The texts that the document at `replaced` has too are not embedded again. */
  async forWhole(source: string, fields: readonly SemanticField[], replaced: Address | undefined): Promise<string> {
    const json = parseOwn(source);
    const filled = fields.filter((field) => textsOf(field, json).length > 0);
    if (filled.length === 0) return source;
    const stored = replaced && (await this.documents.get(replaced, []));
    return this.add(source, filled, json, stored, false);
  }

  /**
   * For the `doc` of an update. If it gives only some of a field's sources, the stored document has the others, and is
   * returned as `basis`: the update is right only while that has not changed.
   */
  async forPart(
    source: string,
    fields: readonly SemanticField[],
    address: Address,
  ): Promise<{ source: string; isIncomplete: boolean; basis?: StoredDocument }> {
    const json = parseOwn(source);
    const isGiven = (path: string): boolean => replaces(json, path);
    const changed = fields.filter(({ sources }) => sources.some(isGiven));
    if (changed.length === 0) return { source, isIncomplete: false };
    const lacking = changed.flatMap(({ sources }) => sources.filter((path) => !isGiven(path)));
    const stored = await this.documents.get(address, lacking);
    const isIncomplete = lacking.length > 0;
    return {
      source: await this.add(source, changed, json, stored, true),
      isIncomplete,
      basis: isIncomplete ? stored : undefined,
    };
  }

  private async add(
    source: string,
    fields: readonly SemanticField[],
    json: Json,
    stored: StoredDocument | undefined,
    isPart: boolean,
  ): Promise<string> {
    const members = fields.map(async (field) => {
      const known = [member(stored?._source, INFERENCE_FIELDS, field.key) ?? []].flat();
      const texts = textsOf(field, json, isPart ? stored?._source : undefined);
      const passages = await Promise.all([...new Set(texts)].map((text) => this.passagesOf(text, field, known)));
      return [field.key, passages.flat()] as const;
    });
    const end = source.lastIndexOf('}');
    return `${source.slice(0, end)},"${INFERENCE_FIELDS}":${stringifyJson(new Map(await Promise.all(members)))}${source.slice(end)}`;
  }

  private async passagesOf(text: string, field: SemanticField, known: readonly Json[]): Promise<JsonOutput[]> {
    const { inferenceId: modelId, chunking, dimensions, name } = field;
    const hash = createHash('sha256').update(text).digest('base64url').slice(0, HASH_LENGTH);
    const kept = known.filter((passage) => member(passage, 'hash') === hash);
    if (kept.length > 0) return kept;
    const passages = await this.host.request('embedPassages', { modelId, text, chunking }).result;
    return passages.map(({ start, end, vector }) => {
      if (vector.length !== dimensions)
        throw illegalArgument(
          `the model [${modelId}] now gives [${vector.length}] dimensions, and field [${name}] has [${dimensions}]`,
        );
      return {
        hash,
        start,
        end,
        vector: this.spellsNumbers
          ? vectorJson(vector)
          : Buffer.from(vector.slice().buffer).swap32().toString('base64'),
      };
    });
  }
}

function parseOwn(source: string): Json {
  if (source.includes(`"${INFERENCE_FIELDS}"`) && /[{,]\s*"_inference_fields"\s*:/.test(source))
    throw mappingError(`Field [${INFERENCE_FIELDS}] is a metadata field and cannot be added inside a document.`);
  return parseJson(source);
}

/** `base` has the values that `json` does not replace. */
function textsOf({ sources, joinsValues }: SemanticField, json: Json, base?: Json): string[] {
  const values = sources.flatMap((path) => valuesAt(base === undefined || replaces(json, path) ? json : base, path));
  const texts = values.filter((text) => text.trim() !== '');
  return joinsValues && texts.length > 1 ? [texts.join('\n\n')] : texts;
}

/** Keys may have dots of their own. */
function membersAlong(json: Json, path: string): [value: Json, rest: string][] {
  if (!isJsonObject(json)) return [];
  const keys = Object.keys(json).filter((key) => `${path}.`.startsWith(`${key}.`));
  return keys.map((key) => [json[key], path.slice(key.length + 1)]);
}

function valuesAt(json: Json, path: string): string[] {
  if (Array.isArray(json)) return json.flatMap((each) => valuesAt(each, path));
  if (path === '') return isJsonScalar(json) ? [String(json)] : [];
  return membersAlong(json, path).flatMap(([value, rest]) => valuesAt(value, rest));
}

/** Whether a partial document replaces what lies at a path. Objects are merged, and all else is replaced. */
function replaces(json: Json, path: string): boolean {
  return membersAlong(json, path).some(([value, rest]) => rest === '' || !isJsonObject(value) || replaces(value, rest));
}
