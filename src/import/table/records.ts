import { pipeline } from 'node:stream';
import { CsvError, parse, type Options } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { ClientError } from '../../client/endpoint.ts';
import type { TextFile } from '../text/open-text.ts';

export interface Dialect {
  readonly delimiter: string;
  readonly hasQuotes: boolean;
}

export interface TableRecord {
  /** Where it starts, from 1. */
  readonly line: number;
  /** Without the space around them. */
  readonly cells: readonly string[];
}

const LONGEST_RECORD = 16 * 1024 ** 2;

function optionsOf({ delimiter, hasQuotes }: Dialect): Options {
  return {
    delimiter,
    quote: hasQuotes && '"',
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    // Tabs are space too, but must not be skipped.
    ltrim: hasQuotes && delimiter !== '\t',
    max_record_size: LONGEST_RECORD,
  };
}

function numbering(): (cells: string[]) => TableRecord {
  let next = 1;
  return (cells) => {
    const line = next++;
    for (const cell of cells) if (cell.includes('\n')) next += cell.split('\n').length - 1;
    // A file's own line ends are no part of what its cells say.
    return { line, cells: cells.map((cell) => (cell.includes('\r') ? cell.replace(/\r\n?/g, '\n') : cell).trim()) };
  };
}

/** The records at the start of a file, as far as they can be read. */
export function firstRecords({ start, isShort }: TextFile, dialect: Dialect, count: number): TableRecord[] {
  const records = parseAll(start, { ...optionsOf(dialect), to: count, skip_records_with_error: true });
  return (isShort || records.length < 3 ? records : records.slice(0, -1)).map(numbering());
}

export class UnclosedQuote extends ClientError {}

export async function* allRecords(text: TextFile, dialect: Dialect): AsyncGenerator<TableRecord> {
  const number = numbering();
  let last = 0;
  try {
    for await (const cells of pipeline(text.read(), parse(optionsOf(dialect)), () => {}) as AsyncIterable<string[]>) {
      const record = number(cells);
      last = record.line;
      yield record;
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new UnclosedQuote(`after line ${last} a quote is opened and never closed, or a row is longer than 16 MB`);
  }
}
