/** A map that forgets the entries which were set longest ago. */
export class Recent<Key, Value> extends Map<Key, Value> {
  constructor(private capacity: number) {
    super();
  }

  override set(key: Key, value: Value): this {
    this.delete(key);
    super.set(key, value);
    if (this.size > this.capacity) this.resize(this.capacity);
    return this;
  }

  resize(capacity: number): void {
    this.capacity = capacity;
    for (const key of this.keys()) {
      if (this.size <= capacity) return;
      this.delete(key);
    }
  }
}
