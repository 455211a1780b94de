import type { Property } from './properties.ts';

/** `emojiMark` is any mark but the two that select how an emoji is shown. */
type Input = Property | 'emojiMark';

interface State {
  /** Whether a word may end here. */
  readonly complete?: true;
  /** The state to which each kind of character leads. A character may be of several kinds. */
  readonly on: { readonly [input in Input]?: string };
}

const ALPHANUMERIC = { letter: 'letter', hebrew: 'hebrew', digit: 'number' };
const IN_WORD = { ...ALPHANUMERIC, connector: 'connector' };

/**
 * The words of Unicode's UAX #29 and the emoji of UTS #51, as Lucene reads them. Marks stay with the character before
 * them (rule WB4), which is why most states lead to themselves on one.
 */
const STATES: Readonly<Record<string, State>> = {
  start: {
    on: {
      ...ALPHANUMERIC,
      katakana: 'katakana',
      connector: 'leadingConnector',
      complexContext: 'complexContext',
      ideograph: 'single',
      pictographic: 'firstEmoji',
      emojiModifier: 'modifier',
      zeroWidthJoiner: 'leadingJoiner',
      keycapBase: 'keycapBase',
      regionalIndicator: 'halfFlag',
    },
  },

  leadingConnector: {
    on: { ...ALPHANUMERIC, katakana: 'katakana', connector: 'leadingConnector', mark: 'leadingConnector' },
  },
  connector: { complete: true, on: { ...IN_WORD, katakana: 'katakana', mark: 'connector' } },
  letter: { complete: true, on: { ...IN_WORD, midLetter: 'midLetter', mark: 'letter' } },
  midLetter: { on: { letter: 'letter', hebrew: 'letter', mark: 'midLetter' } },
  number: { complete: true, on: { ...IN_WORD, midNumber: 'midNumber', mark: 'number' } },
  midNumber: { on: { digit: 'number', mark: 'midNumber' } },
  hebrew: {
    complete: true,
    on: { ...IN_WORD, midLetter: 'midLetter', singleQuote: 'quoted', doubleQuote: 'doubleQuote', mark: 'hebrew' },
  },
  doubleQuote: { on: { hebrew: 'quoted', mark: 'doubleQuote' } },
  quoted: { complete: true, on: { ...IN_WORD, mark: 'quoted' } },
  katakana: { complete: true, on: { katakana: 'katakana', connector: 'connector', mark: 'katakana' } },
  // Thai, Lao, Khmer and Myanmar need a dictionary to be broken into words, so their runs stay whole.
  complexContext: { complete: true, on: { complexContext: 'complexContext', mark: 'complexContext' } },
  single: { complete: true, on: { mark: 'single' } },

  leadingJoiner: { on: { zeroWidthJoiner: 'leadingJoiner', pictographic: 'firstEmoji' } },
  firstEmoji: {
    complete: true,
    on: { emojiMark: 'firstEmoji', emojiSelector: 'firstSelector', zeroWidthJoiner: 'joiner' },
  },
  firstSelector: { complete: true, on: { zeroWidthJoiner: 'joiner', tag: 'tags' } },
  tags: { on: { tag: 'tags', tagEnd: 'end' } },
  joiner: { on: { zeroWidthJoiner: 'moreJoiners', pictographic: 'emoji', emojiModifier: 'modifier' } },
  moreJoiners: { on: { zeroWidthJoiner: 'moreJoiners', pictographic: 'emoji' } },
  emoji: { complete: true, on: { emojiMark: 'emoji', emojiSelector: 'selector', zeroWidthJoiner: 'joiner' } },
  selector: { complete: true, on: { zeroWidthJoiner: 'joiner' } },
  modifier: { complete: true, on: { emojiMark: 'modifier', zeroWidthJoiner: 'joiner' } },
  keycapBase: { on: { emojiMark: 'keycapBase', emojiSelector: 'keycapSelector', keycap: 'keycap' } },
  keycapSelector: { on: { keycap: 'keycap' } },
  keycap: { complete: true, on: { emojiMark: 'keycap' } },
  halfFlag: { on: { regionalIndicator: 'single', mark: 'halfFlag' } },
  end: { complete: true, on: {} },
};

export const DEAD = 0;
export const START = 1;

/** The grammar with one way on from each state: `next[state * classCount + characterClass]`. */
export interface Automaton {
  readonly next: Uint8Array;
  readonly complete: Uint8Array;
}

/** Each state of the result stands for the set of the grammar's states that some text leads to. */
export function buildAutomaton(propertiesByClass: readonly (readonly Property[])[]): Automaton {
  const inputsByClass = propertiesByClass.map(inputsOf);
  const sets: string[][] = [[], ['start']];
  const keys = sets.map(String);
  const next: number[] = [];
  for (const set of sets) {
    for (const inputs of inputsByClass) {
      const reached = new Set(set.flatMap((name) => inputs.flatMap((input) => STATES[name].on[input] ?? [])));
      const target = [...reached].sort();
      if (!keys.includes(String(target))) {
        sets.push(target);
        keys.push(String(target));
      }
      next.push(keys.indexOf(String(target)));
    }
  }
  return {
    next: Uint8Array.from(next),
    complete: Uint8Array.from(sets, (set) => Number(set.some((name) => STATES[name].complete))),
  };
}

function inputsOf(properties: readonly Property[]): readonly Input[] {
  const isSelector = properties.includes('textSelector') || properties.includes('emojiSelector');
  return properties.includes('mark') && !isSelector ? [...properties, 'emojiMark'] : properties;
}
