import { illegalArgument } from '../../common/errors.ts';
import type { Field, NumberField } from '../../index/mapping/field.ts';
import { valueOfCell } from '../../index/mapping/fields/doc-values.ts';
import { unlessMalformed } from '../../index/mapping/fields/ignore-malformed.ts';
import { DISCARD } from '../../index/mapping/parser-sink.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import { jsonDouble, jsonFloat } from '../../json/java-number.ts';
import { parseJson } from '../../json/parse.ts';
import { Token, type JsonScanner } from '../../json/scanner.ts';
import type { JsonOutput } from '../../json/value.ts';
import { sourcePathsOf } from './mapped-names.ts';
import { append, eachScalar, SourcePicker } from './source-values.ts';

/** What a value of a source, which may be an array, is shown as. */
type Show = (value: Buffer) => JsonOutput[];

/** Reads fields from sources, and shows their values as the mapping understands them. Malformed ones are left out. */
export class ShownValues {
  private readonly picker = new SourcePicker();
  private readonly fields = new Map<string, { paths: readonly string[]; show: Show }>();

  constructor(private readonly schema: Schema) {}

  get isEmpty(): boolean {
    return this.fields.size === 0;
  }

  /** Of several formats for one name, the last counts. */
  add(name: string, format: string | undefined): void {
    const paths = sourcePathsOf(this.schema, name);
    for (const path of paths) this.picker.add(path);
    this.fields.set(name, { paths, show: showOf(name, this.schema.field(name) as Field, format) });
  }

  read(source: Buffer): Map<string, JsonOutput[]> {
    const picked = this.picker.pick(source);
    const shown = new Map<string, JsonOutput[]>();
    for (const [name, { paths, show }] of this.fields)
      for (const path of paths) append(shown, name, picked.get(path)?.flatMap(show) ?? []);
    return shown;
  }
}

function showOf(name: string, field: Field, format: string | undefined): Show {
  const takesFormat = field.family === 'geo' || field.type.startsWith('date');
  if (format !== undefined && !takesFormat)
    throw illegalArgument(`Field [${name}] of type [${field.type}] doesn't support formats.`);
  // A format that is no good is refused even if no hit has a value.
  field.show?.([], format);
  if (field.readsStructures)
    return (value) =>
      field.show?.(parseJson(value), format) ?? [parseJson(value)].flat().filter((each) => each !== null);
  const showScalar = field.family === 'number' && !field.show ? indexedNumbers(field, format) : plainValues(field);
  return (value) => {
    const shown: JsonOutput[] = [];
    eachScalar(value, (scanner, token) =>
      shown.push(...(unlessMalformed(true, () => showScalar(scanner, token)) ?? [])),
    );
    return shown;
  };
}

type ShowScalar = (scanner: JsonScanner, token: Token) => JsonOutput[];

function plainValues(field: Field): ShowScalar {
  return (scanner, token) => {
    const text = token === Token.Null ? null : scanner.text();
    return field.show?.(text, undefined) ?? (text === null ? [] : [text]);
  };
}

function indexedNumbers(field: NumberField, format: string | undefined): ShowScalar {
  const spell = numberSpeller(field, format);
  return (scanner, token) => {
    const shown: JsonOutput[] = [];
    field.index(scanner, token, { ...DISCARD, addNumber: (_, value, residual) => shown.push(spell(value, residual)) });
    return shown;
  };
}

/** How a field's cells are shown. Only dates have a `format`. */
export function numberSpeller(
  field: NumberField,
  format: string | undefined,
): (value: number, residual: number) => JsonOutput {
  if (field.type === 'boolean') return (value) => value !== 0;
  if (field.formatter) return field.formatter({ format });
  if (field.width === 'float' || field.width === 'double') return field.width === 'float' ? jsonFloat : jsonDouble;
  return (value, residual) => valueOfCell(field, value, residual);
}
