import { expect, it } from 'vitest';
import { ByteReader } from './byte-reader.ts';
import { ByteWriter } from './byte-writer.ts';

it('reads back variable-length integers of every size', () => {
  const unsigned = Array.from({ length: 53 }, (_, bits) => [2 ** bits - 1, 2 ** bits, 2 ** (bits + 1) - 1]).flat();
  const signed = unsigned.filter((value) => value < 2 ** 31).flatMap((value) => [value, -value - 1]);
  const writer = new ByteWriter(1);
  for (const value of unsigned) writer.varint(value);
  for (const value of signed) writer.signedVarint(value);
  const reader = new ByteReader().reset(writer.view());
  expect(unsigned.map(() => reader.varint())).toEqual(unsigned);
  expect(signed.map(() => reader.signedVarint())).toEqual(signed);
  expect(reader.position).toBe(writer.length);
});
