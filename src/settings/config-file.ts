import { readFile } from 'node:fs/promises';
import { messageOf, StartupError, systemCodeOf } from '../common/errors.ts';
import { isJsonObject, type Json } from '../json/value.ts';
import { parseNodeSettings } from './node-settings.ts';
import type { Settings } from './settings.ts';

const READ_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission was denied',
};

/** Reads node settings from a YAML file. */
export async function readConfigFile(path: string): Promise<Settings> {
  const source = `config file ${path}`;
  let json: Json;
  try {
    json = await parseYaml(decode(await readFile(path)));
  } catch (error) {
    throw new StartupError(`${source}: ${READ_PROBLEMS[systemCodeOf(error) ?? ''] ?? messageOf(error)}`);
  }
  if (json === null) return {};
  if (!isJsonObject(json)) throw new StartupError(`${source}: expected lines of the form "setting.name: value"`);
  return parseNodeSettings(json, source);
}

function decode(bytes: Buffer): string {
  // As in the YAML standard, UTF-16 shows by its byte-order mark or by the zero byte of an ASCII first character.
  let encoding = 'utf-8';
  if (bytes[0] === 0xfe || bytes[0] === 0) encoding = 'utf-16be';
  else if (bytes[0] === 0xff || bytes[1] === 0) encoding = 'utf-16le';
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
  for (const [i, line] of text.split('\n').entries()) {
    if (line.includes('\ufffd') || line.includes('\0')) {
      throw new Error(`line ${i + 1} is not valid ${encoding.toUpperCase()}; save the file as UTF-8`);
    }
    if (/^ *([\w.]+: *)?\u00a0/.test(line)) throw new Error(`line ${i + 1} has a no-break space; use a plain space`);
  }
  return text;
}

async function parseYaml(text: string): Promise<Json> {
  const { parseDocument, LineCounter } = await import('yaml');
  const lineCounter = new LineCounter();
  // Numbers stay text, so that a name such as 007 is kept. Errors quote no line, since one may hold a password.
  const document = parseDocument(text, {
    schema: 'failsafe',
    customTags: ['null', 'bool'],
    prettyErrors: false,
    lineCounter,
  });
  const problem = document.errors.at(0) ?? document.warnings.at(0);
  if (!problem) return document.toJS() as Json;
  const reason = problem.code === 'MULTIPLE_DOCS' ? 'the file must hold one YAML document' : problem.message;
  throw new Error(`line ${lineCounter.linePos(problem.pos[0]).line}: ${reason}`);
}
