import { ClientError } from '../../client/endpoint.ts';
import type { Reader } from '../data-set.ts';

/** The text of one value, which need not be valid. */
export interface Piece {
  readonly line: number;
  readonly text: string;
}

const LONGEST_VALUE = 64 * 1024 ** 2;

export async function* linesOf(read: Reader<string>): AsyncGenerator<Piece> {
  let [line, rest] = [0, ''];
  for await (const chunk of read()) {
    const texts = chunk.split('\n');
    texts[0] = rest + texts[0];
    rest = texts.pop() as string;
    checkLength(rest, line + texts.length + 1);
    for (const text of texts) if (++line && text.trim() !== '') yield { line, text };
  }
  if (rest.trim() !== '') yield { line: line + 1, text: rest };
}

/** The values that follow each other in a text, or the elements of the first array that lies `depth` deep. */
export async function* valuesOf(read: Reader<string>, depth: number): AsyncGenerator<Piece> {
  let [level, line, isInString, isEscaped, hasEnded] = [0, 1, false, false, false];
  let open: { line: number; text: string } | undefined;
  let isInList = depth === 0;
  for await (const chunk of read()) {
    let start = 0;
    for (let i = 0; i < chunk.length; i++) {
      const char = chunk[i];
      if (char === '\n') line++;
      if (isInString) {
        isInString = isEscaped || char !== '"';
        isEscaped = !isEscaped && char === '\\';
        continue;
      }
      const closes = char === '}' || char === ']';
      const isBetween = closes || char === ',' || char <= ' ';
      if (open && level === depth && (isBetween || depth === 0)) {
        yield { line: open.line, text: open.text + chunk.slice(start, i) };
        open = undefined;
      }
      if (level === 0 && hasEnded && char > ' ')
        throw new ClientError(`on line ${line} it goes on after the end of its JSON`);
      if (!open && isInList && level === depth && !isBetween) [open, start] = [{ line, text: '' }, i];
      if (depth === 0 && level === 0 && char > ' ' && !'{[,'.includes(char))
        throw new ClientError(`on line ${line} it is no JSON`);
      isInString = char === '"';
      if (char === '{' || char === '[') level++;
      if (char === '[' && level === depth && !hasEnded) isInList = true;
      if (closes && level-- === depth && isInList) [isInList, hasEnded] = [false, true];
    }
    if (open) checkLength((open.text += chunk.slice(start)), open.line);
  }
  if (level > 0 || isInString)
    throw new ClientError(`its JSON is cut off, or a quote or a bracket is missing from line ${open?.line ?? line} on`);
  if (open) yield open;
}

function checkLength(text: string, line: number): void {
  if (text.length > LONGEST_VALUE) throw new ClientError(`the document on line ${line} is longer than 64 MB`);
}
