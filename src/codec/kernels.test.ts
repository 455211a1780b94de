import { describe, expect, it } from 'vitest';
import { Random } from '../../test/support/random.ts';
import { pack, packedLength, unpackOne } from './bit-packing.ts';
import { ByteWriter } from './byte-writer.ts';
import { createKernelMemory, instantiateKernels } from './kernels.ts';

const SOURCE = 4096;
const TARGET = 32_768;
const COUNTS = [0, 1, 3, 7, 8, 9, 127, 128, 2048];

const memory = createKernelMemory(65_536);
const kernels = instantiateKernels(memory);
const bytes = new Uint8Array(memory.buffer);
const intsAt = (address, count) => [...new Int32Array(memory.buffer, address, count)];
const slotsAt = (address) => [...Array(2048).keys()].filter((slot) => bytes[address + (slot >> 3)] & (1 << (slot & 7)));
const random = new Random('kernels');

describe('kernels', () => {
  it.each(COUNTS)('mark %d documents as a plain loop does', (count) => {
    const [marks, deleted] = [TARGET, TARGET + 512];
    const slots = random
      .shuffled([...Array(2048).keys()])
      .slice(0, count)
      .sort((a, b) => a - b);
    bytes.fill(0xa5, SOURCE);
    new Int32Array(memory.buffer, SOURCE).set(slots.map((slot) => 6144 + slot));
    kernels.markDocs(marks, SOURCE, count);
    expect(slotsAt(marks)).toEqual(slots);
    const gone = new Set(slotsAt(deleted));
    const live = slots.filter((slot) => !gone.has(slot));
    expect([kernels.countLiveMarks(marks, 0), kernels.countLiveMarks(marks, deleted), slotsAt(marks)]).toEqual([
      count,
      live.length,
      live,
    ]);
  });

  it.each([...Array(32).keys()].slice(1))('mark the values of %d bits that lie in a range', (bits) => {
    const largest = 2 ** bits - 1;
    for (const count of COUNTS) {
      const values = random.list(count, count, () => random.pick([0, largest, random.int(0, largest)]));
      const out = new ByteWriter();
      pack(Int32Array.from(values), 0, count, bits, out);
      const source = SOURCE + random.int(0, 15);
      const [a, b] = [random.pick([0, ...values]), random.pick([largest, ...values])].sort((x, y) => x - y);
      for (const [low, high] of [
        [0, largest],
        [a, b],
        [a, a],
        [Math.min(a + 1, b), b],
        [a, Math.max(a, b - 1)],
      ]) {
        bytes.fill(0xa5, SOURCE).set(out.view(), source);
        kernels.markPacked(source, bits, count, low, high, TARGET);
        expect(slotsAt(TARGET)).toEqual([...values.keys()].filter((i) => values[i] >= low && values[i] <= high));
      }
    }
  });

  it.each([...Array(32).keys()])('unpack %d bits at any alignment, whatever follows', (bits) => {
    for (const count of COUNTS) {
      const largest = 2 ** bits - 1;
      const values = random.list(count, count, () => (random.chance(0.2) ? largest : random.int(0, largest)));
      const out = new ByteWriter();
      pack(Int32Array.from(values), 0, count, bits, out);
      expect(out.length).toBe(packedLength(count, bits));
      const source = SOURCE + random.int(0, 15);
      bytes.fill(0xff, SOURCE).set(out.view(), source);

      expect(values.map((_, i) => unpackOne(bytes, source, i * bits, bits))).toEqual(values);
      kernels.unpackInts(source, bits, count, -5, TARGET);
      expect(intsAt(TARGET, count)).toEqual(values.map((value) => value - 5));
      kernels.unpackAscending(source, bits, count, 41, TARGET);
      let previous = 41;
      expect(intsAt(TARGET, count)).toEqual(values.map((gap) => (previous = (previous + gap + 1) | 0)));
      expect(intsAt(TARGET + 4 * (count + 7), 1)).toEqual([-1]);
    }
  });

  it.each(COUNTS)('scale %d integers to doubles', (count) => {
    const values = random.list(count, count, () => random.int(0, 2 ** 31 - 1));
    new Int32Array(memory.buffer, SOURCE).set(values);
    kernels.scaleToDoubles(SOURCE, count, -(2 ** 52), 60_000, TARGET);
    expect([...new Float64Array(memory.buffer, TARGET, count)]).toEqual(values.map((n) => 60_000 * n - 2 ** 52));
  });

  it.each(COUNTS)('select from %d doubles', (count) => {
    const choices = [-Infinity, -1, -0, 0, 0.5, 2 ** 60, Infinity];
    const values = random.list(count + 4, count + 4, () => random.pick(choices));
    new Float64Array(memory.buffer, SOURCE).set(values);
    for (const low of choices) {
      const high = random.pick(choices);
      const expected = values.slice(0, count).flatMap((value, i) => (value >= low && value <= high ? [4096 + i] : []));
      expect(intsAt(TARGET, kernels.selectBetween(SOURCE, count, low, high, 4096, TARGET))).toEqual(expected);
    }
  });
});
