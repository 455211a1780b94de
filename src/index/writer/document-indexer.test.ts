import { describe, expect, it } from 'vitest';
import { folder, openSegment, searchIn } from '../../../test/support/index-fixture.ts';
import { rangeOf } from '../../common/bytes.ts';
import { parseJson } from '../../json/parse.ts';
import { Job, runNow } from '../../runtime/job.ts';
import { writeSegment } from '../../segment/write-segment.ts';
import { WriteBuffer } from '../buffer/write-buffer.ts';
import { parseMapping } from '../mapping/parse-mapping.ts';
import { Schema } from '../mapping/schema.ts';
import { schemaOf, withSchema } from '../stored-schema.ts';
import { DocumentIndexer } from './document-indexer.ts';

/** Indexes the documents, and searches them through the mapping as it is stored. */
function indexOf(mappings, docs, settings = {}) {
  const indexer = new DocumentIndexer(new Schema(parseMapping(parseJson(JSON.stringify(mappings))), settings));
  const buffer = new WriteBuffer();
  for (const [seqNo, doc] of docs.entries()) {
    indexer.parse(rangeOf(JSON.stringify(doc)), rangeOf(String(seqNo)), buffer);
    buffer.accept(rangeOf(String(seqNo)), undefined, { version: 1, seqNo });
  }
  const stored = withSchema({ name: 'test', uuid: 'uuid' }, indexer.schema);
  const segment = openSegment(runNow(writeSegment(folder, [buffer], buffer.flushOrder(), new Job())));
  const index = { ...stored, schema: schemaOf(stored), segments: [segment] };
  const hits = async (body) => (await searchIn(index, body)).hits.hits;
  const ids = async (query) => (await hits({ query, sort: '_doc' })).map((hit) => Number(hit._id));
  return { mapping: JSON.parse(stored.mapping), hits, ids };
}

const KEYWORD = { type: 'keyword' };

describe('dynamic templates', () => {
  it('map a field by the first that matches, and are stored', () => {
    const templates = [
      { ids: { match: '*_id', unmatch: 'old_*', mapping: KEYWORD } },
      { closed: { match: 'raw', match_mapping_type: 'object', mapping: { enabled: false } } },
      { rest: { path_match: 'o.*', mapping: { type: '{dynamic_type}', meta: { of: '{name}' } } } },
    ];
    const doc = { old_id: 1, o: { a_id: 1, '$&': 1.5, raw: { a: 1 } } };
    expect(indexOf({ dynamic_templates: templates }, [doc]).mapping).toEqual({
      dynamic_templates: templates,
      properties: {
        old_id: { type: 'long' },
        o: {
          properties: {
            a_id: KEYWORD,
            '$&': { type: 'float', meta: { of: '$&' } },
            raw: { type: 'object', enabled: false },
          },
        },
      },
    });
  });

  it('match whole names by regular expressions', () => {
    const mappings = { dynamic_templates: [{ t: { match: 'a+', match_pattern: 'regex', mapping: KEYWORD } }] };
    expect(indexOf(mappings, [{ aa: 1, ab: 1 }]).mapping.properties).toEqual({ aa: KEYWORD, ab: { type: 'long' } });
  });
});

it('detects dates by dynamic_date_formats alone', () => {
  const { mapping } = indexOf({ dynamic_date_formats: ['MM/dd/yyyy'] }, [{ a: '02/29/2020', b: '2020-02-29' }]);
  expect(mapping.properties).toMatchObject({ a: { type: 'date', format: 'MM/dd/yyyy' }, b: { type: 'text' } });
});

describe('copy_to', () => {
  it('copies once, also between fields that the document brings, and leaves the source alone', async () => {
    const template = { match_mapping_type: 'string', mapping: { ...KEYWORD, copy_to: 'copies.{name}_2' } };
    const docs = [{ a: ['x', 'y'] }, { b: 'y' }];
    const { mapping, hits, ids } = indexOf({ dynamic_templates: [{ template }] }, docs);
    expect(Object.keys(mapping.properties.copies.properties)).toEqual(['a_2', 'b_2']);
    expect(await ids({ term: { 'copies.a_2': 'y' } })).toEqual([0]);
    expect((await hits({})).map((hit) => hit._source)).toEqual(docs);
  });

  it('cannot fill a vector, whose values are taken out of the source', () => {
    const properties = { a: { ...KEYWORD, copy_to: 'v' }, v: { type: 'vector', dimension: 1 } };
    expect(() => indexOf({ properties }, [], { 'index.vector': 'true' })).toThrow('Cannot copy to field [v]');
  });
});

it('leaves malformed values out, and names their fields in _ignored', async () => {
  const properties = { n: { type: 'byte', ignore_malformed: true }, t: { type: 'date', ignore_malformed: true } };
  const { ids } = indexOf({ properties }, [{ n: 1 }, { n: [300, 2] }, { n: 'x', t: 'soon' }, { n: { a: 1 } }]);
  expect(await ids({ exists: { field: 'n' } })).toEqual([0, 1]);
  expect(await ids({ term: { _ignored: 'n' } })).toEqual([1, 2]);
  expect(await ids({ term: { _ignored: 't' } })).toEqual([2]);
});

it('rounds the values and the bounds of a scaled_float', async () => {
  const properties = { a: { type: 'scaled_float', scaling_factor: 100 } };
  const { hits, ids } = indexOf({ properties }, [{ a: 0.349 }, { a: -0.004 }, { a: '2' }]);
  expect((await hits({ sort: 'a' })).map((hit) => hit.sort[0])).toEqual([0, 0.35000000000000003, 2]);
  expect(await ids({ term: { a: 0.352 } })).toEqual([0]);
  expect(await ids({ range: { a: { gt: 0.346 } } })).toEqual([2]);
});

it('rounds the values and the terms of a half_float, but not its bounds', async () => {
  const { hits, ids } = indexOf({ properties: { a: { type: 'half_float' } } }, [
    { a: 0.1 },
    { a: [2049] },
    { a: 2051 },
  ]);
  expect((await hits({ sort: 'a' })).map((hit) => hit.sort[0])).toEqual([0.099975586, 2048, 2052]);
  expect(await ids({ terms: { a: [0.1] } })).toEqual([0]);
  expect(await ids({ range: { a: { gte: 0.1 } } })).toEqual([1, 2]);
});

it('scores text without norms as if it were one word long', async () => {
  const { hits } = indexOf({ properties: { a: { type: 'text', norms: false } } }, [{ a: 'x' }, { a: 'x y z' }]);
  const expected = expect.closeTo((Math.log(1.2) * 2.2) / (1 + 1.2 * (0.25 + 0.75 / 2)), 6);
  expect((await hits({ query: { match: { a: 'x' } } })).map((hit) => hit._score)).toEqual([expected, expected]);
});
