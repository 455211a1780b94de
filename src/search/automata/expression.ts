export const MAX_CODE_POINT = 0x10ffff;

export type CharRange = readonly [first: number, last: number];

/** A regular language over code points, as plain data. */
export type Expression =
  | { readonly kind: 'chars'; readonly ranges: readonly CharRange[] }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Expression[] }
  | { readonly kind: 'repeat'; readonly part: Expression; readonly least: number; readonly most: number }
  | { readonly kind: 'not'; readonly part: Expression };

export const chars = (...ranges: CharRange[]): Expression => ({ kind: 'chars', ranges });
export const sequence = (parts: readonly Expression[]): Expression => ({ kind: 'sequence', parts });
export const choice = (parts: readonly Expression[]): Expression => ({ kind: 'choice', parts });
export const not = (part: Expression): Expression => ({ kind: 'not', part });

export function repeat(part: Expression, least: number, most = Infinity): Expression {
  return { kind: 'repeat', part, least, most };
}

export const ANY_CHAR = chars([0, MAX_CODE_POINT]);
export const ANY_TEXT = repeat(ANY_CHAR, 0);

export function codePointsOf(text: string): number[] {
  return Array.from(text, (char) => char.codePointAt(0) as number);
}

/** The code points that a character of a pattern stands for. */
export type Cases = (char: string) => CharRange[];

export const ownCase: Cases = (chars) => codePointsOf(chars).map((code) => [code, code]);

export function literal(text: string, casesOf: Cases): Expression {
  return sequence(Array.from(text, (char) => chars(...casesOf(char))));
}

export function prefixExpression(text: string, casesOf: Cases): Expression {
  return sequence([literal(text, casesOf), ANY_TEXT]);
}

/** `*` is any text and `?` any character, unless a backslash precedes them. An escaped letter keeps its case. */
export function wildcardExpression(pattern: string, casesOf: Cases): Expression {
  return sequence(
    Array.from(pattern.matchAll(/\*+|\\?./gsu), ([part]) => {
      if (part[0] === '*') return ANY_TEXT;
      if (part[0] === '\\' && part.length > 1) return literal(part.slice(1), ownCase);
      return part === '?' ? ANY_CHAR : literal(part, casesOf);
    }),
  );
}

/** Changes the plain text of a wildcard, and leaves its signs and escapes as they are. */
export function normalizeWildcard(pattern: string, normalize: (text: string) => string): string {
  return pattern.replace(/\\.|([^*?\\]+)/gsu, (part, plain?: string) => (plain ? normalize(plain) : part));
}

/** The code points that are in none of some ranges. */
export function otherChars(ranges: readonly CharRange[]): CharRange[] {
  const others: CharRange[] = [];
  let next = 0;
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    if (first > next) others.push([next, first - 1]);
    next = Math.max(next, last + 1);
  }
  if (next <= MAX_CODE_POINT) others.push([next, MAX_CODE_POINT]);
  return others;
}
