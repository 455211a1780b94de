import { compareText } from '../common/bytes.ts';
import { illegalArgument } from '../common/errors.ts';
import { matchesGlob } from '../common/glob.ts';
import { formatBytes } from '../common/units.ts';
import type { Params } from '../request/params.ts';
import type { Reply } from './backend.ts';
import { jsonReply } from './replies.ts';

type Cell = string | number | undefined;

export interface CatColumn<Row> {
  readonly name: string;
  readonly aliases: readonly string[];
  /** Numbers are aligned to the right. */
  readonly value: (row: Row) => Cell;
  readonly isBytes?: boolean;
  /** Shown only if `h` asks for it. */
  readonly isExtra?: boolean;
}

const BYTE_UNITS = ['b', 'kb', 'mb', 'gb', 'tb', 'pb'] as const;

/** Answers a `_cat` route, and refuses any parameter that has not been read. */
export function renderTable<Row>(params: Params, columns: readonly CatColumn<Row>[], rows: readonly Row[]): Reply {
  const format = params.choice('format', ['text', 'txt', 'json']);
  const hasHeader = params.boolean('v') ?? false;
  const unit = params.choice('bytes', [...BYTE_UNITS, 'k', 'm', 'g', 't', 'p']);
  const shown = pickColumns(columns, params.list('h'));
  const sorted = sortRows(rows, columns, params.list('s') ?? []);
  params.accept('local', 'time');
  params.finish(['help']);

  const spell = ({ value, isBytes }: CatColumn<Row>, row: Row): string | null => {
    const cell = value(row);
    if (cell === undefined || !isBytes) return cell === undefined ? null : String(cell);
    return unit
      ? String(Math.floor(Number(cell) / 1024 ** BYTE_UNITS.findIndex((each) => each[0] === unit[0])))
      : formatBytes(Number(cell));
  };
  if (format === 'json')
    return jsonReply(sorted.map((row) => new Map(shown.map(([title, column]) => [title, spell(column, row)]))));

  const lines = sorted.map((row) => shown.map(([, column]) => printable(spell(column, row) ?? '')));
  if (hasHeader) lines.unshift(shown.map(([title]) => title));
  for (const [i, [, column]] of shown.entries()) {
    const width = lines.reduce((widest, line) => Math.max(widest, line[i].length), 0);
    const isRight = sorted.some((row) => typeof column.value(row) === 'number');
    for (const line of lines)
      line[i] = isRight ? line[i].padStart(width) : i === shown.length - 1 ? line[i] : line[i].padEnd(width);
  }
  return {
    status: 200,
    headers: { 'content-type': 'text/plain; charset=UTF-8' },
    body: lines.map((line) => `${line.join(' ')}\n`).join(''),
  };
}

/** Each with the title that it was asked for by. As in OpenSearch, names that no column has are passed over. */
function pickColumns<Row>(
  columns: readonly CatColumn<Row>[],
  names: readonly string[] | undefined,
): [string, CatColumn<Row>][] {
  if (!names) return columns.filter(({ isExtra }) => !isExtra).map((column) => [column.name, column]);
  return [...new Set(names)].flatMap((name): [string, CatColumn<Row>][] => {
    const column = findColumn(columns, name);
    return column
      ? [[name, column]]
      : columns.filter((each) => matchesGlob(name, each.name)).map((each) => [each.name, each]);
  });
}

function sortRows<Row>(rows: readonly Row[], columns: readonly CatColumn<Row>[], keys: readonly string[]): Row[] {
  const sorted = [...rows];
  for (const key of keys.toReversed()) {
    const name = key.replace(/:(asc|desc)$/, '');
    const column = findColumn(columns, name);
    if (!column) throw illegalArgument(`Unable to sort by unknown sort key \`${name}\``);
    const sign = key.endsWith(':desc') ? -1 : 1;
    sorted.sort((a, b) => sign * compareCells(column.value(a), column.value(b)));
  }
  return sorted;
}

function findColumn<Row>(columns: readonly CatColumn<Row>[], name: string): CatColumn<Row> | undefined {
  return columns.find((column) => column.name === name || column.aliases.includes(name));
}

function compareCells(a: Cell, b: Cell): number {
  return typeof a === 'number' && typeof b === 'number' ? a - b : compareText(String(a ?? ''), String(b ?? ''));
}

/** A name cannot start a row of its own, or steer a terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
