import { illegalArgument } from '../../../common/errors.ts';
import { groupOf, type Pattern } from '../patterns/pattern.ts';
import { tokenOf, type Tokenizer } from '../token.ts';

/** Makes a token of one group of each match. */
export function matchTokenizer(pattern: Pattern, group: number): Tokenizer {
  if (group > pattern.groupCount)
    throw illegalArgument(`invalid group specified: pattern only has: ${pattern.groupCount} capturing groups`);
  return function* (text) {
    for (const match of pattern.matches(text)) {
      const found = groupOf(text, match, group);
      if (found !== '') yield tokenOf(found, match[2 * group], match[2 * group + 1]);
    }
  };
}

/** Makes a token of what lies between two matches. */
export function splitTokenizer(pattern: Pattern, splitsAtEmpty = true): Tokenizer {
  return function* (text) {
    let from = 0;
    for (const [start, end] of pattern.matches(text)) {
      if (start === end && !splitsAtEmpty) continue;
      if (start > from) yield tokenOf(text.slice(from, start), from, start);
      from = end;
    }
    if (from < text.length) yield tokenOf(text.slice(from), from, text.length);
  };
}
