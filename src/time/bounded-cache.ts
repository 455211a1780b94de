/** Remembers what `compute` gives for the keys that were first seen most recently. Users choose the keys. */
export function boundedCache<T>(capacity: number, compute: (key: string) => T): (key: string) => T {
  const values = new Map<string, T>();
  return (key) => {
    if (values.has(key)) return values.get(key) as T;
    const value = compute(key);
    if (values.size === capacity) values.delete(values.keys().next().value as string);
    values.set(key, value);
    return value;
  };
}
