import { describe, expect, it } from 'vitest';
import { mutated, smallObject } from '../../test/support/mutate.ts';
import { Random } from '../../test/support/random.ts';
import { textOfRange } from '../common/bytes.ts';
import { ApiError } from '../common/errors.ts';
import { BulkParser } from './bulk.ts';
import { OPERATION_KINDS } from './write-operation.ts';

function parse(body) {
  const parser = new BulkParser(body, { index: 'default', routing: undefined, source: undefined });
  const operations = [];
  for (let operation; (operation = parser.next());) {
    const { kind, index, id, routing, source, update } = operation;
    const document = source ?? update?.doc;
    operations.push({ kind, index, id: id && textOfRange(id), routing, document: document && textOfRange(document) });
  }
  return operations;
}

/** Splits lines and hands them to JSON.parse. */
function plainParse(body) {
  const lines = body.toString().split(/\r?\n/);
  const operations = [];
  while (lines.length > 0) {
    const line = lines.shift();
    if (line.trim() === '') continue;
    const [[kind, { _index, _id, routing }]] = Object.entries(JSON.parse(line));
    const document = kind === 'delete' ? undefined : lines.shift();
    operations.push({
      kind,
      index: String(_index ?? 'default'),
      id: _id?.toString(),
      routing: routing || undefined,
      document: kind === 'update' ? expect.toSatisfy((text) => document.includes(text)) : document,
    });
  }
  return operations;
}

function randomBody(random) {
  const lines = random.list(1, 4, () => {
    const kind = random.pick(OPERATION_KINDS);
    const _id = kind === 'index' && random.chance(0.3) ? undefined : random.pick(['1', 'é"\\', 7]);
    const action = { _index: random.sometimes(0.7, ['a', 'ab', 'b"']), _id, routing: random.sometimes(0.2, ['r']) };
    const doc = smallObject(random, 1);
    return kind === 'delete' ? [{ [kind]: action }] : [{ [kind]: action }, kind === 'update' ? { doc } : doc];
  });
  return Buffer.from(
    lines.flatMap((pair) => pair.map((line) => JSON.stringify(line) + random.pick(['\n', '\r\n']))).join(''),
  );
}

describe('the bulk parser', () => {
  it('finds the operations that a plain parser finds', () => {
    const random = new Random('bulk');
    for (let run = 0; run < 500; run++) {
      const body = randomBody(random);
      expect(parse(body)).toEqual(plainParse(body));
    }
  });

  it('reads a damaged body as the plain parser does, or refuses it with a 400', () => {
    const random = new Random('damaged bulk');
    let accepted = 0;
    for (let run = 0; run < 5000; run++) {
      const body = mutated(random, randomBody(random));
      let operations;
      try {
        operations = parse(body);
      } catch (error) {
        expect(error instanceof ApiError && error.status, body.toString()).toBe(400);
        continue;
      }
      accepted++;
      expect(operations, body.toString()).toEqual(plainParse(body));
    }
    expect(accepted).toBeGreaterThan(500);
  });

  it('names the line of a malformed action', () => {
    expect(() => parse(Buffer.from('{"index":{}}\n{}\n\n{"index":{?}}\n{}\n'))).toThrow('line: 4');
  });
});
