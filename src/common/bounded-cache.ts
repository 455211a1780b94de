import { Recent } from './recent.ts';

/** Remembers what `compute` gives for the keys that were first seen most recently. Users choose the keys. */
export function boundedCache<T>(capacity: number, compute: (key: string) => T): (key: string) => T {
  const values = new Recent<string, T>(capacity);
  return (key) => {
    if (!values.has(key)) values.set(key, compute(key));
    return values.get(key) as T;
  };
}
