import type { Random } from './random.ts';

const TELLING_BYTES = [...Buffer.from('{}[]",:\\/*-+.eE019tfnu \n\r\t'), 0x00, 0x80, 0xc3, 0xed, 0xff];

/** A copy with a few bytes removed, added or replaced, mostly by ones that mean something in JSON. */
export function mutated(random: Random, original: Uint8Array): Buffer {
  const bytes = [...original];
  for (let edits = random.int(1, 3); edits > 0; edits--)
    bytes.splice(random.int(0, bytes.length), random.int(0, 1), ...random.list(0, 1, () => random.pick(TELLING_BYTES)));
  return Buffer.from(bytes);
}

/** An object with so few different keys and values that two of them overlap. */
export function smallObject(random: Random, depth = 3): object {
  const value = (left: number): unknown => {
    if (left === 0 || random.chance(0.4)) return random.pick([1, 2.5, 'x', 'é"', null, true]);
    return random.chance(0.7) ? smallObject(random, left - 1) : random.list(0, 2, () => value(left - 1));
  };
  return Object.fromEntries(random.list(0, 4, () => [random.pick(['a', 'b', 'ab', 'a.b', '"']), value(depth)]));
}

const ODD_NAMES = [
  '',
  '__proto__',
  'constructor',
  'toString',
  '*',
  '.',
  'a..b',
  '_id',
  '_source',
  'c',
  'c.n',
  'f.a',
  'g',
  's',
  't',
];
const ODD_NUMBERS = [0, -1, 0.5, 2 ** 31 - 1, -(2 ** 31), 2 ** 53, 1e300, '1e999', 'NaN', '99999999999999999999d'];
const DEEP = Array.from({ length: 400 }).reduce((inner) => ({ a: inner }), 1);
const ODD_SHAPES = [null, true, [], {}, [null], [[]], [{}], { a: null }, DEEP, '\ud800', '{{', '(', 'é'.repeat(40_000)];
export const ODD_VALUES: readonly unknown[] = [...ODD_NAMES, ...ODD_NUMBERS, ...ODD_SHAPES];

/** A copy of a JSON value in which one member or element, at any depth, is dropped, renamed, repeated or replaced. */
export function withOddPart(random: Random, original: object): object {
  const placesIn = (value: unknown): [object, string][] =>
    Object.entries(value && typeof value === 'object' ? value : {}).flatMap(([key, inner]) => [
      [value as object, key] as [object, string],
      ...placesIn(inner),
    ]);
  const copy = JSON.parse(JSON.stringify(original));
  const [parent, key] = random.pick(placesIn(copy));
  const value = parent[key];
  const kind = random.pick(['drop', 'rename', 'repeat', 'replace', 'replace', 'replace', 'replace']);
  if (kind === 'replace')
    parent[key] = random.pick(typeof value === 'number' && random.chance(0.6) ? ODD_NUMBERS : ODD_VALUES);
  else if (kind === 'repeat') parent[key] = [value, value];
  else if (Array.isArray(parent)) parent.splice(Number(key), 1);
  else {
    Reflect.deleteProperty(parent, key);
    if (kind === 'rename') Object.defineProperty(parent, random.pick(ODD_NAMES), { value, enumerable: true });
  }
  return copy;
}
