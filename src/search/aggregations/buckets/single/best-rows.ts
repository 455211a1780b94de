import { withRoom, type Meter } from '../../../../runtime/memory.ts';
import { NO_DOUBLES, NO_INTS } from '../../values/no-values.ts';

const NONE = -1;

/** Documents with their scores, each in a group. Places are numbers that ascend in the order of the documents. */
export interface ScoredRows {
  readonly count: number;
  readonly groups: Int32Array;
  readonly places: Float64Array;
  readonly scores: Float64Array;
}

/** Keeps the best rows of each group. Every group is a skew heap with its worst row on top, so none needs an array. */
export class BestRows implements ScoredRows {
  count = 0;
  groups = NO_INTS;
  places = NO_DOUBLES;
  scores = NO_DOUBLES;
  private lefts = NO_INTS;
  private rights = NO_INTS;
  private tops = NO_INTS;
  private sizes = NO_INTS;

  constructor(
    private readonly limit: number,
    private readonly meter: Meter,
  ) {}

  offer(group: number, place: number, score: number): void {
    if (group >= this.sizes.length) {
      this.sizes = withRoom(this.meter, this.sizes, group + 1);
      this.tops = withRoom(this.meter, this.tops, group + 1);
    }
    let row = this.tops[group];
    let rest = this.sizes[group] === 0 ? NONE : row;
    if (this.sizes[group] < this.limit) {
      row = this.addRow(group);
    } else {
      if (rest === NONE || !this.isWorse(row, place, score)) return;
      rest = this.meld(this.lefts[row], this.rights[row]);
    }
    this.places[row] = place;
    this.scores[row] = score;
    this.lefts[row] = this.rights[row] = NONE;
    this.tops[group] = this.meld(rest, row);
  }

  private isWorse(row: number, place: number, score: number): boolean {
    return this.scores[row] < score || (this.scores[row] === score && this.places[row] > place);
  }

  private addRow(group: number): number {
    const { meter } = this;
    const room = ++this.count;
    (this.groups = withRoom(meter, this.groups, room))[room - 1] = group;
    this.places = withRoom(meter, this.places, room);
    this.scores = withRoom(meter, this.scores, room);
    this.lefts = withRoom(meter, this.lefts, room);
    this.rights = withRoom(meter, this.rights, room);
    this.sizes[group]++;
    return room - 1;
  }

  /** Joins two heaps along their right edges, which become the left edge of the result. */
  private meld(a: number, b: number): number {
    const { lefts, rights, places, scores } = this;
    let [top, last] = [NONE, NONE];
    while (a !== NONE || b !== NONE) {
      const worse = b === NONE || (a !== NONE && this.isWorse(a, places[b], scores[b])) ? a : b;
      if (last === NONE) top = worse;
      else lefts[last] = worse;
      if (a === NONE || b === NONE) break;
      b = worse === a ? b : a;
      a = rights[worse];
      rights[worse] = lefts[worse];
      last = worse;
    }
    return top;
  }
}
