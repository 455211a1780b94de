import { thrown } from '../runtime/exceptions.ts';
import { SpecialList } from '../runtime/objects.ts';
import type { Value } from '../values.ts';
import type { VectorFunction } from './vectors.ts';

/** `doc`. As a map, it gives each field's `DocValues`. */
export abstract class ScriptDocument extends Map<Value, Value> {
  abstract randomScore(seed: number, field?: string): number;
  abstract termFrequency(field: string, term: string): number;
  /** How often a term, or any term, stands in a field in the whole index. */
  abstract occurrences(field: string, term?: string): number;
  /** From the document's vector in a field, by the function's metric. Throws if it has none. */
  abstract distanceTo(query: Value, field: string, by: VectorFunction): number;
  /** In milliseconds, for a date that may use date math. */
  abstract parseDate(text: string): number;
  /** In metres, for a text such as `2km`. */
  abstract parseDistance(text: string): number;
}

/** A document's values in one field, in ascending order. */
export class DocValues extends SpecialList {
  get className(): string {
    return 'org.opensearch.index.fielddata.ScriptDocValues';
  }

  valueAt(index: number): Value {
    if (index >= 0 && index < this.length) return this[index];
    if (this.length > 0)
      throw thrown('IndexOutOfBoundsException', `Index ${index} out of bounds for length ${this.length}`);
    throw thrown(
      'IllegalStateException',
      "A document doesn't have a value for a field! Use doc[<field>].size()==0 to check if a document is missing a field!",
    );
  }
}
