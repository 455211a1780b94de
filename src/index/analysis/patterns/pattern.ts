import type * as Re2 from 're2js';
import { ApiError, illegalArgument, messageOf } from '../../../common/errors.ts';
import type { Component } from '../component.ts';
import { library } from '../libraries.ts';
import { Backtracker } from './backtracker.ts';
import { readSet } from './character-sets.ts';

/** The start and end of a match, and then of each of its groups: -1 for one that took no part. */
export type Match = readonly number[];

/** A regular expression in Java's syntax. */
export interface Pattern {
  readonly groupCount: number;
  readonly names: ReadonlyMap<string, number>;
  matches(text: string): Iterable<Match>;
}

const re2 = library<typeof Re2>('re2js');

const MAX_LENGTH = 10_000;
const FLAG_LETTERS = new Map(
  Object.entries({
    CASE_INSENSITIVE: 'i',
    MULTILINE: 'm',
    DOTALL: 's',
    COMMENTS: 'x',
    UNICODE_CASE: 'u',
    UNICODE_CHAR_CLASS: 'U',
    UNICODE_CHARACTER_CLASS: 'U',
    UNIX_LINES: 'd',
    LITERAL: 'Q',
  }),
);
/** RE2 reads these too, but as something else: sets within sets, and the flag `U`. */
const MISREAD_BY_RE2 = /&&|\[[^\]]{0,200}\[|\(\?[a-z]*U/;

export function readPattern(component: Component, source: string): Pattern {
  const flags = (component.string('flags') ?? '').split('|').map((flag) => {
    const letter = flag === '' ? '' : FLAG_LETTERS.get(flag.toUpperCase());
    if (letter === undefined) throw illegalArgument(`Unknown regex flag [${flag}]`);
    return letter;
  });
  return compilePattern(flags.includes('Q') ? `\\Q${source}\\E` : source, flags.join(''));
}

export function compilePattern(source: string, flags = ''): Pattern {
  return checked(
    source,
    () => (flags === '' && runPattern(source)) || tryLinear(source, flags) || new Backtracker(source, flags),
  );
}

/** For Lucene's own expressions, which take the longest match and have no anchors. */
export function compileLongest(source: string): Pattern {
  const unanchored = source.replace(/\\.|\[\^?(?:\\.|[^\]\\]){0,200}\]|[$^]/gs, (part) =>
    part.length === 1 ? `\\${part}` : part,
  );
  return checked(source, () => linearPattern(unanchored, re2().RE2JS.LONGEST_MATCH | re2().RE2JS.DOTALL));
}

export function groupOf(text: string, match: Match, group: number): string {
  return text.slice(match[2 * group], match[2 * group + 1]);
}

/** Reads a replacement, in which `$1` and `${name}` stand for groups. */
export function replacer(pattern: Pattern, replacement: string): (text: string, match: Match) => string {
  const reference =
    pattern.groupCount < 10 ? /\\(.)|\$\{(\w+)\}|\$(\d)|([^\\$]+)|./gs : /\\(.)|\$\{(\w+)\}|\$(\d\d?)|([^\\$]+)|./gs;
  const parts = Array.from(replacement.matchAll(reference), ([whole, escaped, name, digits, literal]) => {
    const part = escaped ?? literal ?? pattern.names.get(name) ?? Number(digits);
    if (typeof part === 'string' || part <= pattern.groupCount) return part;
    throw illegalArgument(`Illegal group reference [${whole}] in [${replacement}]`);
  });
  return (text, match) => parts.map((part) => (typeof part === 'string' ? part : groupOf(text, match, part))).join('');
}

function checked(source: string, compile: () => Pattern): Pattern {
  if (source.length > MAX_LENGTH) throw illegalArgument(`A pattern may be at most [${MAX_LENGTH}] characters long`);
  try {
    return compile();
  } catch (error) {
    throw new ApiError('pattern_syntax_exception', `${messageOf(error)} in [${source}]`);
  }
}

/** Most patterns are one set or a run of it, which JavaScript's engine finds much faster, and with no way back. */
function runPattern(source: string): Pattern | undefined {
  if (!/^(?:\[|\\[dDsSwWpP\W]|[^\\$^.|?*+(){])/.test(source)) return undefined;
  const [set, end] = readSet(source, 0, false);
  const repeat = source.slice(end);
  if (repeat !== '' && repeat !== '+') return undefined;
  const run = new RegExp(set + repeat, 'gv');
  return {
    groupCount: 0,
    names: new Map(),
    *matches(text) {
      for (const { index, 0: found } of text.matchAll(run)) yield [index, index + found.length];
    },
  };
}

function tryLinear(source: string, flags: string): Pattern | undefined {
  if (/[xU]/.test(flags) || MISREAD_BY_RE2.test(source)) return undefined;
  const inline = flags.replace(/[^ims]/g, '');
  try {
    return linearPattern(inline === '' ? source : `(?${inline})${source}`, 0);
  } catch {
    return undefined;
  }
}

function linearPattern(source: string, flags: number): Pattern {
  const compiled = re2().RE2JS.compile(source, flags);
  const groupCount = compiled.groupCount();
  return {
    groupCount,
    names: new Map(Object.entries(compiled.namedGroups())),
    *matches(text) {
      for (const matcher = compiled.matcher(text); matcher.find();) {
        const match: number[] = [];
        for (let group = 0; group <= groupCount; group++) match.push(matcher.start(group), matcher.end(group));
        yield match;
      }
    },
  };
}
