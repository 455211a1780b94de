import { illegalArgument } from '../../common/errors.ts';
import { Token, type JsonScanner } from '../../json/scanner.ts';
import type { Json } from '../../json/value.ts';
import { readSetting } from '../../settings/settings.ts';
import { compileDateFormat } from '../../time/date-format.ts';
import { splitKey } from './document-parser.ts';
import { mergeMappings } from './merge-mapping.ts';
import { addProperty } from './parse-mapping.ts';
import { Schema } from './schema.ts';
import type { FieldMapping, PropertyMapping } from './tree.ts';

const SLASHED_DATES = 'yyyy/MM/dd HH:mm:ss||yyyy/MM/dd||epoch_millis';

const LONG = field('long');
const FLOAT = field('float');
const BOOLEAN = field('boolean');
const ISO_DATE = field('date');
const SLASHED_DATE = field('date', { format: SLASHED_DATES, print_format: 'yyyy/MM/dd HH:mm:ss' });
const TEXT = { ...field('text'), fields: new Map([['keyword', field('keyword', { ignore_above: 256 })]]) };
const OBJECT: PropertyMapping = { kind: 'object', properties: new Map() };

/** Gathers mappings for the values of one document that its schema has no fields for. */
export class NewFields {
  private readonly properties = new Map<string, PropertyMapping>();
  private readonly added = new Map<string, PropertyMapping>();

  constructor(private readonly schema: Schema) {}

  /** The schema with the new fields, or undefined if there were only nulls and empty arrays. */
  extendedSchema(): Schema | undefined {
    if (this.properties.size === 0) return undefined;
    const { mapping, settings } = this.schema;
    return new Schema(mergeMappings(mapping, { kind: 'object', properties: this.properties }), settings);
  }

  /** Consumes the scanner's next value. */
  visit(name: string, scanner: JsonScanner): void {
    const token = scanner.peek();
    // A dotted name implies its objects, even if it has no value.
    const parent = name.slice(0, Math.max(0, name.lastIndexOf('.')));
    if (parent !== '' && !this.schema.hasObject(parent)) this.add(parent, OBJECT);
    if (token === Token.Array) {
      for (let more = scanner.firstElement(); more; more = scanner.nextElement()) this.visit(name, scanner);
    } else if (token === Token.Object) {
      this.add(name, OBJECT);
      for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
        this.visit(`${name}.${splitKey(scanner.text()).join('.')}`, scanner);
      }
    } else {
      scanner.readScalar(token);
      if (token === Token.String) this.add(name, this.mappingOfText(scanner.text()));
      else if (token === Token.Number) this.add(name, scanner.integral ? LONG : FLOAT);
      else if (token !== Token.Null) this.add(name, BOOLEAN);
    }
  }

  private add(name: string, mapping: PropertyMapping): void {
    if (this.added.get(name) === mapping) return;
    this.added.set(name, mapping);
    // The schema checks this too, but only after a document with a million keys has been gathered.
    const limit = readSetting(this.schema.settings, 'index.mapping.total_fields.limit');
    if (this.added.size > limit) throw illegalArgument(`Limit of total fields [${limit}] has been exceeded`);
    addProperty(this.properties, name, mapping);
  }

  private mappingOfText(text: string): FieldMapping {
    const { dateDetection = true, numericDetection = false } = this.schema.mapping;
    if (/^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/.test(text)) {
      if (!numericDetection) return TEXT;
      return /^[+-]?\d{1,18}$/.test(text) ? LONG : FLOAT;
    }
    if (dateDetection && isDate(text, 'strict_date_optional_time')) return ISO_DATE;
    return dateDetection && isDate(text, SLASHED_DATES) ? SLASHED_DATE : TEXT;
  }
}

function isDate(text: string, format: string): boolean {
  return !Number.isNaN(compileDateFormat(format).tryParse(text));
}

function field(type: string, options: Record<string, Json> = {}): FieldMapping {
  return { kind: 'field', type, options, fields: new Map() };
}
