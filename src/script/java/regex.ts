// Java's regular expressions on an engine that runs in linear time. They spend nothing of a script's budget.
import { createRequire } from 'node:module';
import type { Matcher, RE2JS } from 're2js';
import { ApiError, illegalArgument, messageOf } from '../../common/errors.ts';

const MAX_PATTERN_LENGTH = 10_000;
/** In states, of which there is about one for each character once repetitions are written out. */
export const MAX_PATTERN_SIZE = 20_000;

const POSIX_CLASSES = 'Lower|Upper|ASCII|Alpha|Digit|Alnum|Punct|Graph|Print|Blank|Cntrl|XDigit|Space';
/** Quoted text, an escape, a bracket, or a blank or comment. */
const PIECE = new RegExp(
  String.raw`\\Q.*?(?:\\E|$)|\\([pP])\{(?:(${POSIX_CLASSES})|Is(\w+))\}|\\u(\w{4})|\\.|[[\]]|&&|\s|#`,
  'gs',
);
const CLASSES_BY_ESCAPE = new Map([
  ['\\s', String.raw`\t-\r `],
  ['\\h', String.raw`\t\p{Zs}`],
  ['\\e', String.raw`\x1b`],
]);

/** `flags` are Painless's letters, such as `i`. */
export function compileJavaRegex(pattern: string, flags = ''): RE2JS {
  const { RE2JS } = createRequire(import.meta.url)('re2js') as typeof import('re2js');
  const refusal = (why: string): ApiError =>
    new ApiError('pattern_syntax_exception', `invalid regular expression [${pattern}]: ${why}`);
  if (pattern.length > MAX_PATTERN_LENGTH) throw refusal(`it is longer than ${MAX_PATTERN_LENGTH} characters`);
  if (/[cU]/.test(flags)) throw refusal('the flags [c] and [U] are not supported by Ballast');
  const bits = { i: RE2JS.CASE_INSENSITIVE, m: RE2JS.MULTILINE, s: RE2JS.DOTALL };
  let options = /\(\?<[=!]/.test(pattern) ? RE2JS.LOOKBEHINDS : 0;
  for (const [letter, bit] of Object.entries(bits)) if (flags.includes(letter)) options |= bit;
  if (expandedSizeOf(pattern) > MAX_PATTERN_SIZE) throw refusal('it is too complex');
  try {
    return RE2JS.compile(flags.includes('l') ? RE2JS.quote(pattern) : translate(pattern, flags.includes('x')), options);
  } catch (error) {
    const needsBacktracking = /\(\?[=!>]|\\[1-9k]|[*+?}]\+/.test(pattern);
    const hint = '; look-ahead, back-references and possessive quantifiers are not supported by Ballast';
    throw refusal(messageOf(error) + (needsBacktracking ? hint : ''));
  }
}

function expandedSizeOf(pattern: string): number {
  const open = [0];
  let last = 0;
  for (const [piece, least, most] of pattern.matchAll(/\\[pPx]\{\w*\}|\\.|\[(?:\\.|[^\\\]])*\]|\{(\d+),?(\d*)\}|./gs)) {
    if (piece === '(') open.push(0);
    else if (least) open[open.length - 1] += last * Math.max(0, Number(most || least) - 1);
    else {
      last = piece === ')' && open.length > 1 ? (open.pop() as number) : 1;
      open[open.length - 1] += last;
    }
  }
  return open.reduce((sum, size) => sum + size);
}

function translate(pattern: string, skipsBlanks: boolean): string {
  if (skipsBlanks) pattern = pattern.replace(/(\\.)|#.*/g, '$1');
  let depth = 0;
  const asClass = (members: string): string => (depth > 0 ? members : `[${members}]`);
  return pattern.replace(PIECE, (piece, p?: string, posix?: string, property?: string, code?: string, at?: number) => {
    if (posix) return asClass(`[:${p === 'P' ? '^' : ''}${posix.toLowerCase()}:]`);
    if (property) return `\\${p}{${property}}`;
    if (code) return `\\x{${code}}`;
    if (piece === '\\R') return String.raw`(?:\r\n|[\n-\r\x{85}\x{2028}\x{2029}])`;
    if (piece === '&&' && depth > 0) throw new Error('intersections of classes are not supported by Ballast');
    if (piece === '[' && depth > 0 && pattern[Number(at) + 1] === '^')
      throw new Error('a negated class within a class is not supported by Ballast');
    // A class within a class adds its members.
    if (piece === '[') return depth++ > 0 ? '' : piece;
    if (piece === ']' && depth > 0 && !/(?<!\\)\[\^?$/.test(pattern.slice(Math.max(0, Number(at) - 3), at)))
      return --depth > 0 ? '' : piece;
    const members = CLASSES_BY_ESCAPE.get(piece);
    if (members) return asClass(members);
    return skipsBlanks && piece.trim() === '' ? '' : piece;
  });
}

/** Java's `split`: with a limit of 0, empty parts at the end are dropped. `find` moves the matcher on. */
export function splitByMatches(
  matcher: Matcher,
  text: string,
  limit = 0,
  find = (): boolean => matcher.find(),
): string[] {
  const parts: string[] = [];
  let from = 0;
  while ((limit <= 0 || parts.length < limit - 1) && find()) {
    if (matcher.end() === 0) continue;
    parts.push(text.slice(from, matcher.start()));
    from = matcher.end();
  }
  if (parts.length === 0) return [text];
  parts.push(text.slice(from));
  while (limit === 0 && parts.at(-1) === '') parts.pop();
  return parts;
}

/** What `$1`, `${name}` and `\$` in a replacement stand for at the present match. `keep` sees each piece. */
export function expandReplacement(
  matcher: Matcher,
  replacement: string,
  keep = (piece: string): string => piece,
): string {
  return replacement.replace(/\\(.?)|\$(?:\{(\w+)\}|(\d*))/gs, (_, escaped?: string, name?: string, digits = '') => {
    if (escaped === '') throw illegalArgument('character to be escaped is missing');
    if (escaped !== undefined) return escaped;
    if (name !== undefined) return keep(groupOf(matcher, name) ?? '');
    const number = digits as string;
    if (number === '') throw illegalArgument('Illegal group reference');
    // As many digits count as still name a group.
    let length = 1;
    while (length < number.length && Number(number.slice(0, length + 1)) <= matcher.groupCount()) length++;
    return keep(groupOf(matcher, Number(number.slice(0, length))) ?? '') + number.slice(length);
  });
}

export function groupOf(matcher: Matcher, group: number | string): string | null {
  if (!matcher.hasMatch) throw new ApiError('illegal_state_exception', 'No match found');
  if (typeof group === 'string' && !Object.hasOwn(matcher.namedGroups, group))
    throw illegalArgument(`No group with name <${group}>`);
  if (typeof group === 'number' && (group < 0 || group > matcher.groupCount()))
    throw new ApiError('index_out_of_bounds_exception', `No group ${group}`);
  return matcher.group(group);
}
