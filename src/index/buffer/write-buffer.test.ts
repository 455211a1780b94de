import { expect, it } from 'vitest';
import { folder, openSegment, schemaOf } from '../../../test/support/index-fixture.ts';
import { Random } from '../../../test/support/random.ts';
import { rangeOf } from '../../common/bytes.ts';
import { Job, runNow } from '../../runtime/job.ts';
import { writeSegment } from '../../segment/write-segment.ts';
import { DocumentParser } from '../mapping/document-parser.ts';
import { readSource } from '../stored-document.ts';
import { DocStatus, WriteBuffer } from './write-buffer.ts';

it('finds the latest document of each id, and flushes nothing of those that were refused', () => {
  const random = new Random('write buffer');
  const properties = { t: { type: 'text' }, v: { type: 'vector', dimension: 2 }, n: { type: 'long' } };
  const parser = new DocumentParser(schemaOf(properties, { 'index.vector': true }));
  const buffer = new WriteBuffer();
  const latest = new Map();
  const accepted = [];
  for (let seqNo = 0; seqNo < 400; seqNo++) {
    const name = `id${random.int(0, 60)}`;
    const id = rangeOf(name);
    const isRefused = random.chance(0.3);
    const source = JSON.stringify({ t: isRefused ? 'bad' : 'good', v: [seqNo, 0.5], n: isRefused ? 'x' : seqNo });
    const document = rangeOf(source);
    const parse = () => parser.parse(document, id, buffer, () => undefined);
    buffer.begin(document);
    if (isRefused) {
      expect(parse).toThrow('failed to parse field [n]');
      continue;
    }
    parse();
    if (latest.has(name)) buffer.setStatus(buffer.find(id), DocStatus.Deleted);
    const state = { version: 2n ** 60n + BigInt(seqNo), seqNo, routing: random.sometimes(0.3, ['r', 'é']) };
    buffer.accept(id, state.routing, state);
    latest.set(name, { ...state, source });
    accepted.push(source);
  }
  for (const [name, expected] of latest) {
    const found = buffer.read(buffer.find(rangeOf(name)));
    expect({ ...found, source: found.source.toString() }).toEqual(expected);
  }
  const segment = openSegment(runNow(writeSegment(folder, [buffer], buffer.flushOrder(), new Job())));
  expect(Array.from({ length: segment.docCount }, (_, doc) => readSource(segment, doc).toString())).toEqual(accepted);
  expect(segment.terms('t').info).toMatchObject({ termCount: 1, docCount: accepted.length });
});
