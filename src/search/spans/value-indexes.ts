import { allocate, type Meter } from '../../runtime/memory.ts';
import type { Column } from '../../segment/column.ts';
import { WINDOW_SHIFT, WINDOW_SIZE } from '../../segment/format.ts';

/** Finds where documents' values lie in a column, so that a span of documents becomes a span of values. */
export class ValueIndexes {
  private window = -1;
  private starts: Int32Array | undefined;

  constructor(
    private readonly column: Column,
    private readonly meter: Meter,
  ) {}

  /** How many values the documents before this one have. It may use the arena's decoded block. */
  before(doc: number): number {
    const { column } = this;
    const { counts } = column;
    if (!counts) return doc;
    const window = doc >> WINDOW_SHIFT;
    const slot = doc & (WINDOW_SIZE - 1);
    if (slot === 0) return column.windowStart(window);
    const starts = (this.starts ??= allocate(this.meter, Int32Array, WINDOW_SIZE + 1));
    if (window !== this.window) {
      const first = column.windowStart(window);
      const decoded = counts.decode(window);
      starts[0] = first;
      for (let i = 0; i < WINDOW_SIZE; i++) starts[i + 1] = starts[i] + decoded[i];
      this.window = window;
    }
    return starts[slot];
  }
}
