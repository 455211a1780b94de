/** One place in a phrase, and the positions of its terms in the document at hand: `positions[at, end)`. */
export interface Slot {
  /** Its position within the phrase. */
  readonly offset: number;
  /** The slots that can stand on the same token, itself among them, by offset. */
  rivals: readonly Slot[];
  positions: Float64Array;
  at: number;
  end: number;
}

/** Where the phrase would start if it were exact. */
const startOf = (slot: Slot): number => slot.positions[slot.at] - slot.offset;

/** How often slots, which are in order of offset, stand exactly as in the phrase. */
export function exactFrequency(slots: readonly Slot[]): number {
  let frequency = 0;
  for (const [lead] = slots; lead.at < lead.end; lead.at++) {
    const start = startOf(lead);
    const fits = slots.every((slot) => {
      while (slot.at < slot.end && startOf(slot) < start) slot.at++;
      return slot.at < slot.end && startOf(slot) === start;
    });
    if (fits) frequency++;
  }
  return frequency;
}

/**
 * Counts a match that is `n` moves from exact as `1 / (1 + n)`. It moves the hindmost slot on until that passes another,
 * and takes the tightest match on the way. That misses some matches, but they are those that Lucene misses.
 */
export function sloppyFrequency(slots: readonly Slot[], slop: number): number {
  for (const slot of slots) while (rivalOn(slot)) if (!separate(slot)) return 0;
  let frequency = 0;
  for (let hasMore = true; hasMore;) {
    const moving = hindmost(slots);
    const next = startOf(hindmost(slots, moving));
    let moves = foremostStart(slots) - startOf(moving);
    while ((hasMore = ++moving.at < moving.end && separate(moving)) && startOf(moving) <= next) {
      moves = Math.min(moves, foremostStart(slots) - startOf(moving));
    }
    if (moves <= slop) frequency = Math.fround(frequency + Math.fround(1 / (1 + moves)));
  }
  return frequency;
}

function hindmost(slots: readonly Slot[], except?: Slot): Slot {
  let found = slots[slots[0] === except ? 1 : 0];
  for (const slot of slots) if (slot !== except && startOf(slot) < startOf(found)) found = slot;
  return found;
}

function foremostStart(slots: readonly Slot[]): number {
  let start = -Infinity;
  for (const slot of slots) start = Math.max(start, startOf(slot));
  return start;
}

function rivalOn(slot: Slot): Slot | undefined {
  for (const rival of slot.rivals)
    if (rival !== slot && rival.positions[rival.at] === slot.positions[slot.at]) return rival;
  return undefined;
}

/** A token can fill only one slot, so the later of two on it moves on. False if it has nowhere to go. */
function separate(slot: Slot): boolean {
  for (let rival = rivalOn(slot); rival; rival = rivalOn(slot)) {
    if (rival.offset > slot.offset) slot = rival;
    if (++slot.at === slot.end) return false;
  }
  return true;
}
