import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Job, Task } from '../../runtime/job.ts';
import { DocOrder } from '../../segment/doc-order.ts';
import type { SegmentEntry } from '../../segment/format.ts';
import { segmentAsInput } from '../../segment/segment-input.ts';
import type { Segment } from '../../segment/segment.ts';
import { mergeSorted } from '../../segment/sorted-order.ts';
import { writeSegment } from '../../segment/write-segment.ts';
import type { PageCache } from '../../store/page-cache.ts';
import { numberedFileName } from '../../store/paged-file-writer.ts';
import { buildGraph, fieldsNeedingGraphs } from '../graph/graphs.ts';
import type { IndexMetadata } from '../manifest.ts';
import type { VectorField } from '../mapping/fields/vector/vector-field.ts';
import type { Schema } from '../mapping/schema.ts';
import { schemaOf } from '../stored-schema.ts';
import { withSegments } from './own-segments.ts';

/** Background work on some segments, as plain data. */
export interface MergeOrder {
  /** `graphs` builds those of `graphFields` for one segment. */
  readonly kind: 'merge' | 'graphs';
  readonly graphFields?: readonly string[];
  readonly folder: string;
  readonly metadata: IndexMetadata;
  readonly segments: readonly SegmentEntry[];
}

export interface MergeResult {
  /** Undefined if no document was left. */
  readonly entry: SegmentEntry | undefined;
  /** For each input, each document's number in the result, or -1. */
  readonly docMaps: readonly Int32Array[];
}

export function runMergeOrder(order: MergeOrder, cache: PageCache, job: Job): Task<MergeResult> {
  return withSegments(order, cache, (inputs, open) => carryOut(order, inputs, open, job));
}

function* carryOut(
  { kind, folder, metadata, graphFields = [] }: MergeOrder,
  inputs: readonly Segment[],
  open: (entry: SegmentEntry) => Segment,
  job: Job,
): Task<MergeResult> {
  const schema = schemaOf(metadata);
  const written: string[] = [];

  function* withGraph(segment: Segment, name: string, seed?: { segment: Segment; docMap: Int32Array }): Task<Segment> {
    const { entry } = segment;
    const fileName = numberedFileName(entry.file.name, entry.graphs.length + 1, 'graph');
    const file = yield* buildGraph(folder, segment, schema.field(name) as VectorField, fileName, job, seed);
    written.push(file.name);
    return open({ ...entry, graphs: [...entry.graphs, { field: name, file }] });
  }

  try {
    if (kind === 'graphs') {
      let [segment] = inputs;
      for (const name of graphFields) segment = yield* withGraph(segment, name);
      return { entry: segment.entry, docMaps: [] };
    }
    const { layout } = schema;
    const sources = inputs.map((input) => segmentAsInput(input, job));
    const deletions = inputs.map((input) => input.deletions);
    const order =
      layout.sortedBy.length > 0
        ? yield* mergeSorted(sources, deletions, layout.sortedBy, job)
        : DocOrder.concatenate(
            inputs.map(({ docCount }) => docCount),
            deletions,
            job,
          );
    if (order.docCount === 0) return { entry: undefined, docMaps: order.docMaps };
    let merged = open(yield* writeSegment(folder, sources, order, job, layout));
    written.push(merged.entry.file.name);
    // Inputs that have graphs are replaced only by a segment that has one too, so searches never get slower.
    for (const [name, input] of largestGraphs(merged.entry, inputs, schema)) {
      merged = yield* withGraph(merged, name, { segment: inputs[input], docMap: order.docMaps[input] });
    }
    return { entry: merged.entry, docMaps: order.docMaps };
  } catch (error) {
    for (const name of written) rmSync(join(folder, name), { force: true });
    throw error;
  }
}

/** For each field that needs a graph, the input that has the largest. */
function largestGraphs(
  merged: SegmentEntry,
  inputs: readonly Segment[],
  schema: Schema,
): [field: string, input: number][] {
  return fieldsNeedingGraphs(merged, schema).flatMap(({ name: field }) => {
    const sizes = inputs.map((input) => input.graph(field)?.ref.size ?? 0);
    const largest = Math.max(...sizes);
    return largest === 0 ? [] : [[field, sizes.indexOf(largest)]];
  });
}
