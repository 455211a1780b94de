import { isUtf8 } from 'node:buffer';
import { ApiError } from '../common/errors.ts';

/** What the next value is. */
export const enum Token {
  Object,
  Array,
  String,
  Number,
  True,
  False,
  Null,
}

export const MAX_JSON_DEPTH = 500;
const MAX_NUMBER_LENGTH = 1000;

const enum Char {
  End = -1,
  Tab = 0x09,
  Newline = 0x0a,
  Return = 0x0d,
  Space = 0x20,
  Quote = 0x22,
  Hash = 0x23,
  Star = 0x2a,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Slash = 0x2f,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  OpenBracket = 0x5b,
  Backslash = 0x5c,
  CloseBracket = 0x5d,
  LowerE = 0x65,
  LowerF = 0x66,
  LowerN = 0x6e,
  LowerT = 0x74,
  OpenBrace = 0x7b,
  CloseBrace = 0x7d,
}

/** Every power of ten that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const ESCAPE = /^(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/;

/** Where the last error in a buffer was, so that a bulk body full of errors is not counted through once for each. */
const linesCounted = new WeakMap<Buffer, { line: number; counted: number }>();
const FIRST_LINE = { line: 1, counted: 0 };

/**
 * Reads JSON from UTF-8 bytes a token at a time, without building values.
 * Comments and a byte order mark are overwritten with spaces, so that bytes which have been scanned are valid JSON.
 */
export class JsonScanner {
  bytes: Buffer = Buffer.alloc(0);
  /** Where the scan began. */
  start = 0;
  position = 0;
  /** The bytes of the last string (inside its quotes), number or literal. */
  tokenStart = 0;
  tokenEnd = 0;
  /** Whether the last string has escapes, so that its bytes are not its text. */
  escaped = false;
  /** Whether the last number has neither fraction nor exponent. */
  integral = false;
  private mantissa = 0;
  private exponent = 0;
  private end = 0;
  private depth = 0;

  /** Scans `[start, end)`. Errors count lines from the start of `bytes`. */
  reset(bytes: Buffer, start = 0, end = bytes.length): this {
    const hasByteOrderMark = bytes[start] === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf;
    if (hasByteOrderMark && start + 3 <= end) bytes.fill(Char.Space, start, start + 3);
    this.bytes = bytes;
    this.start = this.position = start;
    this.end = end;
    this.depth = 0;
    return this;
  }

  atEnd(): boolean {
    return this.peekChar() === Char.End;
  }

  expectEnd(): void {
    if (!this.atEnd()) throw this.unexpected('nothing more after the JSON value');
  }

  /** Moves to the start of the next value and says what it is. */
  peek(): Token {
    const char = this.peekChar();
    if (char === Char.Quote) return Token.String;
    if ((char >= Char.Zero && char <= Char.Nine) || char === Char.Minus) return Token.Number;
    if (char === Char.OpenBrace) return Token.Object;
    if (char === Char.OpenBracket) return Token.Array;
    if (char === Char.LowerT) return Token.True;
    if (char === Char.LowerF) return Token.False;
    if (char === Char.LowerN) return Token.Null;
    throw this.unexpected('a value');
  }

  /** Enters the object that `peek` found. If it has a member, reads that member's key and returns true. */
  firstKey(): boolean {
    return this.enter(Char.CloseBrace) && this.readKey();
  }

  /** After a member's value: reads the next key, or leaves the object and returns false. */
  nextKey(): boolean {
    return this.passComma(Char.CloseBrace) && this.readKey();
  }

  /** Enters the array that `peek` found and says whether it has an element. */
  firstElement(): boolean {
    return this.enter(Char.CloseBracket);
  }

  nextElement(): boolean {
    return this.passComma(Char.CloseBracket);
  }

  /** Reads the string, number or literal that `peek` found. */
  readScalar(token: Token): void {
    if (token === Token.String) this.readString();
    else if (token === Token.Number) this.readNumber();
    else this.readLiteral(token === Token.True ? 'true' : token === Token.False ? 'false' : 'null');
  }

  /**
   * At an element of an array, takes it and those after it while they are short decimals that a comma follows, as most of a
   * vector is. It stops before an element, which may be anything. Its plain twin is `readScalar`.
   */
  readDecimals(into: number[]): void {
    const { bytes, end } = this;
    for (let at = this.position; ; this.position = ++at) {
      if (bytes[at] === Char.Space) at++;
      // A branch on the sign would be mispredicted half the time.
      const isNegative = Number(bytes[at] === Char.Minus);
      const first = (at += isNegative);
      let mantissa = 0;
      let digit;
      for (; at < end && (digit = bytes[at] - Char.Zero) >= 0 && digit <= 9; at++) mantissa = mantissa * 10 + digit;
      if (at === first || bytes[at] !== Char.Dot || (at - first > 1 && bytes[first] === Char.Zero)) return;
      const fraction = ++at;
      for (; at < end && (digit = bytes[at] - Char.Zero) >= 0 && digit <= 9; at++) mantissa = mantissa * 10 + digit;
      const isExact = mantissa <= Number.MAX_SAFE_INTEGER && at - fraction < POWERS_OF_TEN.length;
      if (at === fraction || at >= end || bytes[at] !== Char.Comma || !isExact) return;
      into.push(((1 - 2 * isNegative) * mantissa) / POWERS_OF_TEN[at - fraction]);
    }
  }

  /** Checks the next value and passes over it. */
  skipValue(): void {
    const token = this.peek();
    if (token === Token.Object) for (let more = this.firstKey(); more; more = this.nextKey()) this.skipValue();
    else if (token === Token.Array)
      for (let more = this.firstElement(); more; more = this.nextElement()) this.skipValue();
    else this.readScalar(token);
  }

  /** The last key or scalar as text. */
  text(): string {
    if (!this.escaped) return this.bytes.toString('utf8', this.tokenStart, this.tokenEnd);
    return JSON.parse(this.bytes.toString('utf8', this.tokenStart - 1, this.tokenEnd + 1)) as string;
  }

  /** Whether the last key or string is spelt exactly as `expected`, without escapes. */
  is(expected: Uint8Array): boolean {
    const { bytes, tokenStart } = this;
    if (this.tokenEnd - tokenStart !== expected.length || this.escaped) return false;
    for (let i = 0; i < expected.length; i++) if (bytes[tokenStart + i] !== expected[i]) return false;
    return true;
  }

  /** The double nearest to the last number. */
  double(): number {
    // One operation on two exact doubles is correctly rounded.
    if (Math.abs(this.mantissa) <= Number.MAX_SAFE_INTEGER && Math.abs(this.exponent) < POWERS_OF_TEN.length) {
      return this.scaledMantissa();
    }
    return Number(this.bytes.toString('latin1', this.tokenStart, this.tokenEnd));
  }

  /** The 32-bit float nearest to `double()`, which is much cheaper to find for numbers with many digits. */
  float(): number {
    if (Math.abs(this.exponent) < POWERS_OF_TEN.length) {
      const estimate = this.scaledMantissa();
      const float = Math.fround(estimate * (1 - 1e-12));
      if (float === Math.fround(estimate * (1 + 1e-12))) return float;
    }
    return Math.fround(this.double());
  }

  /** The last number, as a bigint if it is an integer that a double cannot hold. */
  exactNumber(): number | bigint {
    if (!this.integral || Math.abs(this.mantissa) <= Number.MAX_SAFE_INTEGER) return this.double();
    return BigInt(this.bytes.toString('latin1', this.tokenStart, this.tokenEnd));
  }

  error(problem: string): ApiError {
    return new ApiError('json_parse_exception', `${problem} at ${this.location()}`);
  }

  private scaledMantissa(): number {
    const { mantissa, exponent } = this;
    return exponent >= 0 ? mantissa * POWERS_OF_TEN[exponent] : mantissa / POWERS_OF_TEN[-exponent];
  }

  private enter(closer: Char): boolean {
    if (++this.depth > MAX_JSON_DEPTH) throw this.error(`Nesting depth exceeds the maximum of ${MAX_JSON_DEPTH}`);
    this.position++;
    if (this.peekChar() !== closer) return true;
    this.position++;
    this.depth--;
    return false;
  }

  private passComma(closer: Char): boolean {
    const char = this.peekChar();
    if (char !== Char.Comma && char !== closer) throw this.unexpected(`a comma or '${String.fromCharCode(closer)}'`);
    this.position++;
    if (char === Char.Comma) return true;
    this.depth--;
    return false;
  }

  private readKey(): true {
    if (this.peekChar() !== Char.Quote) throw this.unexpected('a double-quote to start a field name');
    this.readString();
    if (this.peekChar() !== Char.Colon) throw this.unexpected('a colon to separate field name and value');
    this.position++;
    return true;
  }

  private readString(): void {
    const { bytes, end } = this;
    let at = this.position + 1;
    let allBits = 0;
    this.tokenStart = at;
    this.escaped = false;
    for (; ; at++) {
      const char = at < end ? bytes[at] : Char.End;
      if (char === Char.Quote) break;
      allBits |= char;
      if (char >= Char.Space && char !== Char.Backslash) continue;
      this.position = at;
      if (char !== Char.Backslash) throw this.unexpected('a closing quote; control characters must be escaped');
      this.checkEscape(++at);
    }
    this.tokenEnd = at;
    this.position = at + 1;
    if (allBits >= 0x80 && !isUtf8(bytes.subarray(this.tokenStart, at))) throw this.error('Invalid UTF-8 in a string');
  }

  private checkEscape(at: number): void {
    this.escaped = true;
    const char = at < this.end ? this.bytes[at] : Char.End;
    if (char === Char.Quote || char === Char.Backslash || char === Char.LowerN) return;
    const following = this.bytes.toString('latin1', at, Math.min(at + 5, this.end));
    if (!ESCAPE.test(following)) throw this.error('Unrecognized character escape');
  }

  private readNumber(): void {
    this.tokenStart = this.position;
    this.escaped = false;
    this.exponent = 0;
    const negative = this.passChar(Char.Minus);
    const firstDigit = this.position;
    let mantissa = this.readDigits(0);
    const integerEnd = this.position;
    if (this.bytes[firstDigit] === Char.Zero && integerEnd - firstDigit > 1) {
      throw this.error('Invalid numeric value: leading zeroes are not allowed');
    }
    if (this.passChar(Char.Dot)) {
      mantissa = this.readDigits(mantissa);
      this.exponent = integerEnd + 1 - this.position;
    }
    if (this.position < this.end && (this.bytes[this.position] | 0x20) === Char.LowerE) {
      this.position++;
      const shrinks = !this.passChar(Char.Plus) && this.passChar(Char.Minus);
      this.exponent += (shrinks ? -1 : 1) * Math.min(this.readDigits(0), 1e6);
    }
    this.mantissa = negative ? -mantissa : mantissa;
    this.integral = this.position === integerEnd;
    this.tokenEnd = this.position;
    if (this.tokenEnd - this.tokenStart > MAX_NUMBER_LENGTH) {
      throw this.error(`Number length exceeds the maximum of ${MAX_NUMBER_LENGTH}`);
    }
  }

  /** Appends one or more digits to `value`. */
  private readDigits(value: number): number {
    const { bytes, end } = this;
    let at = this.position;
    for (; at < end; at++) {
      const digit = bytes[at] - Char.Zero;
      if (digit < 0 || digit > 9) break;
      value = value * 10 + digit;
    }
    if (at === this.position) throw this.unexpected('a digit');
    this.position = at;
    return value;
  }

  private readLiteral(literal: string): void {
    this.tokenStart = this.position;
    this.escaped = false;
    for (let i = 0; i < literal.length; i++) {
      if (!this.passChar(literal.charCodeAt(i))) throw this.unexpected(`'${literal}'`);
    }
    this.tokenEnd = this.position;
  }

  private passChar(char: number): boolean {
    if (this.position >= this.end || this.bytes[this.position] !== char) return false;
    this.position++;
    return true;
  }

  private peekChar(): number {
    if (this.position < this.end) {
      const char = this.bytes[this.position];
      if (char > Char.Space && char !== Char.Slash && char !== Char.Hash) return char;
    }
    return this.skipBlanks();
  }

  private skipBlanks(): number {
    for (; this.position < this.end; this.position++) {
      const char = this.bytes[this.position];
      if (char === Char.Space || char === Char.Newline || char === Char.Return || char === Char.Tab) continue;
      if ((char !== Char.Slash && char !== Char.Hash) || !this.blankComment()) return char;
    }
    return Char.End;
  }

  private blankComment(): boolean {
    const rest = this.bytes.subarray(this.position, this.end);
    const isBlock = rest[0] === Char.Slash && rest[1] === Char.Star;
    if (rest[0] === Char.Slash && rest[1] !== Char.Slash && !isBlock) return false;
    const closer = isBlock ? '*/' : '\n';
    const closerAt = rest.indexOf(closer, isBlock ? 2 : 1);
    if (closerAt < 0 && isBlock) throw this.error('Unexpected end-of-input in a comment');
    const length = closerAt < 0 ? rest.length : closerAt + closer.length;
    for (let i = 0; i < length; i++) if (rest[i] !== Char.Newline) rest[i] = Char.Space;
    return true;
  }

  private unexpected(expected: string): ApiError {
    if (this.position >= this.end) {
      const reason = `Unexpected end-of-input: was expecting ${expected} at ${this.location()}`;
      return new ApiError('json_e_o_f_exception', reason);
    }
    const code = this.bytes[this.position];
    // A byte-order mark of UTF-16, or the other half of one of its letters.
    if (code === 0 || code >= 0xfe)
      return this.error(`Unexpected byte (code ${code}): the text must be UTF-8, not UTF-16`);
    const shown = code > Char.Space && code < 0x7f ? `'${String.fromCharCode(code)}' ` : '';
    return this.error(`Unexpected character ${shown}(code ${code}): was expecting ${expected}`);
  }

  private location(): string {
    const { bytes, position } = this;
    const before = bytes.subarray(0, position);
    let { line, counted } = linesCounted.get(bytes) ?? FIRST_LINE;
    if (counted > position) ({ line, counted } = FIRST_LINE);
    for (let at = before.indexOf(Char.Newline, counted); at >= 0; at = before.indexOf(Char.Newline, at + 1)) line++;
    linesCounted.set(bytes, { line, counted: position });
    return `[line: ${line}, column: ${position - before.lastIndexOf(Char.Newline)}]`;
  }
}
