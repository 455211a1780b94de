import { NODE_BATCH } from '../../codec/vector-kernels.ts';
import type { Meter } from '../../runtime/memory.ts';
import { ColumnCursor } from '../../segment/column.ts';
import type { Segment } from '../../segment/segment.ts';
import { scanShape, type SearchShape } from '../graph/kernel-search.ts';
import { normalize, storedSize, type VectorSpace } from '../mapping/fields/vector/values.ts';
import { PagedSearch } from './paged-search.ts';
import { nanosToMeasure } from './strategy.ts';

/** The exact distances of any documents from one query. The space's metric need not be that of its field. */
export class Measure {
  private readonly shape: SearchShape;
  private readonly vector: Float32Array;
  private cursor: ColumnCursor | undefined;

  constructor(
    readonly space: VectorSpace,
    vector: Float32Array,
    private readonly meter: Meter,
  ) {
    this.vector = space.metric === 'cosine' ? normalize(vector.slice()) : vector;
    this.shape = scanShape(space.metric, vector.length, 0);
  }

  get nanosPerDoc(): number {
    return nanosToMeasure(storedSize(this.space), false);
  }

  /**
   * Sets `distances[i]` for `docs[i]`, which ascend within a window, and NaN for one without a vector.
   * A zero vector is at right angles to all. It is part of a repeatable step.
   */
  measure(segment: Segment, docs: Int32Array, docCount: number, distances: Float64Array): void {
    const { name, element, metric } = this.space;
    const { vectors, column } = segment.fields.get(name) ?? {};
    const isDense = column?.docCount === segment.docCount;
    if (!isDense) distances.fill(NaN, 0, docCount);
    if (!vectors || !column) return;
    // Where every document has a vector, its ordinal is its number.
    const { values, rows, count } = isDense
      ? { values: docs, rows: undefined, count: docCount }
      : (this.cursor ??= new ColumnCursor(this.meter)).read(column, docs, docCount);
    const search = new PagedSearch(vectors, undefined, this.shape);
    const { kernels, view } = search.memory;
    search.setQuery(this.vector);
    search.aimAtVectors(metric === 'hamming' ? 'bit' : element);
    for (let first = 0; first < count; first += NODE_BATCH) {
      const length = Math.min(NODE_BATCH, count - first);
      for (let i = 0; i < length; i++) search.setNode(i, values[first + i]);
      let results: number;
      while (!(results = kernels.measureNodes(search.address, search.nodes, length))) search.loadMissedPages();
      for (let i = 0; i < length; i++)
        distances[rows ? rows[first + i] : first + i] = view.getFloat32(results + 4 * i, true) || 0;
    }
  }
}
