import type { RE2JS } from 're2js';
import type { Options } from '../pipeline/options.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { stringProcessor } from './field-input.ts';
import { JavaPattern } from './java-pattern.ts';

export const gsub: ProcessorType = (options) => {
  const pattern = JavaPattern.read(options, 'pattern');
  const parts = readReplacement(options, pattern.compiled);
  const constant = parts.every((part) => typeof part === 'string') ? parts.join('') : undefined;

  return stringProcessor(options, (text, doc) => {
    if (constant !== undefined && pattern.literal !== undefined) {
      const kept = text.split(pattern.literal);
      doc.checkRoom(kept.length * constant.length - text.length);
      return kept.join(constant);
    }
    let result = '';
    let from = 0;
    pattern.forEachMatch(text, (match) => {
      result += text.slice(from, match.start());
      for (const part of parts) result += typeof part === 'string' ? part : (match.group(part) ?? '');
      from = match.end();
      doc.checkRoom(result.length - from);
      return true;
    });
    return result + text.slice(from);
  });
};

/** Texts, and the numbers of the groups that `$1` or `${name}` stand for. */
function readReplacement(options: Options, pattern: RE2JS): (string | number)[] {
  const replacement = options.requiredString('replacement');
  const named = new Map(Object.entries(pattern.namedGroups()));
  return [...replacement.matchAll(/\\(.)|\$\{(\w+)\}|\$(\d+)|([^\\$]+)|./gs)].flatMap((token) => {
    const [whole, escaped, name, digits, text] = token as (string | undefined)[];
    const literal = escaped ?? text;
    if (literal !== undefined) return [literal];
    // As many digits count as still name a group.
    let length = digits?.length ?? 0;
    while (length > 1 && Number(digits?.slice(0, length)) > pattern.groupCount()) length = Math.min(length - 1, 4);
    const group = name === undefined ? Number(digits?.slice(0, length)) : named.get(name);
    if (group !== undefined && group <= pattern.groupCount()) return [group, digits?.slice(length) ?? ''];
    throw options.error('replacement', `Illegal group reference [${whole}]`);
  });
}
