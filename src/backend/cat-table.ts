import { compareText } from '../common/bytes.ts';
import { illegalArgument } from '../common/errors.ts';
import { matchesGlob } from '../common/glob.ts';
import { formatBytes } from '../common/units.ts';
import type { Params } from '../request/params.ts';
import type { Reply } from './backend.ts';
import { formatMillis } from './human.ts';
import { jsonReply } from './replies.ts';

export type Cell = string | number | undefined;

export interface CatColumn<Row> {
  readonly name: string;
  readonly aliases: readonly string[];
  /** For `help`. */
  readonly description: string;
  /** Numbers are aligned to the right. */
  readonly value: (row: Row) => Cell;
  /** What the number is: bytes, or milliseconds. */
  readonly kind?: 'bytes' | 'time';
  /** Shown only if `h` asks for it. */
  readonly isExtra?: boolean;
  /** For a column of numbers that has words in it too. */
  readonly isRight?: boolean;
}

type Titled<Row> = readonly [title: string, column: CatColumn<Row>];

const BYTES_BY_UNIT = new Map(
  ['b', 'kb', 'mb', 'gb', 'tb', 'pb'].flatMap((unit, power) => [unit, unit[0]].map((name) => [name, 1024 ** power])),
);
const MILLIS_BY_UNIT = new Map(
  Object.entries({ nanos: 1e-6, micros: 1e-3, ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 }),
);

/** `names` are the column's name and its aliases, with spaces between them. */
export function column<Row>(
  names: string,
  description: string,
  value: CatColumn<Row>['value'],
  options: Pick<CatColumn<Row>, 'kind' | 'isExtra' | 'isRight'> = {},
): CatColumn<Row> {
  const [name, ...aliases] = names.split(' ');
  return { name, aliases, description, value, ...options };
}

/** Answers a `_cat` route, and refuses any parameter that has not been read. The server turns JSON into YAML. */
export function renderTable<Row>(params: Params, columns: readonly CatColumn<Row>[], rows: readonly Row[]): Reply {
  const isText = !/json|yaml/i.test(params.string('format') ?? '');
  const wantsHelp = params.boolean('help') ?? false;
  const hasHeader = params.boolean('v') ?? false;
  const spell = spellerFor(params);
  const shown = pickColumns(columns, params);
  const sorted = sortRows(rows, columns, params.list('s') ?? []);
  params.accept('local', 'size', 'timeout');
  params.finish();

  if (wantsHelp) {
    const lines = columns.map(({ name, aliases, description }) => [name, '|', aliases.join(','), '|', description]);
    return textReply(lines, []);
  }
  if (!isText)
    return jsonReply(sorted.map((row) => new Map(shown.map(([title, each]) => [title, spell(each, each.value(row))]))));

  const cells = sorted.map((row) => shown.map(([, { value }]) => value(row)));
  const lines = cells.map((line) => line.map((cell, i) => printable(spell(shown[i][1], cell) ?? '')));
  if (hasHeader) lines.unshift(shown.map(([title]) => title));
  const isRight = shown.map(([, each], i) => each.isRight ?? cells.some((line) => typeof line[i] === 'number'));
  return textReply(lines, isRight);
}

function textReply(lines: readonly string[][], isRight: readonly boolean[]): Reply {
  for (let i = 0; i < (lines[0]?.length ?? 0); i++) {
    const width = lines.reduce((widest, line) => Math.max(widest, line[i].length), 0);
    for (const line of lines)
      line[i] = isRight[i] ? line[i].padStart(width) : i === line.length - 1 ? line[i] : line[i].padEnd(width);
  }
  return {
    status: 200,
    headers: { 'content-type': 'text/plain; charset=UTF-8' },
    body: lines.map((line) => `${line.join(' ')}\n`).join(''),
  };
}

function spellerFor(params: Params): (column: { kind?: 'bytes' | 'time' }, cell: Cell) => string | null {
  const unitOf = (name: string, sizes: ReadonlyMap<string, number>): number | undefined =>
    sizes.get(params.choice(name, [...sizes.keys()]) ?? '');
  const units = { bytes: unitOf('bytes', BYTES_BY_UNIT), time: unitOf('time', MILLIS_BY_UNIT) };
  return ({ kind }, cell) => {
    if (cell === undefined) return null;
    if (kind === undefined || typeof cell === 'string') return String(cell);
    const unit = units[kind];
    if (unit !== undefined) return String(BigInt(Math.floor(unit < 1 ? cell * Math.round(1 / unit) : cell / unit)));
    return kind === 'bytes' ? formatBytes(cell) : formatMillis(cell);
  };
}

/** Each with the title that it was asked for by. As in OpenSearch, names that no column has are passed over. */
function pickColumns<Row>(all: readonly CatColumn<Row>[], params: Params): Titled<Row>[] {
  const hasClock = params.boolean('ts') ?? true;
  const withPrimaries = params.boolean('pri') ?? false;
  const columns = all.filter(({ name }) => hasClock || (name !== 'epoch' && name !== 'timestamp'));
  const names = params.list('h');
  if (!names?.length) return columns.filter(({ isExtra }) => !isExtra).map((each) => [each.name, each]);

  const picked = new Map<string, CatColumn<Row>>();
  const pick = (title: string, found: CatColumn<Row> | undefined): void => {
    if (!found) return;
    picked.set(title, found);
    if (withPrimaries) pick(`pri.${title}`, findColumn(columns, `pri.${found.name}`));
  };
  for (const name of names) {
    if (!name.includes('*')) pick(name, findColumn(columns, name));
    else for (const each of columns) if (namesOf(each).some((own) => matchesGlob(name, own))) pick(each.name, each);
  }
  return [...picked];
}

function sortRows<Row>(rows: readonly Row[], columns: readonly CatColumn<Row>[], keys: readonly string[]): Row[] {
  const sorted = [...rows];
  for (const key of [...new Set(keys)].reverse()) {
    const name = key.replace(/:(asc|desc)$/, '');
    const found = findColumn(columns, name);
    if (!found) throw illegalArgument(`Unable to sort by unknown sort key \`${name}\``);
    const sign = key.endsWith(':desc') ? -1 : 1;
    sorted.sort((a, b) => sign * compareCells(found.value(a), found.value(b)));
  }
  return sorted;
}

function findColumn<Row>(columns: readonly CatColumn<Row>[], name: string): CatColumn<Row> | undefined {
  return columns.find((each) => each.name === name) ?? columns.find(({ aliases }) => aliases.includes(name));
}

function namesOf<Row>({ name, aliases }: CatColumn<Row>): string[] {
  return [name, ...aliases];
}

function compareCells(a: Cell, b: Cell): number {
  return typeof a === 'number' && typeof b === 'number' ? a - b : compareText(String(a ?? ''), String(b ?? ''));
}

/** A name cannot start a row of its own, or steer a terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
