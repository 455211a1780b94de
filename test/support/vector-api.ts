import { expect } from 'vitest';
import { plainDistance } from '../../src/index/mapping/fields/vector/values.ts';
import { bulkOf } from './client.ts';

/** Vector calls to a running server, on top of `clientOf`. */
export function vectorClient(server) {
  const search = async (index, body) => (await server.ok(`POST /${index}/_search`, body)).hits.hits;
  return {
    search,
    /** Each hit's id and score. */
    scores: async (index, body) => (await search(index, body)).map(({ _id, _score }) => [_id, _score]),

    async create(index, properties, docs, settings = {}) {
      await server.ok(`PUT /${index}`, { settings, mappings: { properties } });
      if (docs.length > 0)
        await server.ok(
          `POST /${index}/_bulk?refresh=true`,
          bulkOf(docs.length, (id) => docs[id]),
        );
    },

    async refuses(route, body, reason, status = 400) {
      const reply = await server.send(route, body);
      expect([reply.status, reply.text]).toEqual([status, expect.stringContaining(reason)]);
    },

    /** The share of the true ten nearest that the `vector` query finds in the field `v`. Missing vectors are not allowed. */
    async recall(index, metric, vectors, queries, options = {}) {
      let found = 0;
      for (const query of queries) {
        const distances = Float64Array.from(vectors, (each) => (each ? plainDistance(metric, query, each) : Infinity));
        const tenth = distances.toSorted()[9];
        const hits = await search(index, {
          _source: false,
          query: { vector: { v: { vector: [...query], ...options } } },
        });
        expect(hits.filter(({ _id }) => vectors[_id])).toHaveLength(10);
        found += hits.filter(({ _id }) => distances[_id] <= tenth + 1e-6 * Math.abs(tenth)).length;
      }
      return found / (10 * queries.length);
    },
  };
}

export const near = (...pairs) => pairs.map(([id, score]) => [String(id), expect.closeTo(score, 5)]);
