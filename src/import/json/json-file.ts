import { ClientError } from '../../client/endpoint.ts';
import { messageOf } from '../../common/errors.ts';
import { parseJson } from '../../json/parse.ts';
import type { DataSet, ReadOptions } from '../data-set.ts';
import { openDocuments, type Parsed } from '../documents.ts';
import type { TextFile } from '../text/open-text.ts';
import { linesOf, valuesOf, type Piece } from './values.ts';

const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
/** An object that has a list of objects after some plain values, as the answers of many services do. */
const WRAPPER = new RegExp(
  String.raw`^\s*\{(?:\s*${STRING}\s*:\s*(?:${STRING}|[\w.+-]+|\{[^{}[\]]*\})\s*,)*\s*"(data|items|results|records|rows|docs|documents|features|value|products|entries)"\s*:\s*\[\s*\{`,
);
const ONLY_LIST = new RegExp(String.raw`^\s*\{\s*(${STRING})\s*:\s*\[\s*\{`);
const BULK_ACTION = /^\s*\{\s*"(index|create)"\s*:\s*\{\s*("_(index|id|type)"[^\n]*)?\}\s*\}\s*\n/;

/** A list of objects, objects on a line each, or objects that follow each other. */
export async function openJson({ start, read, encoding }: TextFile, options: ReadOptions): Promise<DataSet> {
  if (BULK_ACTION.test(start)) throw new ClientError('it is the body of a bulk request: send it to /_bulk as it is');
  const open = (pieces: () => AsyncIterable<Piece>, kind: string): Promise<DataSet> =>
    openDocuments(() => parsed(pieces()), `${kind} in ${encoding}`, options);
  if (start.trimStart().startsWith('[')) return open(() => valuesOf(read, 1), 'JSON');
  const lines = start.split('\n', 100).filter((line) => line.trim() !== '');
  const isWhole = (line: string): boolean => /^\s*\{.*\}\s*$/s.test(line);
  if (lines.length > 1 && (isWhole(lines[0]) || (lines[0].length > 2 && lines.slice(1).every(isWhole))))
    return open(() => linesOf(read), 'NDJSON');
  const list = WRAPPER.exec(start)?.[1] ?? ONLY_LIST.exec(start)?.[1].slice(1, -1);
  if (list !== undefined && (await isOneValue(read)))
    return open(() => valuesOf(read, 2), `the list "${list}" of JSON`);
  return open(() => valuesOf(read, 0), 'JSON');
}

async function isOneValue(read: TextFile['read']): Promise<boolean> {
  try {
    for await (const piece of valuesOf(read, 2)) void piece;
    return true;
  } catch (error) {
    if (error instanceof ClientError) return false;
    throw error;
  }
}

async function* parsed(pieces: AsyncIterable<Piece>): AsyncGenerator<Parsed> {
  for await (const { line: row, text } of pieces) {
    try {
      yield { row, json: parseJson(text), text: text.replace(/[\r\n]+[ \t]*/g, '') };
    } catch (error) {
      yield { row, refusal: `it is no JSON: ${messageOf(error)}`, raw: text };
    }
  }
}
