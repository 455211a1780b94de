import { illegalArgument } from '../../../common/errors.ts';
import { lookUp, type Component } from '../component.ts';
import { arrowRules, unescape } from '../rules.ts';

const KINDS = { LOWER: 1, UPPER: 2, ALPHA: 3, DIGIT: 4, ALPHANUM: 7, SUBWORD_DELIM: 8 };
const { LOWER, UPPER, ALPHA, DIGIT, ALPHANUM, SUBWORD_DELIM: DELIMITER } = KINDS;

/** Without a `type_table`, Lucene takes these otherwise than by their categories. */
const LATIN_KINDS = Array.from(
  'ªº²³¹¼½¾',
  (character) => [character, 'ªº'.includes(character) ? LOWER : DELIMITER] as const,
);

/** A stretch of letters or digits in a token. */
export interface WordPart {
  readonly start: number;
  readonly end: number;
  readonly hasLetters: boolean;
  readonly hasDigits: boolean;
}

/** Returns a function that splits a token at delimiters, and where its case or its kind of characters changes. */
export function wordSplitter(component: Component): (text: string) => WordPart[] {
  const splitsOnCase = component.boolean('split_on_case_change', true);
  const splitsOnDigits = component.boolean('split_on_numerics', true);
  const dropsPossessive = component.boolean('stem_english_possessive', true);
  const kinds = readKinds(component);

  const isBreak = (before: number, kind: number): boolean => {
    if (before & kind) return false;
    if (before & ALPHA && kind & ALPHA) return splitsOnCase && !(before & UPPER);
    return splitsOnDigits || kind === DELIMITER;
  };
  return (text) => {
    const kindAt = (at: number): number => {
      if (at >= text.length) return DELIMITER;
      let kind = kinds.get(text[at]);
      if (kind === undefined) kinds.set(text[at], (kind = kindOf(text[at])));
      return kind;
    };
    const parts: WordPart[] = [];
    for (let start = 0, end; start < text.length; start = end) {
      const kind = kindAt(start);
      end = start + 1;
      if (kind === DELIMITER) continue;
      while (!isBreak(kindAt(end - 1), kindAt(end))) end++;
      parts.push({ start, end, hasLetters: (kind & ALPHA) > 0, hasDigits: (kind & DIGIT) > 0 });
      const isPossessive =
        /^'[sS]$/.test(text.slice(end, end + 2)) && kindAt(end - 1) & ALPHA && kindAt(end + 2) === DELIMITER;
      if (dropsPossessive && isPossessive) end += 2;
    }
    return parts;
  };
}

function kindOf(unit: string): number {
  if (/\p{Ll}/u.test(unit)) return LOWER;
  if (/\p{Lu}/u.test(unit)) return UPPER;
  if (/[\p{L}\p{M}]/u.test(unit)) return ALPHA;
  if (/\p{N}/u.test(unit)) return DIGIT;
  return /\p{Surrogate}/u.test(unit) ? ALPHANUM : DELIMITER;
}

function readKinds(component: Component): Map<string, number> {
  const kinds = new Map<string, number>(component.has('type_table') ? [] : LATIN_KINDS);
  for (const [spelling, name] of arrowRules(component.list('type_table') ?? [])) {
    const [character, kind] = [unescape(spelling), lookUp(KINDS, name)];
    const problem = character.length !== 1 ? 'Only a single character is allowed' : kind ? undefined : 'Illegal type';
    if (problem) throw illegalArgument(`Invalid mapping rule : [${spelling} => ${name}]. ${problem}.`);
    kinds.set(character, kind as number);
  }
  return kinds;
}

/** A part of a token, or several joined, which leads from one position within the token to another. */
export interface Piece {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  readonly from: number;
  readonly to: number;
  /** Whether it joins parts that have been given a position already. */
  readonly isStacked: boolean;
}

/** Returns a function that picks and joins the parts of a token. Joined parts come after those that they join. */
export function pieceMaker(component: Component): (text: string, parts: readonly WordPart[]) => Piece[] {
  const choice = (letters: boolean, digits: boolean) => (part: WordPart) =>
    (letters && part.hasLetters) || (digits && part.hasDigits);
  const isKept = choice(
    component.boolean('generate_word_parts', true),
    component.boolean('generate_number_parts', true),
  );
  const isJoined = choice(component.boolean('catenate_words'), component.boolean('catenate_numbers'));
  const joinsAll = component.boolean('catenate_all');

  return (text, parts) => {
    const pieces: Piece[] = [];
    let position = 0;
    let canStack = false;
    const add = (some: readonly WordPart[], from: number, isStacked: boolean): void => {
      const joined = some.map(({ start, end }) => text.slice(start, end)).join('');
      [position, canStack] = [Math.max(position, from + 1), true];
      pieces.push({
        text: joined,
        start: some[0].start,
        end: some[some.length - 1].end,
        from,
        to: position,
        isStacked,
      });
    };
    if (parts.length === 1) {
      add(parts, 0, false);
      return pieces;
    }
    let run: WordPart[] = [];
    let [runPosition, lastRunLength] = [0, 0];
    const endRun = (): void => {
      if (run.length > 1 || !isKept(run[0])) add(run, runPosition, canStack);
      [lastRunLength, run] = [run.length, []];
    };
    for (const part of parts) {
      if (run.length > 0 && !choice(part.hasLetters, part.hasDigits)(run[0])) {
        endRun();
        canStack = false;
      }
      if (isJoined(part) && run.push(part) === 1) runPosition = position;
      if (isKept(part)) add([part], position, false);
    }
    if (run.length > 0) endRun();
    if (joinsAll && parts.length > lastRunLength) add(parts, 0, canStack);
    return pieces;
  };
}
