import { ClientError } from '../../client/endpoint.ts';
import { quote } from '../../json/stringify.ts';
import { nameAmong, noId, type DataSet, type ReadOptions, type Row } from '../data-set.ts';
import type { TextFile } from '../text/open-text.ts';
import { Column, habitsOf } from './column.ts';
import { findLayout, type Layout } from './layout.ts';
import { allRecords, UnclosedQuote, type TableRecord } from './records.ts';

const DELIMITER_NAMES: Readonly<Record<string, string>> = {
  ',': 'commas',
  ';': 'semicolons',
  '\t': 'tabs',
  '|': 'bars',
};

const TOTAL = /^(grand )?(totals?|sum|summe|gesamt):?$/i;

/** CSV and its kin. */
export async function openTable(text: TextFile, options: ReadOptions): Promise<DataSet> {
  const layout = findLayout(text, options);
  return survey(text, layout, options).catch((error: unknown) => {
    // Many programs that write tabs give quotes no meaning.
    if (error instanceof UnclosedQuote && layout.delimiter === '\t')
      return survey(text, { ...layout, hasQuotes: false }, options);
    throw error;
  });
}

async function survey(text: TextFile, layout: Layout, options: ReadOptions): Promise<DataSet> {
  const { names, header, delimiter } = layout;
  const idName = options.id ?? (names.includes('_id') ? '_id' : undefined);
  const idAt = idName === undefined ? -1 : Math.max(names.indexOf(nameAmong(names, idName)), header.indexOf(idName));
  if (idName !== undefined && idAt < 0)
    throw new ClientError(`it has no column "${idName}" for --id, but ${names.join(', ')}`);
  if (names.includes('_id') && names[idAt] !== '_id')
    throw new ClientError('its column "_id" can only be the id, so --id cannot name another');

  const columns = names.map((name) => new Column(name));
  const notes = [...layout.notes];
  let total = 0;
  for await (const record of rowsOf(text, layout, ({ line }) =>
    notes.push(`Line ${line} is taken for a row of totals, and left out`),
  )) {
    total++;
    if (misfitOf(record, layout) === undefined)
      columns.forEach((column, i) => column.see(record.cells[i] ?? '', record.line));
  }
  const habits = habitsOf(columns, options, delimiter);
  const kept = columns
    .map((column, at) => ({ column, at }))
    .filter(({ column, at }) => column.name !== '_id' && !(column.isEmpty && header[at] === ''))
    .map(({ column, at }) => ({
      at,
      name: column.name,
      key: `${quote(column.name)}:`,
      ...column.reading(habits, options.types.get(column.name)),
    }));

  async function* rows(): AsyncGenerator<Row> {
    for await (const record of rowsOf(text, layout)) {
      const { line: row, cells } = record;
      const refusal = misfitOf(record, layout) ?? (idName !== undefined && !cells[idAt] ? noId(idName) : undefined);
      if (refusal !== undefined) {
        yield { row, refusal, raw: cells };
        continue;
      }
      let members = '';
      for (const { at, key, convert } of kept) {
        const value = cells[at] ? convert(cells[at]) : undefined;
        if (value !== undefined) members += `${members && ','}${key}${value}`;
      }
      yield { row, id: idAt < 0 ? undefined : idIn(cells[idAt], columns[idAt]), source: `{${members}}` };
    }
  }
  return {
    description: `a table with ${DELIMITER_NAMES[delimiter] ?? quote(delimiter)}, in ${text.encoding}`,
    notes: [...notes, ...kept.flatMap(({ note }) => note ?? [])],
    total,
    fields: new Map(kept.map(({ name, mapping }) => [name, mapping])),
    rows,
  };
}

/** Programs that hold whole numbers as fractions write 7 as 7.0. */
function idIn(cell: string, { numbers }: Column): string {
  return numbers.stranger === undefined ? cell.replace(/^(\d+)\.0$/, '$1') : cell;
}

/** Files that were joined repeat their header, and a report may end with its sums. */
async function* rowsOf(
  text: TextFile,
  layout: Layout,
  onTotal?: (record: TableRecord) => void,
): AsyncGenerator<TableRecord> {
  const { header, headerLine } = layout;
  const isHeader = (cells: readonly string[]): boolean =>
    header.length > 1 && header.every((name, i) => name === cells[i]);
  let last: TableRecord | undefined;
  for await (const record of allRecords(text, layout)) {
    if (record.line <= headerLine || !record.cells.some(Boolean) || isHeader(record.cells)) continue;
    if (last) yield last;
    last = record;
  }
  if (last && TOTAL.test(last.cells[0]) && last.cells.includes('')) onTotal?.(last);
  else if (last) yield last;
}

/** With a cell too many or too few, nobody knows which column the others belong to. */
function misfitOf({ cells }: TableRecord, { header }: Layout): string | undefined {
  const isShort = header.some((name, i) => i >= cells.length && name !== '');
  const isLong = cells.some((cell, i) => i >= header.length && cell !== '');
  return isShort || isLong ? `it has ${cells.length} cells, and the header has ${header.length}` : undefined;
}
