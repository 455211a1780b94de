import { NO_CHAR, type Acceptor } from '../automata/acceptor.ts';
import { MAX_CODE_POINT } from '../automata/expression.ts';

/** Takes a term that starts with the shortest text that each of some acceptors takes, in turn. */
export class AcceptorChain implements Acceptor {
  /** The depth at which each part began, and then the depth at which the last one ended. */
  readonly starts = [0];

  constructor(private readonly parts: readonly Acceptor[]) {}

  step(depth: number, char: number): boolean {
    const { parts, starts } = this;
    const number = this.partAt(depth);
    if (number === parts.length) return true;
    // The analyzed input ends here.
    if (char === 0 || !parts[number].step(depth - starts[number], char)) return false;
    while (parts[starts.length - 1]?.accepts(depth + 1 - starts[starts.length - 1])) starts.push(depth + 1);
    return true;
  }

  nextChar(depth: number, from: number): number {
    const number = this.partAt(depth);
    return this.parts[number].nextChar(depth - this.starts[number], from);
  }

  accepts(depth: number): boolean {
    return this.partAt(depth) === this.parts.length;
  }

  private partAt(depth: number): number {
    while (this.starts[this.starts.length - 1] > depth) this.starts.pop();
    return this.starts.length - 1;
  }
}

/** Takes one character that passes a test. If one fails, so do all greater ones. */
export function oneChar(passes: (char: number) => boolean): Acceptor {
  return {
    step: (_depth, char) => passes(char),
    nextChar: (_depth, from) => (passes(from) ? from : NO_CHAR),
    accepts: (depth) => depth === 1,
  };
}

export function exactly(chars: readonly number[]): Acceptor {
  return {
    step: (depth, char) => char === chars[depth],
    nextChar: (depth, from) => (from <= chars[depth] ? chars[depth] : NO_CHAR),
    accepts: (depth) => depth === chars.length,
  };
}

/** Takes any text up to and with one character. */
export function upTo(last: number): Acceptor {
  let end = -1;
  return {
    step(depth, char) {
      end = char === last ? depth + 1 : -1;
      return true;
    },
    nextChar: (_depth, from) => (from > MAX_CODE_POINT ? NO_CHAR : from),
    accepts: (depth) => depth === end,
  };
}
