import { illegalArgument, messageOf } from '../../common/errors.ts';
import { textOf, type Value } from '../../script/values.ts';
import { Grok } from '../grok/grok.ts';
import { matchInTime } from '../grok/time-limit.ts';
import type { Options } from '../pipeline/options.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { FieldInput } from './field-input.ts';
import { parseDouble, parseInteger, parseLong, parseSingle } from './java-numbers.ts';

const TYPES = new Map<string | undefined, (text: string) => Value>([
  ['int', parseInteger],
  ['long', parseLong],
  ['float', parseSingle],
  ['double', parseDouble],
  ['boolean', (text) => text.toLowerCase() === 'true'],
]);

export const grok: ProcessorType = (options) => {
  const input = FieldInput.of(options);
  const tracesMatch = options.boolean('trace_match');
  const capturesAll = options.boolean('capture_all_matches');
  if ((options.string('ecs_compatibility') ?? 'disabled') !== 'disabled')
    throw options.error('ecs_compatibility', 'is supported by Ballast only as [disabled]');
  const patterns = readPatterns(options);

  return async (doc) => {
    const text = input.string(doc);
    if (text === undefined) return;
    const { regex, captures, patternGroups } = patterns.matcherFor(text);
    const match = await matchInTime(regex, text, doc);
    if (!match) throw illegalArgument(`Provided Grok expressions do not match field value: [${text}]`);

    // Nothing is set until all has been converted, so that a failure leaves the document as it was.
    const found: [string, Value][] = [];
    for (const { field, type, groups } of captures) {
      const convert = TYPES.get(type) ?? String;
      const values = groups.filter((group) => match[group] !== undefined).map((group) => convert(match[group]));
      if (values.length > 0) found.push([field, capturesAll && values.length > 1 ? values : values[0]]);
    }
    for (const [field, value] of found) doc.set(field, value);
    if (tracesMatch)
      doc.ingest.set('_grok_match_index', String(patternGroups.findIndex((group) => match[group] !== undefined)));
  };
};

function readPatterns(options: Options): Grok {
  const patterns = options.strings('patterns') ?? options.missing('patterns');
  if (patterns.length === 0) throw options.error('patterns', 'List of patterns must not be empty');
  const definitions = [...(options.map('pattern_definitions') ?? [])];
  try {
    return new Grok(patterns, new Map(definitions.map(([name, pattern]) => [textOf(name), textOf(pattern)])));
  } catch (error) {
    // These messages speak of the translated pattern, which the user never saw.
    const problem = messageOf(error)
      .replace(/^Invalid regular expression: .*: /s, '')
      .replace(/requires min target \w+/, 'is not supported by Ballast');
    throw options.error('patterns', `Invalid regex pattern found in: ${textOf(patterns)}. ${problem}`);
  }
}
