import { Readable } from 'node:stream';
import type { Reply } from '../../backend/backend.ts';
import type { VectorField } from '../../index/mapping/fields/vector/vector-field.ts';
import { javaFloat } from '../../json/java-number.ts';
import { DATA } from './remote-fields.ts';

/*
 * The cluster takes a vector only as an array, and a source must come back as it was written. So the array itself says
 * how that was. Its first number is a string that starts with control characters, which Java's parser of floats skips:
 *
 *   ["\u0002\u0001\u0002\u0001<spelling><1 if it was not in an object, or 2>0.5", 0.25, ...]
 *
 * That survives updates, source filters and reindexing, and is undone without knowing the index.
 */
const MARK = '["\\u0002\\u0001\\u0002\\u0001\\u000';
const CODES_LENGTH = '1\\u0001'.length;
const OPENING = `{"${DATA}":`;

const bytesOf = (values: number[]): Buffer => Buffer.from(Int8Array.from(values).buffer);
const floatsOf = (values: number[]): Buffer => Buffer.from(Float32Array.from(values).buffer);

/** By the digit that stands for each, from 1 on. */
const SPELLINGS: readonly ((values: number[]) => string | number[])[] = [
  (values) => values,
  (values) => floatsOf(values).toString('base64'),
  (values) => floatsOf(values).swap32().toString('base64'),
  (values) => bytesOf(values).toString('base64'),
  (values) => bytesOf(values).toString('hex'),
  (values) => [...bytesOf(values)],
  (values) => [...bytesOf(values)].flatMap((byte) => [7, 6, 5, 4, 3, 2, 1, 0].map((bit) => (byte >> bit) & 1)),
];

/** The text that the cluster gets for a vector which was given otherwise. */
export function marked(
  values: Float32Array,
  given: Float32Array | string,
  { element, spelling }: VectorField,
  isWrapped: boolean,
): string {
  let digit = 1;
  if (typeof given === 'string' && element === 'float') digit = spelling === 'big-endian' ? 3 : 2;
  else if (typeof given === 'string') digit = given.toLowerCase() === SPELLINGS[4]([...values]) ? 5 : 4;
  else if (element === 'bit' && given.length > values.length) digit = 7;
  else if (given.some((value, i) => value !== values[i])) digit = 6;
  const [first, ...rest] = Array.from(values, (value) => (element === 'float' ? javaFloat(value) : String(value)));
  const array = `${MARK}${digit}\\u000${isWrapped ? 1 : 2}${[`${first}"`, ...rest].join()}]`;
  return isWrapped ? `${OPENING}${array}}` : array;
}

/** The reply with every marked vector as it was written. */
export function withSpellings(reply: Reply): Reply {
  const { body } = reply;
  if (Buffer.isBuffer(body)) return body.includes(MARK) ? { ...reply, body: restore(body, true).done } : reply;
  if (!(body instanceof Readable)) return reply;
  const restored = Readable.from(restoring(body), { objectMode: false });
  // The generator looks after its source only once it has been started.
  body.on('error', (error) => restored.destroy(error));
  restored.on('close', () => body.destroy());
  return { ...reply, body: restored };
}

async function* restoring(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const { done, rest } = restore(Buffer.concat([held, chunk]), false);
    held = rest;
    yield done;
  }
  yield restore(held, true).done;
}

/** Unless it is the last, the end of the text is held back as far as it could be the start of a marked vector. */
function restore(text: Buffer, isLast: boolean): { done: Buffer; rest: Buffer } {
  const pieces: Buffer[] = [];
  let copiedTo = 0;
  let safeEnd = isLast ? text.length : text.length - MARK.length - OPENING.length;
  for (let at = text.indexOf(MARK); at >= 0; at = text.indexOf(MARK, at + 1)) {
    const end = text.indexOf(']', at);
    if (end < 0 || end === text.length - 1) {
      if (!isLast) safeEnd = at - OPENING.length;
      break;
    }
    const codes = text.toString('latin1', at + MARK.length, at + MARK.length + CODES_LENGTH);
    const values = text
      .toString('latin1', at + MARK.length + CODES_LENGTH, end)
      .replace('"', '')
      .split(',')
      .map(Number);
    const spell = SPELLINGS.at(Number(codes[0]) - 1);
    if (!spell || values.some(Number.isNaN)) continue;
    // An update may have put other members beside it since.
    const isUnwrapped =
      codes.endsWith('1') &&
      text.toString('latin1', Math.max(at - OPENING.length, 0), at) === OPENING &&
      text[end + 1] === 0x7d;
    pieces.push(
      text.subarray(copiedTo, isUnwrapped ? at - OPENING.length : at),
      Buffer.from(JSON.stringify(spell(values))),
    );
    copiedTo = end + (isUnwrapped ? 2 : 1);
  }
  const cut = Math.max(safeEnd, copiedTo);
  return {
    done: pieces.length === 0 ? text.subarray(0, cut) : Buffer.concat([...pieces, text.subarray(copiedTo, cut)]),
    rest: text.subarray(cut),
  };
}
