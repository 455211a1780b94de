import { validationFailed } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import type { ProcessorType } from '../pipeline/processor.ts';

const RULES: readonly [RegExp, string][] = [
  [/#/, "must not contain a '#'"],
  [/:/, "must not contain a ':'"],
  [/^_/, "must not start with '_'"],
  [/[ "\\<|,>/?]/, 'must not contain the following characters [ , ", *, \\, <, |, ,, >, /, ?]'],
];

export const removeByPattern: ProcessorType = (options) => {
  const removed = options.oneOrMore('field_pattern');
  const kept = options.oneOrMore('exclude_field_pattern');
  if (!removed === !kept)
    throw options.error('field_pattern', 'either field_pattern or exclude_field_pattern must be set');
  const option = removed ? 'field_pattern' : 'exclude_field_pattern';
  const patterns = removed ?? kept ?? [];
  const problems = patterns.flatMap((pattern) =>
    RULES.filter(([rule]) => rule.test(pattern)).map(([, problem]) => `${option} [${pattern}] ${problem}`),
  );
  if (problems.length > 0) throw options.error(option, validationFailed(...problems).message);

  const matches = (name: string): boolean => patterns.some((pattern) => matchesGlob(pattern, name));
  return (doc) => {
    if (patterns.length > 0) doc.removeWhere((name) => matches(name) === !kept);
  };
};
