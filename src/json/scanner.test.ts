import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mutated } from '../../test/support/mutate.ts';
import { Random } from '../../test/support/random.ts';
import { ApiError } from '../common/errors.ts';
import { parseJson } from './parse.ts';
import { JsonScanner, MAX_JSON_DEPTH, Token } from './scanner.ts';
import { stringifyJson } from './stringify.ts';

const texts = fc.sample(fc.json({ maxDepth: 4, stringUnit: 'binary' }), { seed: 1, numRuns: 600 });

const rounded = (value) => JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? Number(each) : each));

function scanNumber(text) {
  const scanner = new JsonScanner().reset(Buffer.from(text));
  scanner.readScalar(Token.Number);
  return scanner;
}

describe('parsing JSON', () => {
  it('reads what JSON.parse reads, and writes it back', () => {
    for (const text of texts) {
      const expected = JSON.parse(text);
      expect(rounded(parseJson(JSON.stringify(expected, null, '\t')))).toBe(rounded(expected));
      expect(rounded(JSON.parse(stringifyJson(parseJson(text))))).toBe(rounded(expected));
    }
  });

  it('accepts damaged text only if JSON.parse does, and otherwise throws an ApiError', () => {
    const random = new Random('damaged json');
    const outcomes = { accepted: 0, refused: 0 };
    for (let run = 0; run < 6000; run++) {
      const bytes = mutated(random, Buffer.from(random.pick(texts)));
      let ours, theirs;
      try {
        ours = rounded(parseJson(bytes));
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        if (error.message.startsWith('Duplicate field')) continue;
      }
      try {
        theirs = rounded(JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes)));
      } catch {
        theirs = undefined;
      }
      expect(ours, bytes.toString()).toBe(theirs);
      outcomes[ours === undefined ? 'refused' : 'accepted']++;
    }
    expect(Math.min(outcomes.accepted, outcomes.refused)).toBeGreaterThan(500);
  });

  it('reads arrays of numbers as JSON.parse does, however they are spelt or spoilt', () => {
    const random = new Random('decimals');
    const digits = (most) => random.list(1, most, () => random.int(0, 9)).join('');
    const decimal = () =>
      `${random.pick(['', '-'])}${random.pick([0, 0, random.int(1, 999)])}.${digits(random.pick([9, 25]))}`;
    const odd = ['-0.0', '7', '1.5e3', 'null', '[0.5,1.5]', '01.5', '1.', '.5', '-', '- 1.0', '1.5.5', ''];
    const outcome = (parse, text) => {
      try {
        return parse(text);
      } catch (error) {
        if (error instanceof ApiError || error instanceof SyntaxError) return 'refused';
        throw error;
      }
    };
    for (let round = 0; round < 2000; round++) {
      const values = random.list(1, 12, () => (random.chance(0.1) ? random.pick(odd) : decimal()));
      const whole = `[${values.join(random.pick([',', ', ', ' ,\n ']))}]`;
      const text = random.chance(0.1) ? whole.slice(0, random.int(1, whole.length)) : whole;
      expect(outcome(parseJson, text), text).toEqual(outcome(JSON.parse, text));
    }
  });

  it('reads nothing past the end of its range', () => {
    const bytes = Buffer.from('{"a":[1.5e+3,true,"\\u00e9\\n",null]/**/}');
    for (let end = 0; end < bytes.length; end++)
      expect(() => new JsonScanner().reset(Buffer.from(bytes), 0, end).skipValue()).toThrow(ApiError);
  });

  it('rounds doubles and floats correctly, also halfway between two floats', () => {
    const random = new Random('numbers');
    const digits = (most) => random.list(1, most, () => random.int(0, 9)).join('');
    const spellings = [
      '-0',
      '-0.0',
      '1e400',
      '1e-400',
      '0e999999999999',
      '9007199254740993',
      `1${'0'.repeat(400)}e-400`,
    ];
    for (let run = 0; run < 10_000; run++) {
      const exponent = random.pick(['', `e${random.int(-30, 30)}`, `E+${random.int(0, 320)}`]);
      spellings.push(`${random.pick(['', '-'])}${BigInt(digits(18))}${random.pick(['', `.${digits(20)}`])}${exponent}`);
      const bits = random.int(0x30000000, 0x50000000);
      const [below, above] = new Float32Array(Int32Array.of(bits, bits + 1).buffer);
      spellings.push(((below + above) / 2).toPrecision(random.int(8, 22)));
    }
    const isWrong = (text) =>
      !Object.is(scanNumber(text).double(), Number(text)) ||
      !Object.is(scanNumber(text).float(), Math.fround(Number(text)));
    expect(spellings.filter(isWrong)).toEqual([]);
  });

  it('keeps 64-bit integers exact', () => {
    const longs = fc.sample(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), { seed: 2, numRuns: 500 });
    const text = `[${[...longs, 2n ** 53n - 1n, 2n ** 53n, 2n ** 53n + 1n, -(2n ** 53n) - 1n].join()}]`;
    expect(stringifyJson(parseJson(text))).toBe(text);
  });

  it.each(['/* a\n*/{"a":// "b"\n"/* c */"/**/}// d', '\ufeff{"a":"/* c */"}'])('leaves valid JSON of %j', (text) => {
    const bytes = Buffer.from(text);
    expect(parseJson(bytes)).toEqual({ a: '/* c */' });
    expect(JSON.parse(bytes.toString())).toEqual({ a: '/* c */' });
  });

  it('names the line and column of each error, in whatever order they are found', () => {
    const bytes = Buffer.from('[1,?]\n'.repeat(50));
    for (const line of new Random('lines').shuffled([...Array(50).keys(), 7, 7])) {
      const scanner = new JsonScanner().reset(bytes, 6 * line, 6 * line + 5);
      expect(() => scanner.skipValue()).toThrow(`[line: ${line + 1}, column: 4]`);
    }
  });

  it('limits depth, but not breadth', () => {
    const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
    expect(stringifyJson(parseJson(nested(MAX_JSON_DEPTH)))).toBe(nested(MAX_JSON_DEPTH));
    expect(() => parseJson(nested(MAX_JSON_DEPTH + 1))).toThrow('Nesting depth');
    expect(parseJson(`[${'{},[1],'.repeat(1000)}0]`)).toHaveLength(2001);
  });

  it('treats every key as ordinary, and refuses one that is repeated', () => {
    const text = '{"__proto__":{"a":1},"constructor":null}';
    expect(stringifyJson(parseJson(text))).toBe(text);
    expect(() => parseJson('{"a":null,"\\u0061":1}')).toThrow("Duplicate field 'a'");
  });
});
