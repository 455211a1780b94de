import { ClientError } from '../../client/endpoint.ts';
import { METADATA_FIELDS } from '../../index/mapping/schema.ts';
import type { ReadOptions } from '../data-set.ts';
import type { TextFile } from '../text/open-text.ts';
import { readDate } from './dates.ts';
import { readNumber } from './numbers.ts';
import { firstRecords, type Dialect, type TableRecord } from './records.ts';

/** Where a table's rows are, and what its columns are called. */
export interface Layout extends Dialect {
  /** The last line before the rows. */
  readonly headerLine: number;
  readonly header: readonly string[];
  /** The names of the fields, which differ from the header's where those cannot be used. */
  readonly names: readonly string[];
  readonly notes: readonly string[];
}

/** Where two fit alike the earlier wins, since commas also stand in numbers and sentences. */
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLED_RECORDS = 200;
const MOST_TITLE_ROWS = 20;
const MOST_COLUMNS = 5000;
/** Excel writes this, and reads it. */
const NAMED_DELIMITER = /^"?sep=(.)"?[\r\n]/;

export function findLayout(text: TextFile, options: ReadOptions): Layout {
  const named = NAMED_DELIMITER.exec(text.start)?.[1];
  const skipped = options.skip ?? (named ? 1 : 0);
  const given = options.delimiter?.replace(/^(tab|\\t)$/, '\t') ?? named;
  const readings = (given ? [given] : DELIMITERS).map((delimiter) => {
    const all = firstRecords(text, { delimiter, hasQuotes: true }, SAMPLED_RECORDS + skipped);
    const records = all.filter((record) => record.line > skipped && filledIn(record) > 0);
    return { delimiter, records, ...usualWidthOf(records) };
  });
  const fitting = readings.filter(({ width }) => width > 1);
  const { delimiter, records, width } = fitting.reduce(
    (best, each) => (each.share > best.share ? each : best),
    fitting.at(0) ?? readings[readings.length - 1],
  );
  const dialect = { delimiter, hasQuotes: true };
  if (options.columns) return { ...dialect, headerLine: skipped, header: options.columns, ...namesOf(options.columns) };

  const at = options.skip === undefined ? findHeader(records, width) : 0;
  if (at < 0 || records.length === 0)
    throw new ClientError(
      'its header cannot be found: name the lines above it with --skip, or the columns with --columns',
    );
  const { line, cells: header } = records[at];
  if (header.length > MOST_COLUMNS) throw new ClientError(`it has more than ${MOST_COLUMNS} columns`);
  if (options.skip === undefined && isData(header, records.slice(at + 1)))
    throw new ClientError(
      `line ${line} looks like data, and not like a header: name the columns with --columns, or say --skip ${line - 1} if it is one`,
    );
  const { names, notes } = namesOf(header);
  const titles = records
    .slice(0, at)
    .map((title) => `Line ${title.line} is taken for a title: ${title.cells.filter(Boolean).join(' ').slice(0, 80)}`);
  return { ...dialect, headerLine: line, header, names, notes: [...titles, ...notes] };
}

function filledIn({ cells }: TableRecord): number {
  return cells.filter(Boolean).length;
}

/** The commonest number of cells, the larger of two as common, and the share of records that have it. */
function usualWidthOf(records: readonly TableRecord[]): { width: number; share: number } {
  const counts = new Map<number, number>();
  for (const { cells } of records) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  // Titles may outnumber the rows of a very short table.
  const isTitles = (width: number): boolean => width === 1 && records.slice(-2).every(({ cells }) => cells.length > 1);
  const [[width, count] = [0, 0]] = [...counts]
    .filter(([each]) => !isTitles(each))
    .sort((a, b) => b[1] - a[1] || b[0] - a[0]);
  return { width, share: count / Math.max(records.length, 1) };
}

/** A title fills far fewer cells than the rows do. In a table of one or two columns, an empty line sets it apart. */
function findHeader(records: readonly TableRecord[], width: number): number {
  const fullest = Math.min(Math.max(...records.map(filledIn)), width);
  const at = records.slice(0, MOST_TITLE_ROWS).findIndex((record, i) => {
    const [filled, next] = [filledIn(record), records.at(i + 1)];
    const standsApart = next !== undefined && next.line > record.line + 1 && records.at(i + 2)?.line === next.line + 1;
    if (
      standsApart &&
      filledIn(next) === fullest &&
      !next.cells.some(isTyped) &&
      (filled < fullest || width === 1) &&
      i < records.length - 2
    )
      return false;
    const lacksOnlyFirst = record.cells[0] === '' && filled === fullest - 1;
    return record.cells.length >= fullest && (filled > fullest / 2 || lacksOnlyFirst);
  });
  // A header with a cell too few, above rows that all fit, must not be passed over as a title.
  const passed = records.slice(0, Math.max(at, 0)).find((record) => filledIn(record) > Math.max(fullest / 2, 1));
  if (passed && records[at].cells.some(isTyped))
    throw new ClientError(
      `line ${passed.line} has ${passed.cells.length} cells, and the rows have ${width}: name the columns with --columns and --skip ${passed.line}`,
    );
  return at;
}

function isTyped(cell: string): boolean {
  return (
    (readNumber(cell, 'point') ?? readNumber(cell, 'comma') ?? readDate(cell, 'dmy') ?? readDate(cell, 'mdy')) !==
    undefined
  );
}

/** Whether a first row has numbers or dates wherever the others do. Years head columns too. */
function isData(first: readonly string[], rows: readonly TableRecord[]): boolean {
  const typed = [...first.keys()].filter((i) => rows.length > 0 && rows.every(({ cells }) => isTyped(cells[i] ?? '')));
  return (
    typed.length > 0 && typed.every((i) => isTyped(first[i])) && !typed.every((i) => /^(19|20)\d\d$/.test(first[i]))
  );
}

function namesOf(header: readonly string[]): { names: string[]; notes: string[] } {
  const names: string[] = [];
  const notes: string[] = [];
  for (const [i, cell] of header.entries()) {
    let base = cell.replace(/\s+/g, ' ') || `column_${i + 1}`;
    // A dot leads into an object, so it needs a name on both sides, and none that is a column.
    const parts = base.split('.');
    if (parts.some((part, at) => part.trim() === '' || (at > 0 && header.includes(parts.slice(0, at).join('.')))))
      base = parts.filter((part) => part.trim() !== '').join('_') || `column_${i + 1}`;
    if (METADATA_FIELDS.has(base) && base !== '_id') base = `column${base}`;
    let name = base;
    for (let copy = 2; names.includes(name) || (name !== cell && header.includes(name)); copy++)
      name = `${base}_${copy}`;
    if (name !== cell && cell !== '') notes.push(`Column ${i + 1}, "${cell}", is named "${name}"`);
    names.push(name);
  }
  return { names, notes };
}
