import { describe, expect, test } from 'vitest';
import { bufferOf, buildIndex, schemaOf } from '../../../../../test/support/index-fixture.ts';
import { Random } from '../../../../../test/support/random.ts';
import { base64Of } from '../../../../../test/support/vector-fixture.ts';
import { gaussian } from '../../../../../test/support/vector-shapes.ts';
import { stringifyJson } from '../../../../json/stringify.ts';
import { readSource } from '../../../stored-document.ts';
import { renderMapping } from '../../tree.ts';
import { readSpelling, writeSpelling } from './digits.ts';
import { restoreSource } from './source.ts';

const SETTINGS = { 'index.vector': true };
const schemaWith = (options) => schemaOf({ v: { type: 'vector', ...options } }, SETTINGS);

function storedOf(dimension, text) {
  let stored;
  const buffer = bufferOf(schemaWith({ dimension }), [text]);
  buffer.copySources({ add: (bytes, start, end) => (stored = bytes.subarray(start, end)) }, 0, 1);
  expect(buffer.read(0).source.toString()).toBe(text);
  return stored;
}

function shortestFloat(value) {
  for (let digits = 1; ; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return String(rounded);
  }
}

describe('the mapping', () => {
  test('keeps what the user wrote', () => {
    const options = { dimension: 2, indexing: true, algorithm: 'GRAPH', metric: 'euclidean', neighbors: 64 };
    const shown = JSON.parse(stringifyJson(renderMapping(schemaWith(options).mapping)));
    expect(shown.properties.v).toEqual({ type: 'vector', ...options });
  });

  test.each([
    [{ dimension: undefined }, 'needs a [dimension]'],
    [{ dimension: 4097 }, '[dimension] must be from 1 to 4096'],
    [{ algorithm: 'GRAPH_PQ', indexing: true, fragment_num: 3 }, 'cannot split [2] dimensions into [3] fragments'],
    [{ algorithm: 'TREE' }, 'Unknown value [TREE]'],
    [{ metric: 'hamming' }, 'must have binary vectors'],
    [{ dim_type: 'binary', metric: 'cosine' }, 'must have binary vectors'],
    [{ dim_type: 'binary', algorithm: 'GRAPH_SQ8', indexing: true }, 'cannot be quantized'],
    [{ lazy_indexing: true }, 'needs [indexing: true]'],
    [{ dict_name: 'a' }, 'takes a [dict_name] only with'],
    [{ algorithm: 'IVF_GRAPH', indexing: true }, 'needs a [dict_name]'],
    [{ sub_fields: ['a'] }, 'only with [PV_GRAPH]'],
    [{ algorithm: 'PV_GRAPH', sub_fields: ['data'] }, 'sub-field called [data]'],
    [{ neighbors: 19 }, '[neighbors] must be from 20 to 255'],
    [{ shrink: 0 }, '[shrink] must be from 0.1 to 10'],
  ])('refuses %j', (options, message) => {
    expect(() => schemaWith({ dimension: 2, ...options })).toThrow(message);
  });

  test('needs index.vector', () => {
    expect(() => schemaOf({ v: { type: 'vector', dimension: 2 } })).toThrow('[index.vector]');
  });
});

test.each([
  ['[1]', 'has [1] dimensions'],
  ['[1,2,3]', 'has [3] dimensions'],
  ['[]', 'has [0] dimensions'],
  ['[1,1e39]', 'not a finite float at position [1]'],
  [`"${base64Of(Float32Array.of(NaN, 1))}"`, 'not a finite float at position [0]'],
  ['[0,0]', 'is zero'],
  ...['[1,"2"]', '[1,null]', '[[1,2]]', '{}', '7', 'true', '"AACA!PwAAAEA="', '"AAA="'].map((v) => [
    v,
    'must be an array',
  ]),
])('a document with the vector %s fails, naming the field', (value, message) => {
  expect(() => bufferOf(schemaWith({ dimension: 2, metric: 'cosine' }), [`{"v":${value}}`])).toThrow(
    expect.objectContaining({
      message: expect.stringContaining('field [v]'),
      cause: expect.objectContaining({ message: expect.stringContaining(message) }),
    }),
  );
});

test.each(['01', '1.', '-', '-.5', '1.2.3', '1e', '--1'])('the number %s is refused', (number) => {
  expect(() => bufferOf(schemaWith({ dimension: 2 }), [`{"v":[${number},1]}`])).toThrow('field [v]');
});

describe('the spelling of a float', () => {
  const spell = (value, precision, pointZero = false) => {
    const bytes = Buffer.alloc(32);
    return bytes.toString(
      'latin1',
      0,
      writeSpelling(value, Number(precision === 53) + 2 * Number(pointZero), bytes, 0),
    );
  };

  /** The definition, in integers. */
  function plainSpelling(value, precision) {
    const one = 2n ** 100n;
    const exact = BigInt(Math.abs(value) * 2 ** 100);
    const halfUnit = 2n ** BigInt(exact.toString(2).length - 1 - precision);
    for (let decimals = 0, power = 1n; ; decimals++, power *= 10n) {
      let digits = (exact * power) / one;
      const rest = (exact * power) % one;
      if (2n * rest > one || (2n * rest === one && digits % 2n === 1n)) digits++;
      if ((2n * rest > one ? one - rest : rest) >= halfUnit * power) continue;
      const text = String(digits).padStart(decimals + 1, '0');
      return (value < 0 ? '-' : '') + (decimals ? `${text.slice(0, -decimals)}.${text.slice(-decimals)}` : text);
    }
  }

  test.each([24, 53])('follows its definition at %i bits, and no other text passes for it', (precision) => {
    const random = new Random('spelling', precision);
    for (let run = 0; run < 15_000; run++) {
      const bits = random.pick([0, 3, 12, 23, 23, 23]);
      const significand = 1 + random.int(0, 2 ** bits - 1) / 2 ** bits;
      const value = random.pick([1, -1]) * significand * 2 ** random.int(-20, 23);
      const spelling = spell(value, precision);
      expect(spelling).toBe(plainSpelling(value, precision));
      const near = [`${spelling}0`, `${spelling}1`, spelling.slice(0, -1), spelling.slice(0, -1) + random.int(0, 9)];
      for (const text of [spelling, ...near, String(value), value.toFixed(random.int(0, 30)), value.toExponential()]) {
        const [values, styles] = [new Float32Array(1), new Uint8Array(1)];
        const isRead = readSpelling(Buffer.from(`${text}]`), 0, values, styles, 0) === text.length;
        if (isRead && values[0] !== Math.fround(Number(text))) expect.fail(`${text} reads as ${values[0]}`);
        const passes = isRead && (styles[0] & (precision === 53 ? 2 : 1)) !== 0;
        if (passes ? text !== spell(values[0], precision) : text === spelling) expect.fail(`${text} for ${spelling}`);
      }
    }
  });

  test('has signed zeroes and whole numbers', () => {
    expect([spell(0, 24), spell(-0, 53, true), spell(120, 24, true)]).toEqual(['0', '-0.0', '120.0']);
  });
});

describe('the source', () => {
  const random = new Random('source');
  const floats = Array.from({ length: 384 }, (_, i) => (i % 50 ? Math.fround(gaussian(random) / 20) : i % 100));

  test.each([
    ['shortest floats', `[${floats.map(shortestFloat)}]`],
    ['widened floats', JSON.stringify(floats)],
    ['Python', `[${floats.map((value) => (Number.isInteger(value) ? `${value}.0` : value)).join(', ')}]`],
    ['indented', JSON.stringify(floats, null, 2)],
    ['base64', `"${base64Of(Float32Array.from(floats))}"`],
  ])('does not store %s twice', (_, text) => {
    expect(storedOf(384, `{"v": ${text} }`).length).toBeLessThan(40);
  });

  test('is not misled by one long number', () => {
    const text = `{"v":[-1.240385220572028e-33,${floats.slice(1).map(shortestFloat)}]}`;
    expect(storedOf(384, text).length).toBeLessThan(60);
  });

  test('keeps doubles as text', () => {
    const text = JSON.stringify({ v: floats.map(() => random.fraction()) });
    const stored = storedOf(384, text);
    expect(restoreSource(stored, () => expect.fail())).toBe(stored);
  });

  test('reads markers as they were first written', () => {
    const stored = Buffer.from('[\0\x03\x01v\x02, \x02\x051e-05\0]"\0\x80\x01v"', 'latin1');
    const source = restoreSource(stored, () => new Uint8Array(Float32Array.of(0.1, 1e-5, 2).buffer));
    expect(source.toString()).toBe('[0.10000000149011612, 1e-05, 2.0]"zczMPazFJzcAAABA"');
  });

  test('comes back from a segment byte for byte, however it is spelt', () => {
    const odd = ['1e-05', '1.0', '0.50', '-0', '-0.0', '0', '1E3', '16777217', '1e-60', `0.${'0'.repeat(60)}1`, '3e38'];
    const array = () => {
      const spell = random.pick([shortestFloat, String, (value) => value.toFixed(6), (value) => value.toFixed(1)]);
      const scale = 10 ** random.int(-7, 8);
      const oddness = random.pick([0, 0.1, 0.9]);
      const separator = random.pick([',', ', ', ' ,\t']);
      const number = () => (random.chance(oddness) ? random.pick(odd) : spell(Math.fround(scale * gaussian(random))));
      return `[${random.list(24, 24, number).reduce((a, b) => a + (random.chance(0.005) ? ' ,' : separator) + b)} ]`;
    };
    const base64 = () => {
      const text = base64Of(Float32Array.from({ length: 24 }, () => gaussian(random)));
      return `"${random.chance(0.5) ? text : text.replaceAll('/', '\\/')}"`;
    };
    const value = () => random.pick([array, array, array, base64, () => 'null'])();
    const docs = random.list(1500, 1500, () => `{"é":${value()},"t":"\\u0000", "o":{"v":${value()}}}`);
    const field = { type: 'vector', dimension: 24 };
    const { segments } = buildIndex({ properties: { é: field, 'o.v': field }, settings: SETTINGS, segments: [docs] });
    expect(docs.map((_, doc) => readSource(segments[0], doc).toString())).toEqual(docs);
  });
});
