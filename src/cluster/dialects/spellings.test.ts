import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJson } from '../../json/parse.ts';
import { toRemoteDocument } from './documents.ts';
import { fieldOf } from './remote-fields.ts';
import { withSpellings } from './spellings.ts';

const floats = fc
  .float32Array({ minLength: 8, maxLength: 8, noNaN: true, noDefaultInfinity: true })
  .map((all) => Buffer.from(all.buffer));
const bytes = fc.uint8Array({ minLength: 8, maxLength: 8 }).map((all) => Buffer.from(all));
const base64 = (given) => given.toString('base64');
const vector = (more) => ({ type: 'vector', indexing: true, dimension: 8, ...more });
const BITS = vector({ dimension: 64, dim_type: 'binary', metric: 'hamming' });
const LABELLED = vector({ algorithm: 'PV_GRAPH', sub_fields: ['a'] });

test.each([
  ['floats in base64', vector(), floats.map(base64)],
  [
    'big-endian floats',
    { type: 'dense_vector', dims: 8, similarity: 'l2_norm' },
    floats.map((each) => base64(each.swap32())),
  ],
  [
    'bytes in hex',
    { type: 'dense_vector', dims: 8, element_type: 'byte', similarity: 'l2_norm' },
    bytes.map((each) => each.toString('hex')),
  ],
  ['bits in base64', BITS, bytes.map(base64)],
  ['bits as bytes', BITS, bytes.map((each) => [...each])],
  ['bits one by one', BITS, fc.array(fc.constantFrom(0, 1), { minLength: 64, maxLength: 64 })],
  ['a vector without its labels', LABELLED, bytes.map((each) => [...each])],
  ['a vector with its labels', LABELLED, floats.map((each) => ({ data: base64(each), a: 'x' }))],
])('%s come back as they were written, however the reply is cut', async (_, mapping, values) => {
  const field = fieldOf('v', parseJson(JSON.stringify(mapping)), { 'index.vector': 'true' });
  const fields = new Map([['v', { field, remoteName: field.labels ? 'v.data' : 'v' }]]);
  const comesBack = async (all, text, size) => {
    const documents = all.map((v) => JSON.stringify({ text, v }));
    const remote = documents.map((document) => String(toRemoteDocument(Buffer.from(document), fields)));
    for (const { v } of remote.map((each) => JSON.parse(each))) expect(v.data ?? v).toHaveLength(8);
    const reply = Buffer.from(remote.join());
    const chunks = Array.from({ length: Math.ceil(reply.length / size) }, (_, i) =>
      reply.subarray(i * size, (i + 1) * size),
    );
    expect(String(withSpellings({ body: reply }).body)).toBe(documents.join());
    expect(String(Buffer.concat(await withSpellings({ body: Readable.from(chunks) }).body.toArray()))).toBe(
      documents.join(),
    );
  };
  await fc.assert(
    fc.asyncProperty(fc.array(values, { maxLength: 3 }), fc.string(), fc.integer({ min: 1, max: 200 }), comesBack),
    { seed: 1 },
  );
});
