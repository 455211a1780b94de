import { describe, expect, it } from 'vitest';
import { schemaOf } from '../../../test/support/index-fixture.ts';
import { mutated } from '../../../test/support/mutate.ts';
import { Random } from '../../../test/support/random.ts';
import { rangeOf } from '../../common/bytes.ts';
import { ApiError } from '../../common/errors.ts';
import { DocumentParser } from './document-parser.ts';
import { DISCARD } from './parser-sink.ts';

const KEYWORD = { type: 'keyword' };

function valuesOf(parser, bytes) {
  const values = [];
  const addKeyword = (field, term, start, end) => values.push(`${field}=${term.toString('utf8', start, end)}`);
  parser.parse(rangeOf(bytes), rangeOf('id'), { ...DISCARD, addKeyword }, (_, scanner) => scanner.skipValue());
  return values;
}

function plainValuesOf(value, path) {
  if (Array.isArray(value)) return value.flatMap((element) => plainValuesOf(element, path));
  if (typeof value !== 'object') return [`${path}=${value}`];
  return Object.entries(value ?? {}).flatMap(([key, member]) => plainValuesOf(member, path ? `${path}.${key}` : key));
}

describe('the document parser', () => {
  it('finds the mapped values whatever order their keys came in before', () => {
    const random = new Random('key orders');
    const parser = new DocumentParser(
      schemaOf({ a: KEYWORD, 'b"': KEYWORD, o: { properties: { a: KEYWORD, b: KEYWORD } } }),
    );
    const some = (make) => (random.chance(0.6) ? make() : random.list(0, 2, () => some(make)));
    const scalar = () => random.pick(['x', 'é\n', '', 12, true, null]);
    const object = (keys) =>
      Object.fromEntries(
        random
          .list(0, 5, () => random.pick(keys))
          .map((key) => [key, some(key === 'o' ? () => object(['a', 'b', 'unmapped']) : scalar)]),
      );
    for (let run = 0; run < 2000; run++) {
      const doc = object(['a', 'b"', 'o', 'o.a', 'unmapped']);
      expect(valuesOf(parser, JSON.stringify(doc))).toEqual(
        plainValuesOf(doc).filter((line) => !line.includes('unmapped')),
      );
    }
    expect(() => valuesOf(parser, '{"a":1,"o":{"a":1},"a":2}')).toThrow("Duplicate field 'a'");
  });

  it('refuses a damaged document with a 400, or leaves valid JSON to be stored', () => {
    const random = new Random('damaged documents');
    const types = ['text', 'keyword', 'long', 'byte', 'float', 'boolean', 'date'];
    const parser = new DocumentParser(schemaOf(Object.fromEntries(types.map((type) => [type, { type }]))));
    const values = {
      text: '"a é"',
      keyword: '["k",1.0]',
      long: '[9223372036854775807,"-0.99999999999999999999"]',
      byte: '"1e2"',
      float: '3.4e38',
      boolean: '"true"',
      date: '["2020-02-29T23:59:59.9+01:00",1000]',
    };
    let accepted = 0;
    for (let run = 0; run < 5000; run++) {
      const type = random.pick(types);
      const bytes = mutated(random, Buffer.from(`{"${type}":${values[type]}}`));
      try {
        valuesOf(parser, bytes);
      } catch (error) {
        expect(error instanceof ApiError && error.status, bytes.toString()).toBe(400);
        continue;
      }
      expect(JSON.parse(bytes.toString())).toBeTypeOf('object');
      accepted++;
    }
    expect(accepted).toBeGreaterThan(300);
  });
});
