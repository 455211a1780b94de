import { codePointAt, unitsOf, widthOf } from '../utf8.ts';
import { buildAutomaton, DEAD, START, type Automaton } from './grammar.ts';
import { classifyCharacters } from './properties.ts';

/** By default the scanner looks this many UTF-16 units ahead, which cuts longer words into pieces. */
export const MAX_WORD_UNITS = 255;

interface Tables extends Automaton {
  readonly classByCodePoint: Uint8Array;
  readonly classCount: number;
}

/** A stretch of text, such as a line of underscores, over which a scan stayed in one state and found no word. */
interface Stall {
  from: number;
  to: number;
  units: number;
}

let tables: Tables | undefined;

function buildTables(): Tables {
  const { classByCodePoint, propertiesByClass } = classifyCharacters();
  return { ...buildAutomaton(propertiesByClass), classByCodePoint, classCount: propertiesByClass.length };
}

/** Finds words in one text at a time, from left to right. */
export class WordScanner {
  /** By state. A scan that starts inside a stall goes on from its end, so that no text is read again and again. */
  private stalls: (Stall | undefined)[] = [];

  /** To be called before each text. */
  reset(): void {
    if (this.stalls.length > 0) this.stalls = [];
  }

  /** The end of the longest word that starts at `from`, or `from` if none does. */
  wordEnd(text: Uint8Array, from: number, end: number, maxUnits = MAX_WORD_UNITS): number {
    const { next, complete, classByCodePoint, classCount } = (tables ??= buildTables());
    const first = next[START * classCount + classByCodePoint[codePointAt(text, from)]];
    if (first === DEAD) return from;

    let at = from + widthOf(text[from]);
    let units = unitsOf(at - from);
    let wordEnd = at;
    if (complete[first] === 0) {
      wordEnd = from;
      const stall = this.stalls[first];
      if (stall !== undefined && from < stall.to) {
        at = stall.to;
        units = stall.units - countUnits(text, stall.from, from);
      }
    }

    let state = first;
    while (at < end) {
      const width = widthOf(text[at]);
      const following = next[state * classCount + classByCodePoint[codePointAt(text, at)]];
      if (following === DEAD || units + unitsOf(width) > maxUnits) break;
      state = following;
      at += width;
      units += unitsOf(width);
      if (complete[state] !== 0) wordEnd = at;
    }
    if (wordEnd === from && state === first && units > 2) this.stalls[first] = { from, to: at, units };
    return wordEnd;
  }
}

export function countUnits(text: Uint8Array, start: number, end: number): number {
  let units = 0;
  for (let at = start; at < end; at += widthOf(text[at])) units += unitsOf(widthOf(text[at]));
  return units;
}
