import { PAGE_SIZE } from '../store/page-format.ts';
import type { FileType } from '../settings/cold-definitions.ts';
import type { ColumnInfo, RecordsInfo, SegmentContents } from './format.ts';

/** A run of pages that hold one kind of structure. A page that two share belongs to the first. */
export interface Region {
  readonly type: FileType;
  readonly field?: string;
  readonly endPage: number;
}

/** In the order in which they are written. The last reaches to the end of the file. */
export function regionsOf(fileName: string, contents: unknown): Region[] {
  if (!fileName.endsWith('.seg')) return [{ type: fileName.endsWith('.del') ? 'liv' : 'vex', endPage: Infinity }];
  const { sourceGroups, fields } = contents as SegmentContents;
  const regions: Region[] = [
    { type: 'fdt', endPage: pageOf(sourceGroups) },
    { type: 'fdx', endPage: endPageOf(sourceGroups) },
  ];
  for (const { name: field, terms, norms, vectors, column } of fields) {
    if (terms) {
      const rootEnd = Math.ceil((terms.root.address + terms.root.length) / PAGE_SIZE);
      regions.push({ type: 'tim', field, endPage: pageOf(terms.leaves) });
      regions.push({ type: 'tip', field, endPage: Math.max(rootEnd, endPageOf(terms.leaves)) });
    }
    if (norms) regions.push({ type: 'nvd', field, endPage: endPageOf(norms) });
    if (vectors) regions.push({ type: 'vec', field, endPage: endPageOf(vectors.docs) });
    if (column) regions.push({ type: 'dvd', field, endPage: Math.max(...tablesOf(column).map(endPageOf)) });
  }
  // The filter of ids.
  return [...regions, { type: 'tip', endPage: Infinity }];
}

function tablesOf({ values, residuals, spread, runs }: ColumnInfo): RecordsInfo[] {
  return [values.blocks, values.sums, residuals?.blocks, spread?.windowStarts, runs].flatMap((table) => table ?? []);
}

function pageOf({ address }: RecordsInfo): number {
  return Math.floor(address / PAGE_SIZE);
}

function endPageOf(records: RecordsInfo): number {
  return pageOf(records) + Math.ceil(records.count / Math.floor(PAGE_SIZE / records.size));
}
