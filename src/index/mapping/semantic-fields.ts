import { JsonScanner } from '../../json/scanner.ts';
import { entriesIn, isJsonObject, member, type Json, type JsonObject } from '../../json/value.ts';
import { DEFAULT_CHUNKING, parseChunking, type Chunking } from '../../request/chunking.ts';
import { mappingError } from './options.ts';

/*
 * The passages of a `semantic_text` field are nested objects, under a last member of the stored source that clients
 * neither send nor see. `hash` is that of the text which the passage lies in, from `start` to `end`:
 *
 *   "_inference_fields": { "<field, with its dots escaped>": [{ "hash": "…", "start": 0, "end": 9, "vector": … }] }
 */
export const INFERENCE_FIELDS = '_inference_fields';
export const SEMANTIC_TEXT = 'semantic_text';

export interface SemanticField {
  readonly name: string;
  /** Its member of `_inference_fields`. */
  readonly key: string;
  /** Where a document has its texts: the field, or the one that it is a multi-field of, and those that copy to that. */
  readonly sources: readonly string[];
  readonly inferenceId: string;
  readonly searchInferenceId: string;
  readonly dimensions: number;
  readonly chunking: Chunking;
  /** Whether a document's values are one text, and not each its own. */
  readonly joinsValues: boolean;
  readonly mapping: JsonObject;
}

const BACKSLASH = 0x5c;
const MEMBER_START = Buffer.from(`,"${INFERENCE_FIELDS}":`);
const known = new WeakMap<JsonObject, SemanticField[]>();

/** False for nearly all mappings that have no such field, without parsing them. */
export function mentionsSemanticText(mapping: string | Buffer | undefined): boolean {
  return mapping?.includes(`"${SEMANTIC_TEXT}"`) ?? false;
}

export function semanticFieldsOf(mapping: JsonObject): readonly SemanticField[] {
  let fields = known.get(mapping);
  if (fields) return fields;
  const all = [...propertiesOf(mapping)];
  fields = all
    .filter(({ json }) => json.type === SEMANTIC_TEXT)
    .map(({ name, owner, json, isNested }) => {
      if (isNested) throw mappingError(`Field [${name}] of type [${SEMANTIC_TEXT}] cannot lie in a nested object`);
      const copying = all.filter((each) => [each.json.copy_to].flat().includes(owner));
      const inferenceId = json.inference_id as string;
      return {
        name,
        key: name.replaceAll('%', '%25').replaceAll('.', '%2E'),
        sources: [owner, ...copying.map((each) => each.name).sort()],
        inferenceId,
        searchInferenceId: (json.search_inference_id ?? inferenceId) as string,
        dimensions: member(json, 'model_settings', 'dimensions') as number,
        chunking: json.chunking_settings ? parseChunking(json.chunking_settings) : DEFAULT_CHUNKING,
        joinsValues: json.join_values === true || json.join_values === 'true',
        mapping: json,
      };
    });
  known.set(mapping, fields);
  return fields;
}

interface Property {
  readonly name: string;
  /** The field whose values it gets: itself, unless it is a multi-field. */
  readonly owner: string;
  readonly json: JsonObject;
  readonly isNested: boolean;
}

/** Every field, multi-field and object of a mapping. */
export function* propertiesOf(mapping: Json | undefined, parent?: Property): Generator<Property> {
  for (const kind of ['properties', 'fields']) {
    for (const [part, json] of entriesIn(member(mapping, kind))) {
      if (!isJsonObject(json)) continue;
      const name = parent ? `${parent.name}.${part}` : part;
      const owner = kind === 'fields' && parent ? parent.owner : name;
      const property = { name, owner, json, isNested: parent?.isNested === true || json.type === 'nested' };
      yield property;
      yield* propertiesOf(json, property);
    }
  }
}

export function passagesPathOf({ key }: SemanticField): string {
  return `${INFERENCE_FIELDS}.${key}`;
}

/** The mapping of `_inference_fields`. */
export function passagesMappingOf(fields: readonly SemanticField[]): JsonObject {
  const properties = fields.map(({ key, dimensions, mapping }): [string, Json] => {
    const method = member(mapping, 'index_options', 'dense_vector');
    const vector = {
      type: 'dense_vector',
      dims: dimensions,
      similarity: 'cosine',
      ...(method && { index_options: method }),
    };
    return [key, { type: 'nested', properties: { vector } }];
  });
  return { dynamic: 'false', properties: Object.fromEntries(properties) };
}

/** A source, or a whole reply, without that member. */
export function withoutPassages(json: Buffer): Buffer {
  const pieces: Buffer[] = [];
  let copiedTo = 0;
  for (let at = -1; (at = json.indexOf(MEMBER_START.subarray(1), Math.max(at + 1, copiedTo))) >= 0;) {
    // An escaped quote lies inside a key of the user's.
    if (json[at - 1] === BACKSLASH) continue;
    const scanner = new JsonScanner().reset(json, at + MEMBER_START.length - 1);
    scanner.skipValue();
    const followsComma = json[at - 1] === MEMBER_START[0];
    pieces.push(json.subarray(copiedTo, followsComma ? at - 1 : at));
    // A cluster that filters a source may put its members in any order.
    copiedTo = scanner.position + Number(!followsComma && json[scanner.position] === MEMBER_START[0]);
  }
  return pieces.length === 0 ? json : Buffer.concat([...pieces, json.subarray(copiedTo)]);
}
