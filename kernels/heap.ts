/** A distance and a node in one integer, which orders by distance and then by node. NaN is farthest. */
export function keyOf(distance: f32, node: u32): i64 {
  const bits = reinterpret<i32>(isNaN(distance) ? <f32>Infinity : distance + 0);
  return ((<i64>(bits ^ ((bits >> 31) & i32.MAX_VALUE))) << 32) | (<i64>node);
}

export function distanceOf(key: i64): f32 {
  const bits = <i32>(key >> 32);
  return reinterpret<f32>(bits ^ ((bits >> 31) & i32.MAX_VALUE));
}

/** A binary heap with the greatest key on top. Keys are stored from index 1. */
@unmanaged
export class Heap {
  keys: usize;
  size: u32;

  @inline top(): i64 {
    return load<i64>(this.keys, 8);
  }

  @inline push(key: i64): void {
    this.rise(++this.size, key);
  }

  /** Keeps the least `most` keys. */
  @inline offer(key: i64, most: u32): void {
    if (this.size < most) this.push(key);
    else if (key < this.top()) this.replaceTop(key);
  }

  @inline pop(): i64 {
    const top = this.top();
    this.replaceTop(load<i64>(this.keys + 8 * this.size--));
    return top;
  }

  /** Sinks the hole to the bottom first, which takes no branch that depends on the keys. */
  replaceTop(key: i64): void {
    const keys = this.keys;
    const size = this.size;
    let hole: u32 = 1;
    for (let child: u32 = 2; child <= size; child = 2 * hole) {
      child += u32(child < size) & u32(load<i64>(keys + 8 * child, 8) > load<i64>(keys + 8 * child));
      store<i64>(keys + 8 * hole, load<i64>(keys + 8 * child));
      hole = child;
    }
    this.rise(hole, key);
  }

  /** Empties the heap, leaving its keys in ascending order from the address that it returns. */
  sort(): usize {
    while (this.size > 0) {
      const last = this.keys + 8 * this.size;
      store<i64>(last, this.pop());
    }
    return this.keys + 8;
  }

  @inline private rise(hole: u32, key: i64): void {
    const keys = this.keys;
    for (; hole > 1; hole >>= 1) {
      const parent = load<i64>(keys + 8 * (hole >> 1));
      if (parent >= key) break;
      store<i64>(keys + 8 * hole, parent);
    }
    store<i64>(keys + 8 * hole, key);
  }
}
