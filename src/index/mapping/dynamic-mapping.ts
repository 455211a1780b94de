import { ApiError, illegalArgument } from '../../common/errors.ts';
import { Token, type JsonScanner } from '../../json/scanner.ts';
import { isJsonObject, type JsonObject } from '../../json/value.ts';
import { readSetting } from '../../settings/settings.ts';
import { compileDateFormat, DEFAULT_DATE_FORMAT } from '../../time/date-format.ts';
import { applyTemplates } from './dynamic-templates.ts';
import { embeddingLength, withFirstDimension } from './dynamic-vectors.ts';
import { splitKey, strictMapping } from './follow-name.ts';
import { mergeMappings } from './merge-mapping.ts';
import { mappingError } from './options.ts';
import { addProperty, parseProperty } from './parse-mapping.ts';
import { Schema } from './schema.ts';
import type { Dynamic, PropertyMapping, ValueKind } from './tree.ts';

/** What a value looks like, and how it is mapped if no template matches. */
interface Guess {
  readonly kind: ValueKind;
  readonly usual: JsonObject & { readonly type: string };
}

const OBJECT: Guess = { kind: 'object', usual: { type: 'object' } };
const LONG: Guess = { kind: 'long', usual: { type: 'long' } };
const FLOAT: Guess = { kind: 'double', usual: { type: 'float' } };
const BOOLEAN: Guess = { kind: 'boolean', usual: { type: 'boolean' } };
const TEXT: Guess = {
  kind: 'string',
  usual: { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: 256 } } },
};

const OBJECT_OPTIONS = [
  'type',
  'properties',
  'dynamic',
  'enabled',
  'disable_objects',
  'include_in_parent',
  'include_in_root',
];

const USUAL_DATE_FORMATS = [DEFAULT_DATE_FORMAT, 'yyyy/MM/dd HH:mm:ss||yyyy/MM/dd||epoch_millis'];

/**
 * Gathers mappings for the values of one document that its schema has no fields for. What a template brings can call
 * for more: the members of an object, or the targets of `copy_to`. Those are found by parsing with the extended schema.
 */
export class NewFields {
  private readonly properties = new Map<string, PropertyMapping>();
  /** For each name and each kind of value seen under it, whether a template matched. */
  private readonly added = new Map<string, Map<Guess, boolean>>();
  private readonly vectors = new Set<string>();
  private dynamic: Dynamic = 'true';
  private dates: ReadonlyMap<string, Guess> | undefined;

  constructor(private readonly schema: Schema) {}

  /** The schema with the new fields, or undefined if there were only nulls and empty arrays. */
  extendedSchema(): Schema | undefined {
    if (this.properties.size === 0) return undefined;
    const { mapping, settings } = this.schema;
    return new Schema(mergeMappings(mapping, { kind: 'object', properties: this.properties }), settings);
  }

  /** Consumes the scanner's next value. */
  gather(name: string, scanner: JsonScanner, dynamic: Dynamic): void {
    this.dynamic = dynamic;
    const field = this.schema.field(name);
    if (field?.family !== 'vector') return this.visit(name, scanner);
    const completed = withFirstDimension(this.schema, field, scanner);
    if (!completed || this.vectors.has(name)) return;
    addProperty(this.properties, name, completed);
    this.vectors.add(name);
  }

  /** The objects in the first `known` characters of the name have been added. */
  private visit(name: string, scanner: JsonScanner, known = 0): void {
    // A dotted name implies its objects, even if it has no value.
    for (let dot = name.indexOf('.', known); dot >= 0; dot = name.indexOf('.', dot + 1)) {
      const parent = name.slice(0, dot);
      if (this.schema.hasObject(parent) || !this.add(parent, OBJECT)) continue;
      scanner.skipValue();
      return;
    }
    // The nested objects of one document may each have a vector under the name.
    if (this.vectors.has(name)) scanner.skipValue();
    else if (scanner.peek() !== Token.Array || !this.addsVector(name, scanner)) this.visitValue(name, scanner);
  }

  private visitValue(name: string, scanner: JsonScanner): void {
    const token = scanner.peek();
    if (token === Token.Array) {
      for (let more = scanner.firstElement(); more; more = scanner.nextElement()) this.visitValue(name, scanner);
    } else if (token !== Token.Object) {
      scanner.readScalar(token);
      if (token === Token.String) this.add(name, this.guessText(scanner.text()));
      else if (token === Token.Number) this.add(name, scanner.integral ? LONG : FLOAT);
      else if (token !== Token.Null) this.add(name, BOOLEAN);
    } else if (this.add(name, OBJECT)) {
      scanner.skipValue();
    } else {
      for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
        this.visit(`${name}.${splitKey(scanner.text()).join('.')}`, scanner, name.length + 1);
      }
    }
  }

  /** Consumes an array that looks like an embedding, unless a template has other plans for it. */
  private addsVector(name: string, scanner: JsonScanner): boolean {
    const start = scanner.position;
    const dims = this.dynamic === 'true' && !this.added.has(name) ? embeddingLength(scanner) : undefined;
    if (dims !== undefined && !applyTemplates(this.schema.mapping.templates ?? [], name, 'double', 'float')) {
      this.add(name, { kind: 'double', usual: { type: 'dense_vector', dims } });
      this.vectors.add(name);
      return true;
    }
    scanner.position = start;
    return false;
  }

  /** Says whether the mapping has the last word on what lies inside the value, as it has when a template matched. */
  private add(name: string, guess: Guess): boolean {
    const seen = this.added.get(name) ?? new Map<Guess, boolean>();
    const earlier = seen.get(guess);
    if (earlier !== undefined) return earlier;
    const { mapping, settings } = this.schema;
    const templated = applyTemplates(mapping.templates ?? [], name, guess.kind, guess.usual.type);
    if (!templated && this.dynamic === 'strict_allow_templates') throw strictMapping(this.dynamic, name);
    if (!templated && this.dynamic === 'false_allow_templates') return true;
    this.added.set(name, seen.set(guess, templated !== undefined));
    // The schema checks this too, but only after a document with a million keys has been gathered.
    const limit = readSetting(settings, 'index.mapping.total_fields.limit');
    if (this.added.size > limit) throw illegalArgument(`Limit of total fields [${limit}] has been exceeded`);
    const property = templated ? parseTemplated(name, templated, guess) : parseProperty(name, guess.usual);
    addProperty(this.properties, name, property);
    return templated !== undefined;
  }

  private guessText(text: string): Guess {
    const { dateDetection = true, dateFormats = USUAL_DATE_FORMATS, numericDetection } = this.schema.mapping;
    if (/^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/.test(text)) {
      if (!numericDetection) return TEXT;
      return /^[+-]?\d{1,18}$/.test(text) ? LONG : FLOAT;
    }
    if (!dateDetection) return TEXT;
    this.dates ??= new Map(dateFormats.map((format) => [format, dateGuess(format)]));
    for (const [format, guess] of this.dates) if (!Number.isNaN(compileDateFormat(format).tryParse(text))) return guess;
    return TEXT;
  }
}

function dateGuess(format: string): Guess {
  const [printed] = format.split('||');
  const usual = { type: 'date', format };
  return { kind: 'date', usual: printed === 'strict_date_optional_time' ? usual : { ...usual, print_format: printed } };
}

function parseTemplated(name: string, json: JsonObject, { kind, usual }: Guess): PropertyMapping {
  try {
    if (kind === 'date') inheritFormat(json, usual);
    return parseProperty(name, json.type === 'object' || json.type === 'nested' ? withoutFieldOptions(json) : json);
  } catch (error) {
    if (!(error instanceof ApiError) || error.type === 'mapper_parsing_exception') throw error;
    throw mappingError(`failed to apply a dynamic template to field [${name}]: ${error.message}`, error);
  }
}

/** Dates, in multi-fields too, keep the format that their value was recognised by, unless the template gives one. */
function inheritFormat(json: JsonObject, usual: JsonObject): void {
  if (json.type === 'date') for (const [option, value] of Object.entries(usual)) json[option] ??= value;
  if (!isJsonObject(json.fields)) return;
  for (const subField of Object.values(json.fields)) if (isJsonObject(subField)) inheritFormat(subField, usual);
}

/** A template that is meant for any field matches objects too, to which its options do not apply. */
function withoutFieldOptions(json: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(json).filter(([option]) => OBJECT_OPTIONS.includes(option)));
}
