// Unpacks integers that are laid end to end, least significant bit first.
// Each kernel works in groups of eight: it may read 32 bytes past its input and write 7 values past its output.
import { WINDOW_BYTES } from './marks';

/** The widest value that, shifted by up to seven bits, still lies within one 32-bit lane. */
const WIDEST_SIMD: u32 = 25;

/** Writes `base + value` for each value, as 32-bit integers. */
export function unpackInts(source: usize, bits: u32, count: u32, base: i32, target: usize): void {
  if (count == 0) return;
  if (bits > WIDEST_SIMD) {
    const mask = ((<u64>1) << bits) - 1;
    for (let i: u32 = 0; i < count; i++) {
      const bit = i * bits;
      store<i32>(target + 4 * i, base + <i32>((load<u64>(source + (bit >> 3)) >> (bit & 7)) & mask));
    }
    return;
  }
  // Eight values fill exactly `bits` bytes. A swizzle brings each value's bytes into its lane; a multiplication stands
  // in for the per-lane shift that WebAssembly lacks and drops the bits above; a common shift drops those below.
  const secondHalf = (4 * bits) >> 3;
  const lowBytes = settled(byteSelectors(0, bits), target);
  const highBytes = settled(byteSelectors((4 * bits) & 7, bits), target);
  const lowFactors = settled(shiftFactors(0, bits), target);
  const highFactors = settled(shiftFactors((4 * bits) & 7, bits), target);
  const bases = settled(i32x4.splat(base), target);
  const keep = settled(i32x4.splat(bits == 0 ? 0 : -1), target);
  for (const end = target + 4 * count; target < end; target += 32, source += bits) {
    const low = i32x4.mul(i8x16.swizzle(v128.load(source), lowBytes), lowFactors);
    const high = i32x4.mul(i8x16.swizzle(v128.load(source + secondHalf), highBytes), highFactors);
    v128.store(target, i32x4.add(v128.and(i32x4.shr_u(low, 32 - bits), keep), bases));
    v128.store(target, i32x4.add(v128.and(i32x4.shr_u(high, 32 - bits), keep), bases), 16);
  }
}

/** Marks those of a window's `count` values that lie in `[low, high]`, and no others. `low <= high < 2 ** bits`. */
export function markPacked(source: usize, bits: u32, count: u32, low: u32, high: u32, marks: usize): void {
  const end = marks + ((count + 7) >> 3);
  if (bits > WIDEST_SIMD) {
    const mask = ((<u64>1) << bits) - 1;
    for (let at = marks; at < end; at++, source += bits) {
      let found: u32 = 0;
      for (let i: u32 = 0, bit: u32 = 0; i < 8; i++, bit += bits)
        found |= u32(<u32>((load<u64>(source + (bit >> 3)) >> (bit & 7)) & mask) - low <= high - low) << i;
      store<u8>(at, found);
    }
  } else {
    const secondHalf = (4 * bits) >> 3;
    const lowBytes = settled(byteSelectors(0, bits), marks);
    const highBytes = settled(byteSelectors((4 * bits) & 7, bits), marks);
    const lowFactors = settled(shiftFactors(0, bits), marks);
    const highFactors = settled(shiftFactors((4 * bits) & 7, bits), marks);
    // Values are compared where the multiplication leaves them, at the top of their lanes. The sign bit is flipped, since
    // only signed comparisons take one instruction.
    const offsets = settled(i32x4.splat(i32.MIN_VALUE - (low << (32 - bits))), marks);
    const limits = settled(i32x4.splat(i32.MIN_VALUE + ((high - low + 1) << (32 - bits)) - 1), marks);
    for (let at = marks; at < end; at++, source += bits) {
      const first = i32x4.mul(i8x16.swizzle(v128.load(source), lowBytes), lowFactors);
      const second = i32x4.mul(i8x16.swizzle(v128.load(source + secondHalf), highBytes), highFactors);
      const outside = i16x8.narrow_i32x4_s(
        i32x4.gt_s(i32x4.add(first, offsets), limits),
        i32x4.gt_s(i32x4.add(second, offsets), limits),
      );
      store<u8>(at, ~i16x8.bitmask(outside));
    }
  }
  if (count & 7) store<u8>(end - 1, (<u32>load<u8>(end - 1)) & ((1 << (count & 7)) - 1));
  if (end < marks + WINDOW_BYTES) memory.fill(end, 0, marks + WINDOW_BYTES - end);
}

/** Writes ascending integers: each is the one before it (at first, `previous`) plus one plus the packed gap. */
export function unpackAscending(source: usize, bits: u32, count: u32, previous: i32, target: usize): void {
  unpackInts(source, bits, count, 1, target);
  const zero = i32x4.splat(0);
  let carry = i32x4.splat(previous);
  for (const end = target + 4 * count; target < end; target += 16) {
    let sums = v128.load(target);
    sums = i32x4.add(sums, v128.shuffle<i32>(zero, sums, 3, 4, 5, 6));
    sums = i32x4.add(sums, v128.shuffle<i32>(zero, sums, 2, 3, 4, 5));
    sums = i32x4.add(sums, carry);
    v128.store(target, sums);
    carry = v128.shuffle<i32>(sums, sums, 3, 3, 3, 3);
  }
}

/** Writes `base + step * value` for each of `count` non-negative 32-bit integers, as doubles. */
export function scaleToDoubles(source: usize, count: u32, base: f64, step: f64, target: usize): void {
  const bases = f64x2.splat(base);
  const steps = f64x2.splat(step);
  for (const end = source + 4 * count; source < end; source += 16, target += 32) {
    const low = f64x2.convert_low_i32x4_s(v128.load64_zero(source));
    const high = f64x2.convert_low_i32x4_s(v128.load64_zero(source, 8));
    v128.store(target, f64x2.add(f64x2.mul(low, steps), bases));
    v128.store(target, f64x2.add(f64x2.mul(high, steps), bases), 16);
  }
}

/** V8 moves arithmetic into the loop that uses it and repeats it there. It leaves a load where it is. */
function settled(value: v128, spare: usize): v128 {
  v128.store(spare, value);
  return v128.load(spare);
}

function firstBits(firstBit: u32, bits: u32): v128 {
  return i32x4.add(i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(bits)), i32x4.splat(firstBit));
}

function byteSelectors(firstBit: u32, bits: u32): v128 {
  const firstBytes = i32x4.shr_u(firstBits(firstBit, bits), 3);
  return i32x4.add(i32x4.mul(firstBytes, i32x4.splat(0x01010101)), i32x4.splat(0x03020100));
}

function shiftFactors(bit: u32, bits: u32): v128 {
  const spare = 32 - bits;
  return i32x4(
    1 << (spare - (bit & 7)),
    1 << (spare - ((bit + bits) & 7)),
    1 << (spare - ((bit + 2 * bits) & 7)),
    1 << (spare - ((bit + 3 * bits) & 7)),
  );
}
