import { DAY, DAYS_PER_CYCLE, epochDayOf, SECOND } from './calendar.ts';

/** Offsets are sampled at the edges of cells this long. No zone changes twice within one. */
const CELL = 3 * DAY;
const CELLS_PER_CYCLE = DAYS_PER_CYCLE / 3;
const CELLS_PER_YEAR = Math.ceil(366 / 3);
/** No zone changes before 1840, and from 2100 on all follow yearly rules, so that they repeat with the calendar. */
const ORIGIN = epochDayOf(1840, 1, 1) * DAY;
const FIRST_REPEATING_CELL = Math.ceil((epochDayOf(2100, 1, 1) * DAY - ORIGIN) / CELL);
const CELL_COUNT = FIRST_REPEATING_CELL + CELLS_PER_CYCLE;
/** Added to the stored offsets, so that 0 stands for one that was not asked for yet. */
const BIAS = DAY;

/** A zone of the IANA database. Intl takes microseconds for each answer, so it is asked once and remembered. */
export class NamedZone {
  readonly fixedOffset = undefined;
  private readonly edgeOffsets = new Int32Array(CELL_COUNT + 1);
  /** By cell, how far into it the offset changes. */
  private readonly changes = new Map<number, number>();

  /** `offsetFormat` writes the zone's offset at the end of its text. */
  constructor(
    readonly id: string,
    private readonly offsetFormat: Intl.DateTimeFormat,
  ) {}

  offsetAt(millis: number): number {
    const cell = Math.max(0, cellOf(millis));
    const known = equivalentOf(cell);
    const before = this.edgeOffset(known);
    const after = this.edgeOffset(known + 1);
    return before === after || millis < ORIGIN + cell * CELL + this.changeIn(known) ? before : after;
  }

  lastChange(after: number, upTo: number): number | undefined {
    const firstCell = Math.max(0, cellOf(after));
    const lastCell = cellOf(upTo);
    for (let cell = lastCell; cell >= firstCell; cell--) {
      // A zone that goes a year without a change under its final rules never has one under them.
      if (lastCell - cell > CELLS_PER_YEAR) cell = Math.min(cell, FIRST_REPEATING_CELL);
      const known = equivalentOf(cell);
      if (this.edgeOffset(known) === this.edgeOffset(known + 1)) continue;
      const change = ORIGIN + cell * CELL + this.changeIn(known);
      if (change <= upTo) return change > after ? change : undefined;
    }
    return undefined;
  }

  private edgeOffset(cell: number): number {
    return (this.edgeOffsets[cell] ||= this.askOffset(ORIGIN + cell * CELL) + BIAS) - BIAS;
  }

  private changeIn(cell: number): number {
    const known = this.changes.get(cell);
    if (known !== undefined) return known;
    let unchanged = 0;
    let changed = CELL / SECOND;
    while (changed - unchanged > 1) {
      const middle = (unchanged + changed) >> 1;
      if (this.askOffset(ORIGIN + cell * CELL + middle * SECOND) === this.edgeOffset(cell)) unchanged = middle;
      else changed = middle;
    }
    this.changes.set(cell, changed * SECOND);
    return changed * SECOND;
  }

  private askOffset(millis: number): number {
    const match = /GMT([+\-−])(\d+):(\d+)(?::(\d+))?$/.exec(this.offsetFormat.format(millis));
    if (!match) return 0;
    const [, sign, hours, minutes, seconds = 0] = match;
    return (sign === '+' ? SECOND : -SECOND) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  }
}

/** Intl also knows abbreviations such as `PST` and `IST`, which are ambiguous and which OpenSearch refuses. */
const THREE_LETTER_ZONES = ['CET', 'EET', 'MET', 'PRC', 'ROK', 'UCT', 'WET'];

export function loadNamedZone(id: string): NamedZone | undefined {
  if (!/^[A-Z][\w/+-]+$/.test(id) || (id.length === 3 && !THREE_LETTER_ZONES.includes(id))) return undefined;
  let offsetFormat: Intl.DateTimeFormat;
  try {
    offsetFormat = new Intl.DateTimeFormat('en-US', { timeZone: id, timeZoneName: 'longOffset', second: 'numeric' });
  } catch {
    return undefined;
  }
  const canonical = offsetFormat.resolvedOptions().timeZone;
  const hasWrongCase = canonical !== id && canonical.toLowerCase() === id.toLowerCase();
  return hasWrongCase ? undefined : new NamedZone(id, offsetFormat);
}

function cellOf(millis: number): number {
  return Math.floor((millis - ORIGIN) / CELL);
}

function equivalentOf(cell: number): number {
  return cell < CELL_COUNT ? cell : FIRST_REPEATING_CELL + ((cell - FIRST_REPEATING_CELL) % CELLS_PER_CYCLE);
}
