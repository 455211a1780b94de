import { createRequire } from 'node:module';

/** Returns a function that makes a value when it is first called. */
export function lazy<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

/** Loads a package on first use, so that an index that does not need it pays nothing for it. */
export function library<Exports>(name: string): () => Exports {
  return lazy(() => createRequire(import.meta.url)(name) as Exports);
}
