import { setImmediate } from 'node:timers/promises';

/** How much is indented between two turns of the event loop. */
export const SLICE_BYTES = 32 * 1024;

const enum Char {
  Newline = 0x0a,
  Space = 0x20,
  Quote = 0x22,
  Comma = 0x2c,
  Colon = 0x3a,
  OpenBracket = 0x5b,
  Backslash = 0x5c,
  CloseBracket = 0x5d,
  OpenBrace = 0x7b,
  CloseBrace = 0x7d,
}

/** Lays valid JSON out as OpenSearch's `pretty` does. Strings and numbers are copied, never parsed. */
export class JsonIndenter {
  private depth = 0;
  private inString = false;
  private afterBackslash = false;
  private afterOpener = false;
  private output = Buffer.alloc(0);
  private length = 0;

  /** Takes the next bytes, cut anywhere. */
  indent(input: Uint8Array): Buffer {
    this.output = Buffer.allocUnsafe(2 * input.length);
    this.length = 0;
    for (const char of input) {
      if (this.inString) this.addToString(char);
      else if (char > Char.Space) this.addToStructure(char);
    }
    return this.output.subarray(0, this.length);
  }

  private addToString(char: Char): void {
    this.put(char);
    this.inString = this.afterBackslash || char !== Char.Quote;
    this.afterBackslash = !this.afterBackslash && char === Char.Backslash;
  }

  private addToStructure(char: Char): void {
    const closes = char === Char.CloseBrace || char === Char.CloseBracket;
    if (closes) this.depth--;
    if (char === Char.Colon || (closes && this.afterOpener)) this.put(Char.Space);
    else if (closes || this.afterOpener) this.newLine();

    this.put(char);
    this.inString = char === Char.Quote;
    this.afterOpener = char === Char.OpenBrace || char === Char.OpenBracket;

    if (this.afterOpener) this.depth++;
    else if (char === Char.Colon) this.put(Char.Space);
    else if (char === Char.Comma || (closes && this.depth === 0)) this.newLine();
  }

  private newLine(): void {
    this.put(Char.Newline);
    for (let i = 0; i < 2 * this.depth; i++) this.put(Char.Space);
  }

  private put(char: Char): void {
    if (this.length === this.output.length) this.output = Buffer.concat([this.output], 2 * this.length);
    this.output[this.length++] = char;
  }
}

/** Indents a large or streamed body, letting other requests run in between. */
export async function* indentInSlices(chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): AsyncIterable<Buffer> {
  const indenter = new JsonIndenter();
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += SLICE_BYTES) {
      yield indenter.indent(chunk.subarray(start, start + SLICE_BYTES));
      await setImmediate();
    }
  }
}
