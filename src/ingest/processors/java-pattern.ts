import { performance } from 'node:perf_hooks';
import { illegalArgument, messageOf } from '../../common/errors.ts';
import { compilePattern, type Match, type Pattern } from '../../index/analysis/patterns/pattern.ts';
import type { Options } from '../pipeline/options.ts';

/** Each match is found in linear time, but that may be the time to read all that is left. */
const MAX_MILLIS = 5000;
const LITERAL = /^(?:[^\\^$.|?*+()[\]{}]|\\\W)+$/;

/** A processor's regular expression, in Java's syntax. */
export class JavaPattern {
  readonly compiled: Pattern;
  /** The only text that it matches, if it is so simple. Most separators are. */
  readonly literal: string | undefined;

  constructor(options: Options, name: string, source = options.requiredString(name)) {
    try {
      this.compiled = compilePattern(source);
    } catch (error) {
      throw options.error(name, `Invalid regex pattern. ${messageOf(error)}`);
    }
    this.literal = LITERAL.test(source) ? source.replace(/\\(.)/gs, '$1') : undefined;
  }

  *matches(text: string): Iterable<Match> {
    const deadline = performance.now() + MAX_MILLIS;
    for (const match of this.compiled.matches(text)) {
      if (performance.now() > deadline)
        throw illegalArgument(`a regular expression may take at most [${MAX_MILLIS}] ms to find its matches`);
      yield match;
    }
  }

  /** `limit` is Java's: 2 cuts once, -1 everywhere, and 0 also drops the empty parts at the end. */
  split(text: string, limit: 2 | 0 | -1): string[] {
    const parts = this.literal === undefined ? this.cut(text, limit === 2) : cutAt(this.literal, text, limit === 2);
    while (limit === 0 && text !== '' && parts.at(-1) === '') parts.pop();
    return parts;
  }

  private cut(text: string, isOnce: boolean): string[] {
    const parts: string[] = [];
    let from = 0;
    for (const [start, end] of this.matches(text)) {
      if (end === 0) continue;
      parts.push(text.slice(from, start));
      from = end;
      if (isOnce) break;
    }
    return [...parts, text.slice(from)];
  }
}

function cutAt(literal: string, text: string, isOnce: boolean): string[] {
  const at = isOnce ? text.indexOf(literal) : -1;
  return at < 0 ? text.split(literal) : [text.slice(0, at), text.slice(at + literal.length)];
}
