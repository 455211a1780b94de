import { withRoom } from '../../../../runtime/memory.ts';
import type { Batch } from '../../../match/batch.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { ANY_IDS, ComputedReader } from '../../values/computed-reader.ts';
import type { Rows } from '../../values/rows.ts';
import type { SegmentKeys } from '../term-keys.ts';
import { TupleTable } from './tuple-table.ts';

/**
 * Gives a number for each combination of a document's keys. Where every part has few enough integers, these are its
 * digits. Otherwise combinations are numbered as they are met.
 */
export class TupleReader extends ComputedReader {
  private readonly table: TupleTable | undefined;
  /** How many integers each part spans. */
  private readonly radixes: readonly number[];

  constructor(
    private readonly parts: readonly SegmentKeys[],
    scope: SegmentScope,
  ) {
    const radixes = parts.map(({ reader: { min, max, isIntegral } }) => (isIntegral ? max - min + 1 : Infinity));
    const isEmpty = parts.some(({ reader }) => reader.min > reader.max);
    const product = isEmpty ? 0 : radixes.reduce((a, b) => a * b);
    const fits = Number.isSafeInteger(product);
    super(scope, fits ? { min: 0, max: product - 1, isIntegral: true } : ANY_IDS);
    this.radixes = radixes;
    this.table = fits ? undefined : new TupleTable(parts.length, scope);
  }

  override load(batch: Batch): void {
    const { parts } = this;
    for (const { reader } of parts) reader.load(batch);
    this.begin(batch.count);
    const isPlain = !this.table && parts.every(({ reader, accepts }) => !reader.starts && !accepts);
    // Room is made first, so that too many combinations are refused before they are gone through.
    this.values = withRoom(this.meter, this.values, isPlain ? batch.count : this.countCombinations(batch.count));
    if (isPlain) {
      this.combineSingles(batch.count);
    } else {
      for (; this.row < batch.count; this.endDocument()) if (this.combinationsOf(this.row) > 0) this.combine(0, 0);
    }
    this.end();
  }

  override check(rows: Rows): void {
    for (const { reader } of this.parts) reader.check(rows);
  }

  /** Writes the tuple that a value stands for, as a `TupleTable` holds it. */
  spellOut(value: number, cells: Float64Array, start: number): void {
    const { table, parts, radixes } = this;
    if (table) for (let i = 0; i < table.stride; i++) cells[start + i] = table.cells[table.stride * value + i];
    for (let i = parts.length - 1, rest = value; !table && i >= 0; i--) {
      const digit = rest % radixes[i];
      cells[start + 2 * i] = parts[i].reader.min + digit;
      rest = (rest - digit) / radixes[i];
    }
  }

  private countCombinations(docCount: number): number {
    let total = 0;
    for (let row = 0; row < docCount; row++) total += this.combinationsOf(row);
    return total;
  }

  private combinationsOf(row: number): number {
    let product = 1;
    for (const { reader } of this.parts) if (reader.starts) product *= reader.starts[row + 1] - reader.starts[row];
    return product;
  }

  private combineSingles(docCount: number): void {
    const { values: combined } = this;
    combined.fill(0, 0, docCount);
    for (const [i, { reader }] of this.parts.entries()) {
      const { values, min } = reader;
      const radix = this.radixes[i];
      for (let row = 0; row < docCount; row++) combined[row] = combined[row] * radix + (values[row] - min);
    }
    this.row = this.count = docCount;
  }

  private combine(part: number, digits: number): void {
    const { table, row, parts } = this;
    if (part === parts.length) return this.add(table ? table.intern() : digits);
    const { reader, isExact, accepts } = parts[part];
    const { values, residuals, starts } = reader;
    for (let at = starts ? starts[row] : row, end = starts ? starts[row + 1] : row + 1; at < end; at++) {
      const residual = isExact && residuals ? residuals[at] : 0;
      if (accepts && !accepts(values[at], residual)) continue;
      if (table) {
        table.probe[2 * part] = values[at];
        table.probe[2 * part + 1] = residual;
      }
      this.combine(part + 1, table ? 0 : digits * this.radixes[part] + (values[at] - reader.min));
    }
  }
}
