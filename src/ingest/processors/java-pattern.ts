import { performance } from 'node:perf_hooks';
import { RE2JS, type Matcher } from 're2js';
import { illegalArgument, messageOf } from '../../common/errors.ts';
import type { Options } from '../pipeline/options.ts';

const MAX_LENGTH = 10_000;
/** Each match is found in linear time, but that may be the time to read all that is left. */
const MAX_MILLIS = 1000;
const LITERAL = /^(?:[^\\^$.|?*+()[\]{}]|\\[^\w])+$/;

/** A regular expression in Java's syntax, without the parts that need backtracking. */
export class JavaPattern {
  /** The only text that it matches, if it is so simple. Most separators are. */
  readonly literal: string | undefined;

  private constructor(
    source: string,
    readonly compiled: RE2JS,
  ) {
    this.literal = LITERAL.test(source) ? source.replace(/\\(.)/gs, '$1') : undefined;
  }

  static read(options: Options, name: string): JavaPattern {
    return JavaPattern.compile(options.requiredString(name), options, name);
  }

  static compile(source: string, options: Options, name: string): JavaPattern {
    if (source.length > MAX_LENGTH) throw options.error(name, `may have at most [${MAX_LENGTH}] characters`);
    try {
      return new JavaPattern(source, RE2JS.compile(source, RE2JS.LOOKBEHINDS));
    } catch (error) {
      const backtracks = /\(\?[=!>]|\\[1-9k]|[*+?]\+/.test(source);
      const advice = backtracks ? '; look-ahead, atomic parts and back references are supported only in grok' : '';
      throw options.error(name, `Invalid regex pattern. ${messageOf(error)}${advice}`);
    }
  }

  /** Calls `visit` at each match, until it returns false. */
  forEachMatch(text: string, visit: (match: Matcher) => boolean): void {
    const matcher = this.compiled.matcher(text);
    const deadline = performance.now() + MAX_MILLIS + text.length / 1000;
    while (matcher.find() && visit(matcher))
      if (performance.now() > deadline) throw illegalArgument('a regular expression took too long to find its matches');
  }

  /** Into at most `limit` parts, of which the last is all the rest. */
  split(text: string, limit = Infinity): string[] {
    const { literal } = this;
    if (literal !== undefined && limit === Infinity) return text.split(literal);
    const parts: string[] = [];
    let from = 0;
    const cut = (start: number, end: number): boolean => {
      if (end > 0) parts.push(text.slice(from, start));
      from = end;
      return parts.length < limit - 1;
    };
    if (literal === undefined) this.forEachMatch(text, (match) => cut(match.start(), match.end()));
    else for (let at; (at = text.indexOf(literal, from)) >= 0 && cut(at, at + literal.length););
    return [...parts, text.slice(from)];
  }

  /** As Java splits by default: without the empty parts at the end. */
  splitTrimmed(text: string): string[] {
    const parts = this.split(text);
    while (text !== '' && parts.at(-1) === '') parts.pop();
    return parts;
  }
}
