import { buildGraph } from '../../src/index/graph/graphs.ts';
import { plainDistance } from '../../src/index/mapping/fields/vector/values.ts';
import { Job, runNow } from '../../src/runtime/job.ts';
import { newFileStem } from '../../src/store/paged-file-writer.ts';
import { buildIndex, folder, openSegment, searchIn } from './index-fixture.ts';

// Indices with one vector field, `v`, and a number field, `n`, that holds each document's id.

export function base64Of(vector: Float32Array): string {
  return Buffer.from(vector.buffer, vector.byteOffset, vector.byteLength).toString('base64');
}

/** Each segment is an array of vectors, with undefined for a document that has none. No segment has a graph yet. */
export function vectorIndex(segments, mapping = {}, { settings = {}, isDeleted = (_id) => false } = {}) {
  const dimension = segments.flat().find(Boolean).length;
  let n = 0;
  return buildIndex({
    properties: {
      v: { type: 'vector', dimension, indexing: true, neighbors: 20, efc: 60, ...mapping },
      n: { type: 'integer' },
    },
    settings: { 'index.vector': true, ...settings },
    segments: segments.map((vectors) => vectors.map((vector) => ({ n: n++, v: vector ? base64Of(vector) : null }))),
    isDeleted,
  });
}

export function withGraph(segment, field, { seed = undefined, job = new Job() } = {}) {
  const file = runNow(buildGraph(folder, segment, field, `${newFileStem()}.graph`, job, seed));
  return openSegment({ ...segment.entry, graphs: [{ field: field.name, file }] });
}

export function withGraphs(index) {
  return { ...index, segments: index.segments.map((segment) => withGraph(segment, index.schema.field('v'))) };
}

export async function nearest(index, vector, options = {}, job = new Job()) {
  const query = { vector: { v: { vector: [...vector], topk: 10, ...options } } };
  const { hits } = await searchIn(index, { query, size: query.vector.v.topk, _source: false }, { job });
  return hits.hits.map((hit) => ({ id: Number(hit._id), score: hit._score }));
}

/** The share of the hits that are as near as the tenth nearest of the vectors, by brute force. */
export async function recallOf(index, vectors, queries, options = {}) {
  const { metric } = index.schema.field('v');
  let found = 0;
  for (const query of queries) {
    const distances = Float64Array.from(vectors, (vector) =>
      vector ? plainDistance(metric, query, vector) : Infinity,
    );
    const tenth = distances.toSorted()[9];
    const hits = await nearest(index, query, options);
    // Floats cannot tell closer distances apart.
    found += hits.filter(({ id }) => distances[id] <= tenth + 3e-7 * Math.abs(tenth)).length;
  }
  return found / (10 * queries.length);
}
