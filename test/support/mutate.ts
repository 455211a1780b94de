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
