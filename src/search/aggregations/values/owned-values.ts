import { withRoom, type Meter } from '../../../runtime/memory.ts';
import { NO_DOUBLES, NO_INTS } from './no-values.ts';
import { Rows } from './rows.ts';
import type { ValueReader } from './value-reader.ts';

export type KeyFilter = (key: number, residual: number) => boolean;

/** Rows joined with their documents' values: one row for each value. */
export class OwnedValues extends Rows {
  values: Float64Array = NO_DOUBLES;
  residuals: Float64Array | undefined = undefined;
  private valueBuffer = NO_DOUBLES;
  private residualBuffer = NO_DOUBLES;
  private positionBuffer = NO_INTS;
  private ownerBuffer = NO_INTS;

  /** With `areKeys`, a value that a document has twice is taken once, and only if `accepts` lets it through. */
  constructor(
    private readonly meter: Meter,
    private readonly areKeys: boolean,
    private readonly accepts?: KeyFilter,
  ) {
    super();
  }

  /** `values` and `residuals` are the reader's, or stand for them one for one. */
  join(rows: Rows, reader: ValueReader, values: Float64Array, residuals: Float64Array | undefined): this {
    reader.check(rows);
    this.owner = rows.owner;
    this.ownerCount = rows.ownerCount;
    if (reader.starts || rows.positions || this.accepts) {
      this.makeRoom(rows, reader, residuals !== undefined);
      this.copy(rows, reader.starts, values, residuals);
    } else {
      this.count = rows.count;
      this.positions = undefined;
      this.owners = rows.owners;
      this.values = values;
      this.residuals = residuals;
    }
    return this;
  }

  private makeRoom(rows: Rows, reader: ValueReader, hasResiduals: boolean): void {
    const { meter } = this;
    const room = rows.positions ? rows.count * reader.mostPerDoc : reader.count;
    this.values = this.valueBuffer = withRoom(meter, this.valueBuffer, room);
    this.positions = this.positionBuffer = withRoom(meter, this.positionBuffer, room);
    this.owners = rows.owners && (this.ownerBuffer = withRoom(meter, this.ownerBuffer, room));
    this.residuals = hasResiduals ? (this.residualBuffer = withRoom(meter, this.residualBuffer, room)) : undefined;
  }

  private copy(rows: Rows, starts: Int32Array | undefined, values: Float64Array, residuals?: Float64Array): void {
    const { areKeys, accepts, valueBuffer, residualBuffer, positionBuffer, ownerBuffer } = this;
    const { positions, owners } = rows;
    let count = 0;
    for (let row = 0; row < rows.count; row++) {
      const position = positions ? positions[row] : row;
      const start = starts ? starts[position] : position;
      const end = starts ? starts[position + 1] : position + 1;
      for (let at = start; at < end; at++) {
        const isRepeat =
          areKeys && at > start && Object.is(values[at], values[at - 1]) && residuals?.[at] === residuals?.[at - 1];
        if (isRepeat || (accepts && !accepts(values[at], residuals ? residuals[at] : 0))) continue;
        if (residuals) residualBuffer[count] = residuals[at];
        if (owners) ownerBuffer[count] = owners[row];
        valueBuffer[count] = values[at];
        positionBuffer[count++] = position;
      }
    }
    this.count = count;
  }
}
