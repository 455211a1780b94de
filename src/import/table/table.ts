import { ClientError } from '../../client/endpoint.ts';
import { quote } from '../../json/stringify.ts';
import { noId, type DataSet, type ReadOptions, type Row } from '../data-set.ts';
import type { TextFile } from '../text/open-text.ts';
import { Column, type Habits } from './column.ts';
import { findLayout, type Layout } from './layout.ts';
import { allRecords, UnclosedQuote, type TableRecord } from './records.ts';

const DELIMITER_NAMES: Readonly<Record<string, string>> = {
  ',': 'commas',
  ';': 'semicolons',
  '\t': 'tabs',
  '|': 'bars',
};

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
  const idAt = idName === undefined ? -1 : Math.max(names.indexOf(idName), header.indexOf(idName));
  if (idName !== undefined && idAt < 0)
    throw new ClientError(`it has no column "${idName}" for --id, but ${names.join(', ')}`);
  if (names.includes('_id') && names[idAt] !== '_id')
    throw new ClientError('its column "_id" can only be the id, so --id cannot name another');

  const columns = names.map((name) => new Column(name));
  let total = 0;
  for await (const record of rowsOf(text, layout)) {
    total++;
    if (misfitOf(record, layout) === undefined)
      columns.forEach((column, i) => column.see(record.cells[i] ?? '', record.line));
  }
  const habits = habitsOf(columns, delimiter, options);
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
      yield { row, id: cells[idAt], source: `{${members}}` };
    }
  }
  return {
    description: `a table with ${DELIMITER_NAMES[delimiter] ?? quote(delimiter)}, in ${text.encoding}`,
    notes: [...layout.notes, ...kept.flatMap(({ note }) => note ?? [])],
    total,
    fields: new Map(kept.map(({ name, mapping }) => [name, mapping])),
    rows,
  };
}

/** Files that were joined repeat their header. */
async function* rowsOf(text: TextFile, layout: Layout): AsyncGenerator<TableRecord> {
  const { header, headerLine } = layout;
  const isHeader = (cells: readonly string[]): boolean =>
    header.length > 1 && header.every((name, i) => name === cells[i]);
  for await (const record of allRecords(text, layout))
    if (record.line > headerLine && record.cells.some(Boolean) && !isHeader(record.cells)) yield record;
}

/** With a cell too many or too few, nobody knows which column the others belong to. */
function misfitOf({ cells }: TableRecord, { header }: Layout): string | undefined {
  const isShort = header.some((name, i) => i >= cells.length && name !== '');
  const isLong = cells.some((cell, i) => i >= header.length && cell !== '');
  return isShort || isLong ? `it has ${cells.length} cells, and the header has ${header.length}` : undefined;
}

/** The user's word goes first, then what other columns show, then what goes with the delimiter or the spelling. */
function habitsOf(columns: readonly Column[], delimiter: string, { decimal, dates }: ReadOptions): Habits {
  const agreed = <Way>(ways: readonly (Way | undefined)[]): Way | undefined => {
    const shown = new Set(ways.filter((way) => way !== undefined));
    return shown.size === 1 ? [...shown][0] : undefined;
  };
  const usualMark = (example: string): ReadOptions['decimal'] => {
    if (delimiter === ';') return example.includes(',') ? 'comma' : undefined;
    return delimiter === ',' || example.includes('.') ? 'point' : undefined;
  };
  return {
    decimal: (example) => decimal ?? agreed(columns.map((column) => column.numbers.shown)) ?? usualMark(example),
    dates: (example) =>
      dates ?? agreed(columns.map((column) => column.dates.shown)) ?? (/^\d+\./.test(example) ? 'dmy' : undefined),
  };
}
