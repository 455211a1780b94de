import Papa from 'papaparse';
import { parseExact, textOf } from '../lib/json.ts';

export interface DataFile {
  /** Each is one document as JSON, with the id that the file gives it. */
  readonly documents: readonly { readonly id: string | undefined; readonly source: string }[];
  /** For the columns of numbers that are not all whole, which the server would judge by their first. */
  readonly properties: Record<string, { type: string }>;
}

type Row = Record<string, unknown>;

/** Not `007`, which is a code. */
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d{1,2})?$/;

export function decode(bytes: Uint8Array): string {
  const encoding =
    bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error('The file is not in UTF-8. "ballast import" reads other encodings, and compressed files.');
  }
}

/** Reads CSV, a JSON array, or a JSON object on each line. Throws, naming the place, unless all of it can be read. */
export function readDataFile(name: string, text: string): DataFile {
  const rows = /\.[ct]sv$/i.test(name) || !/^\s*[[{]/.test(text) ? rowsOfTable(text) : rowsOfJson(text);
  if (rows.length === 0) throw new Error('The file has no documents.');
  const fractions = new Set<string>();
  const others = new Set<string>();
  const documents = rows.map(({ _id: id, ...row }) => {
    for (const [key, value] of Object.entries(row))
      if (typeof value === 'number' && !Number.isInteger(value)) fractions.add(key);
      else if (typeof value !== 'number' && value !== null) others.add(key);
    return { id: id === undefined ? undefined : textOf(id), source: JSON.stringify(row) };
  });
  return {
    documents,
    properties: Object.fromEntries(
      [...fractions].filter((key) => !others.has(key)).map((key) => [key, { type: 'double' }]),
    ),
  };
}

function rowsOfJson(text: string): Row[] {
  const parse = (part: string, place: string): unknown => {
    try {
      return parseExact(part);
    } catch {
      throw new Error(`${place} is not valid JSON.`);
    }
  };
  const lines = text.split('\n');
  const isOneValue = /^\s*(\[|\{\s*\n)/.test(text);
  const values = isOneValue
    ? [parse(text, 'The file')].flat()
    : lines.flatMap((line, i) => (line.trim() ? [parse(line, `Line ${i + 1}`)] : []));
  const odd = values.findIndex((value) => typeof value !== 'object' || value === null || Array.isArray(value));
  if (odd >= 0) throw new Error(`Document ${odd + 1} is not an object.`);
  return values as Row[];
}

function rowsOfTable(text: string): Row[] {
  const { data, errors } = Papa.parse<string[]>(text.replace(/\r\n?/g, '\n').replace(/^sep=.\n/, ''), {
    skipEmptyLines: 'greedy',
  });
  const [header = [], ...records] = data;
  const names = header.slice(0, header.findLastIndex((name) => name.trim()) + 1).map((name) => name.trim());
  const error = errors.find(({ type }) => type !== 'Delimiter');
  if (error) throw new Error(`Row ${(error.row ?? 0) + 1}: ${error.message}.`);
  if (new Set(names).size < names.length || names.some((name) => name === ''))
    throw new Error('Each column needs a name of its own in the first row.');
  const long = records.findIndex((record) => record.slice(names.length).some(Boolean));
  if (long >= 0) throw new Error(`Row ${long + 2} has more values than the first row has names.`);
  // A double holds 15 digits. A column with longer numbers stays text, and so loses none.
  const isNumber = (cell: string): boolean => NUMBER.test(cell) && (cell.includes('.') || cell.length <= 15);
  const areNumbers = names.map(
    (name, i) => name !== '_id' && records.every((record) => !record[i] || isNumber(record[i].trim())),
  );
  return records.map((record) =>
    Object.fromEntries(
      names.flatMap((name, i) => (record[i] ? [[name, areNumbers[i] ? Number(record[i]) : record[i]]] : [])),
    ),
  );
}
