import type { Manifest } from '../../index/manifest.ts';
import { filesOf } from '../../segment/format.ts';
import { totalSizeOf } from '../../store/files.ts';

/** The bytes of an index's segments. */
export function sizeOf({ segments }: Manifest): number {
  return totalSizeOf(segments.flatMap(filesOf));
}
