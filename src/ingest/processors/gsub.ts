import { replacer } from '../../index/analysis/patterns/pattern.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { stringProcessor } from './field-input.ts';
import { JavaPattern } from './java-pattern.ts';

export const gsub: ProcessorType = (options) => {
  const pattern = new JavaPattern(options, 'pattern');
  const replacement = options.requiredString('replacement');
  const replace = replacer(pattern.compiled, replacement);
  const references = replacement.split('$').length - 1;
  const literal = /[$\\]/.test(replacement) ? undefined : pattern.literal;

  return stringProcessor(options, (text, doc) => {
    if (literal !== undefined) {
      const kept = text.split(literal);
      doc.checkRoom((kept.length - 1) * (replacement.length - literal.length));
      return kept.join(replacement);
    }
    let result = '';
    let from = 0;
    for (const match of pattern.matches(text)) {
      doc.checkRoom(result.length - from + (references - 1) * (match[1] - match[0]));
      result += text.slice(from, match[0]) + replace(text, match);
      from = match[1];
    }
    return result + text.slice(from);
  });
};
