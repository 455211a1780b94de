import { compareBytes } from '../common/bytes.ts';

const INSERTION_SORT_LIMIT = 24;

/**
 * Sorts the ids of distinct strings, of which `id` is `[bounds[id], bounds[id + 1])` of `bytes`.
 * Most significant byte first, with a work list instead of recursion because strings may share long prefixes.
 */
export function radixSort(ids: Int32Array, bytes: Uint8Array, bounds: Int32Array): void {
  const spare = new Int32Array(ids.length);
  const digits = new Uint16Array(ids.length);
  const ends = new Int32Array(257);
  const work = [0, ids.length, 0];
  while (work.length > 0) {
    const depth = work.pop() as number;
    const to = work.pop() as number;
    const from = work.pop() as number;
    if (to - from <= INSERTION_SORT_LIMIT) {
      insertionSort(ids, from, to, depth, bytes, bounds);
      continue;
    }
    ends.fill(0);
    for (let i = from; i < to; i++) {
      const at = bounds[ids[i]] + depth;
      digits[i] = at < bounds[ids[i] + 1] ? bytes[at] + 1 : 0;
      ends[digits[i]]++;
    }
    for (let digit = 0, start = from; digit < ends.length; digit++) {
      if (digit > 0 && ends[digit] > 1) work.push(start, start + ends[digit], depth + 1);
      ends[digit] = start += ends[digit];
    }
    for (let i = from; i < to; i++) spare[--ends[digits[i]]] = ids[i];
    for (let i = from; i < to; i++) ids[i] = spare[i];
  }
}

function insertionSort(
  ids: Int32Array,
  from: number,
  to: number,
  depth: number,
  bytes: Uint8Array,
  bounds: Int32Array,
): void {
  for (let i = from + 1; i < to; i++) {
    const id = ids[i];
    let at = i;
    for (; at > from; at--) {
      const other = ids[at - 1];
      if (compareBytes(bytes, bounds[other] + depth, bounds[other + 1], bytes, bounds[id] + depth, bounds[id + 1]) < 0)
        break;
      ids[at] = other;
    }
    ids[at] = id;
  }
}
