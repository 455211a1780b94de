import { performance } from 'node:perf_hooks';
import type { Matcher, RE2JS } from 're2js';
import { illegalArgument, messageOf } from '../../common/errors.ts';
import { compileJavaRegex, splitByMatches } from '../../script/java/regex.ts';
import type { Options } from '../pipeline/options.ts';

/** Each match is found in linear time, but that may be the time to read all that is left. */
const MAX_MILLIS = 5000;
const LITERAL = /^(?:[^\\^$.|?*+()[\]{}]|\\\W)+$/;

/** A processor's regular expression: Java's syntax, without the parts that need backtracking. */
export class JavaPattern {
  /** The only text that it matches, if it is so simple. Most separators are. */
  readonly literal: string | undefined;

  constructor(
    source: string,
    readonly compiled: RE2JS,
  ) {
    this.literal = LITERAL.test(source) ? source.replace(/\\(.)/gs, '$1') : undefined;
  }

  static read(options: Options, name: string, source = options.requiredString(name)): JavaPattern {
    try {
      return new JavaPattern(source, compileJavaRegex(source));
    } catch (error) {
      throw options.error(name, `Invalid regex pattern. ${messageOf(error)}`);
    }
  }

  /** `find` moves the matcher to the next match. */
  search(text: string): { matcher: Matcher; find: () => boolean } {
    const matcher = this.compiled.matcher(text);
    const deadline = performance.now() + MAX_MILLIS;
    const find = (): boolean => {
      if (performance.now() < deadline) return matcher.find();
      throw illegalArgument(`a regular expression may take at most [${MAX_MILLIS}] ms to find its matches`);
    };
    return { matcher, find };
  }

  /** `limit` is Java's: 2 cuts once, -1 everywhere, and 0 also drops the empty parts at the end. */
  split(text: string, limit: 2 | 0 | -1): string[] {
    const { literal } = this;
    if (literal === undefined) {
      const { matcher, find } = this.search(text);
      return splitByMatches(matcher, text, limit, find);
    }
    const at = text.indexOf(literal);
    if (at < 0) return [text];
    if (limit === 2) return [text.slice(0, at), text.slice(at + literal.length)];
    const parts = text.split(literal);
    while (limit === 0 && parts.at(-1) === '') parts.pop();
    return parts;
  }
}
