import { toRegExpDetails } from 'oniguruma-to-es';
import { STANDARD_PATTERNS } from './standard-patterns.ts';

export interface Capture {
  readonly field: string;
  readonly type: string | undefined;
  /** Several parts of a pattern can have one name. */
  readonly groups: number[];
}

/** Patterns as one regular expression, in which the match that starts first wins, and then the first pattern. */
export interface Matcher {
  readonly regex: RegExp;
  readonly captures: readonly Capture[];
  /** The group that each pattern is. */
  readonly patternGroups: readonly number[];
}

const MAX_EXPANDED_LENGTH = 200_000;
const MAX_DEPTH = 100;
const REFERENCE = /%\{(\w+)(?::([\p{L}\p{N}@[\]_:.-]+))?(?:=[^{}]*)?\}/gu;
/** A reference to a group, an escape, a class, or the start of a named group. */
const SYNTAX = /\\k<([^<>]+)>|\\.|\[\^?\]?(?:\\.|\[:\w+:\]|[^\]\\]){0,256}\]|\(\?[<']([^=!<>'][^<>']*)[>']/gs;
const TRANSLATED_SYNTAX = /\\.|\[(?:\\.|[^\]\\])*\]|\(\?<([gp])(\d+)>|\((?!\?)/gs;
/** Within a class, the translation would make `\S` a class of its own. */
const NOT_SPACE = '\\x00-\\x08\\x0e-\\x1f!-\\x{10ffff}';
const LETTER = String.raw`[\p{L}\p{M}\p{Nd}\p{Pc}]`;
const BOUNDARIES = new Map([
  ['\\b', `(?:(?<=${LETTER})(?!${LETTER})|(?<!${LETTER})(?=${LETTER}))`],
  ['\\B', `(?:(?<=${LETTER})(?=${LETTER})|(?<!${LETTER})(?!${LETTER}))`],
]);

/** Grok patterns: Oniguruma's regular expressions, with `%{PATTERN:field:type}` for named parts. Throws plain errors. */
export class Grok {
  private readonly expanded: readonly string[];
  private readonly ascii: Matcher;
  private unicode: Matcher | undefined;
  private length = 0;

  constructor(
    patterns: readonly string[],
    private readonly definitions: ReadonlyMap<string, string>,
  ) {
    this.expanded = patterns.map((pattern) => this.expand(pattern, []));
    this.ascii = compile(this.expanded, false);
  }

  /** Word boundaries know all of Unicode's letters, which is slow, and needless in most logs. */
  matcherFor(text: string): Matcher {
    return Buffer.byteLength(text) === text.length ? this.ascii : (this.unicode ??= compile(this.expanded, true));
  }

  private expand(pattern: string, path: readonly string[]): string {
    if ((this.length += pattern.length) > MAX_EXPANDED_LENGTH || path.length > MAX_DEPTH)
      throw new Error(`patterns may expand to ${MAX_EXPANDED_LENGTH} characters and ${MAX_DEPTH} levels at most`);
    return pattern.replace(REFERENCE, (_reference, name: string, field: string | undefined) => {
      if (path.includes(name)) {
        const back = path.at(-1) === name ? '' : ` back to pattern [${name}]`;
        throw new Error(`circular reference in pattern [${path.at(-1)}][${pattern}]${back}`);
      }
      const definition = this.definitions.get(name) ?? STANDARD_PATTERNS.get(name);
      if (definition === undefined) throw new Error(`Unable to find pattern [${name}] in Grok's pattern dictionary`);
      return `(?${field === undefined ? ':' : `<${name}:${field}>`}${this.expand(definition, [...path, name])})`;
    });
  }
}

function compile(patterns: readonly string[], hasUnicodeWords: boolean): Matcher {
  // Fields may repeat and hold any character, so each group is given a name of ours: `g` and its place in `labels`.
  const labels: string[] = [];
  const rename = (token: string, reference?: string, label?: string): string => {
    if (label !== undefined) return `(?<g${labels.push(label) - 1}>`;
    if (token.startsWith('[')) return token.replace(/\\./gs, (escape) => (escape === '\\S' ? NOT_SPACE : escape));
    if (reference === undefined) return (hasUnicodeWords && BOUNDARIES.get(token)) || token;
    const place = labels.findLastIndex((each) => readLabel(each).field === reference);
    if (place < 0) throw new Error(`undefined name <${reference}> reference`);
    return `\\k<g${place}>`;
  };
  const source = patterns.map((pattern, i) => `(?<p${i}>${pattern.replace(SYNTAX, rename)})`).join('|');
  // Later targets use the flag `v`, with which Node 20 gets some negated classes wrong.
  const { pattern, flags } = toRegExpDetails(source, { flags: 'DSW', target: 'ES2018', avoidSubclass: true });

  // A match is much cheaper to make and to read without names.
  const captures = new Map<string, Capture>();
  const patternGroups: number[] = [];
  let group = 0;
  const numbered = pattern.replace(TRANSLATED_SYNTAX, (token, kind?: string, place?: string) => {
    if (!token.startsWith('(')) return token;
    group++;
    if (kind === 'p') patternGroups.push(group);
    if (kind !== 'g') return '(';
    const { field, type } = readLabel(labels[Number(place)]);
    const key = `${field}:${type}`;
    if (captures.get(key)?.groups.push(group) === undefined) captures.set(key, { field, type, groups: [group] });
    return '(';
  });
  return { regex: new RegExp(numbered, flags), captures: [...captures.values()], patternGroups };
}

/** A group's name is `field`, or `PATTERN:field` with an optional `:type`. */
function readLabel(label: string): { field: string; type: string | undefined } {
  const [first, field = first, type] = label.split(':');
  return { field, type };
}
