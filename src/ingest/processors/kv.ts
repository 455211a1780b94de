import { illegalArgument } from '../../common/errors.ts';
import type { Options } from '../pipeline/options.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { FieldInput } from './field-input.ts';
import { JavaPattern } from './java-pattern.ts';

export const kv: ProcessorType = (options) => {
  const field = options.template('field');
  const targetField = options.template('target_field', '');
  const pairSeparator = new JavaPattern(options, 'field_split');
  const valueSplit = options.requiredString('value_split');
  const valueSeparator = new JavaPattern(options, 'value_split', valueSplit);
  const trimKey = readTrimmer(options, 'trim_key');
  const trimValue = readTrimmer(options, 'trim_value');
  const prefix = options.string('prefix') ?? '';
  const stripsBrackets = options.boolean('strip_brackets');
  const included = options.strings('include_keys');
  const excluded = options.strings('exclude_keys');
  const ignoresMissing = options.boolean('ignore_missing');

  return (doc) => {
    const input = new FieldInput(field(doc), ignoresMissing, 'extract key-value pairs');
    if (!ignoresMissing && doc.find(input.name) === undefined)
      throw illegalArgument(`field [${input.name}] doesn't exist`);
    const text = input.string(doc);
    if (text === undefined) return;
    const target = targetField(doc);
    for (const pair of pairSeparator.split(text, 0)) {
      const parts = valueSeparator.split(pair, 2);
      if (parts.length < 2) throw illegalArgument(`field [${input.name}] does not contain value_split [${valueSplit}]`);
      const key = trimKey(parts[0]);
      if (included?.includes(key) === false || excluded?.includes(key)) continue;
      const value = trimValue(stripsBrackets ? parts[1].replace(/^[([<"']|[)\]>"']$/g, '') : parts[1]);
      const path = `${target}${target === '' ? '' : '.'}${prefix}${key}`;
      if (doc.find(path) === undefined) doc.set(path, value);
      else doc.append(path, value);
    }
  };
};

/** The option is the inside of a character class. */
function readTrimmer(options: Options, name: string): (text: string) => string {
  const characters = options.string(name);
  if (characters === undefined) return (text) => text;
  const runs = new JavaPattern(options, name, `[${characters}]+`);
  return (text) => {
    let [from, to] = [0, text.length];
    for (const [start, end] of runs.matches(text)) {
      if (start === 0) from = end;
      if (end === text.length) to = start;
    }
    return text.slice(from, to);
  };
}
