import { cachedAt } from '../../test/support/cache.ts';

export function cached(name: string, make: (path: string) => Promise<void>): Promise<string> {
  return cachedAt(`bench/${name}`, make);
}
