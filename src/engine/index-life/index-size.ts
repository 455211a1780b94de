import type { Manifest } from '../../index/manifest.ts';
import { filesOf } from '../../segment/format.ts';

/** The bytes of an index's segments. */
export function sizeOf({ segments }: Manifest): number {
  return segments.flatMap(filesOf).reduce((sum, { size }) => sum + size, 0);
}
