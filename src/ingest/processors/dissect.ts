import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { FieldInput } from './field-input.ts';

/** One `%{…}` of a pattern. */
interface Key {
  readonly name: string;
  /** `?` skips, `+` appends, and `*` gives the name under which the `&` of the same name is kept. */
  readonly modifier: string;
  readonly order: number;
  /** Whether repeats of the delimiter count as one. */
  readonly skipsPadding: boolean;
  /** The text after it. */
  readonly delimiter: string;
}

/** A field of the result, as positions of keys. */
interface Output {
  readonly name: string | number;
  readonly parts: readonly number[];
}

export const dissect: ProcessorType = (options) => {
  const input = FieldInput.of(options);
  const pattern = options.requiredString('pattern');
  const separator = options.string('append_separator') ?? '';
  const { prefix, keys } = parsePattern(pattern);
  const outputs = outputsOf(keys, pattern);

  return (doc) => {
    const text = input.string(doc);
    if (text === undefined) return;
    const values = text.length > prefix.length && text.startsWith(prefix) ? cut(text, prefix.length, keys) : [];
    if (values.length !== keys.length)
      throw new ApiError('find_match', `Unable to find match for dissect pattern: ${pattern} against source: ${text}`);
    for (const { name, parts } of outputs) {
      const value = parts.length === 1 ? values[parts[0]] : parts.map((part) => values[part]).join(separator);
      doc.set(typeof name === 'string' ? name : values[name], value);
    }
  };
};

/** The text of each key, as far as delimiters are found. */
function cut(text: string, start: number, keys: readonly Key[]): string[] {
  const values: string[] = [];
  for (let at = start; values.length < keys.length;) {
    const { delimiter } = keys[values.length];
    if (delimiter === '') return [...values, text.slice(at)];
    const end = text.indexOf(delimiter, at);
    if (end < 0) break;
    values.push(text.slice(at, end));
    for (at = end + delimiter.length; text.startsWith(delimiter, at); at += delimiter.length) {
      if (keys[values.length - 1].skipsPadding) continue;
      if (values.length === keys.length) break;
      values.push('');
    }
  }
  return values;
}

function parsePattern(pattern: string): { prefix: string; keys: Key[] } {
  const [prefix, ...pieces] = pattern.split('%{');
  const keys = pieces.map((piece) => {
    const end = piece.indexOf('}');
    if (end < 0) throw badPattern(pattern, 'A key is not closed.');
    return parseKey(piece.slice(0, end), piece.slice(end + 1));
  });
  return { prefix, keys };
}

function parseKey(text: string, delimiter: string): Key {
  const skipsPadding = text.endsWith('->');
  const bare = skipsPadding ? text.slice(0, -2) : text;
  const modifier = /^[?+*&]/.exec(bare)?.[0] ?? '';
  const order = modifier === '+' ? /\/(\d+)$/.exec(bare) : null;
  const name = bare.slice(modifier.length, order?.index);
  const bad = (why: string): ApiError => illegalArgument(`Unable to parse key: ${text} Reason: ${why}`);
  if (/[/?+*&]/.test(name)) throw bad('multiple modifiers are not allowed.');
  if (name === '' && modifier !== '' && modifier !== '?') throw bad('The key name could be determined');
  return { name, modifier: name === '' ? '?' : modifier, order: Number(order?.[1] ?? 0), skipsPadding, delimiter };
}

function outputsOf(keys: readonly Key[], pattern: string): Output[] {
  const fields = new Map<string, number[]>();
  const references = new Map<string, number[]>();
  for (const [position, { name, modifier }] of keys.entries()) {
    if (modifier === '?') continue;
    const byName = modifier === '*' || modifier === '&' ? references : fields;
    if (byName.get(name)?.push(position) === undefined) byName.set(name, [position]);
  }
  if (fields.size + references.size === 0) throw badPattern(pattern, 'Unable to find any keys or delimiters.');

  const outputs = Array.from(fields, ([name, positions]): Output => {
    const appends = positions.some((position) => keys[position].modifier === '+');
    return { name, parts: appends ? positions.sort((a, b) => keys[a].order - keys[b].order) : positions.slice(-1) };
  });
  for (const [name, [first, second, third]] of references) {
    if (second === undefined || third !== undefined || keys[first].modifier === keys[second].modifier) {
      const advice = "Please ensure each '*<key>' is matched with a matching '&<key>";
      throw badPattern(pattern, `Found invalid key/reference associations: '${name}' ${advice}`);
    }
    outputs.push(keys[first].modifier === '*' ? { name: first, parts: [second] } : { name: second, parts: [first] });
  }
  return outputs;
}

function badPattern(pattern: string, why: string): ApiError {
  return illegalArgument(`Unable to parse pattern: ${pattern} Reason: ${why}`);
}
