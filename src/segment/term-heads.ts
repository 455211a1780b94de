import { compareBytes } from '../common/bytes.ts';
import type { TermScan } from './segment-input.ts';

/** An input's scan, standing on its next term. */
export interface TermHead {
  readonly input: number;
  readonly scan: TermScan;
  ordinal: number;
}

/** The scans that have a term, from the last term to the first, so that the next to take is at the end. */
export function startHeads(scans: readonly (TermScan | undefined)[]): TermHead[] {
  const heads: TermHead[] = [];
  for (const [input, scan] of scans.entries()) if (scan?.next()) insertHead(heads, { input, scan, ordinal: 0 });
  return heads;
}

/** A merge has few inputs, and the one that came first often does again, so a sorted list beats a heap. */
export function insertHead(heads: TermHead[], head: TermHead): void {
  let at = heads.length;
  for (; at > 0 && (compareTerms(heads[at - 1].scan, head.scan) || heads[at - 1].input - head.input) < 0; at--) {
    heads[at] = heads[at - 1];
  }
  heads[at] = head;
}

export function compareTerms(a: TermScan, b: TermScan): number {
  return compareBytes(a.bytes, a.start, a.end, b.bytes, b.start, b.end);
}
