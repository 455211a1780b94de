import { expandReplacement } from '../../script/java/regex.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { stringProcessor } from './field-input.ts';
import { JavaPattern } from './java-pattern.ts';

export const gsub: ProcessorType = (options) => {
  const pattern = JavaPattern.read(options, 'pattern');
  const replacement = options.requiredString('replacement');
  const isConstant = !/[$\\]/.test(replacement);

  return stringProcessor(options, (text, doc) => {
    if (isConstant && pattern.literal !== undefined) {
      const kept = text.split(pattern.literal);
      doc.checkRoom(kept.length * replacement.length - text.length);
      return kept.join(replacement);
    }
    let result = '';
    let from = 0;
    let added = -text.length;
    const counted = (piece: string): string => {
      doc.checkRoom((added += piece.length));
      return piece;
    };
    for (const { matcher, find } = pattern.search(text); find(); from = matcher.end()) {
      result += text.slice(from, matcher.start());
      counted(replacement);
      result += isConstant ? replacement : expandReplacement(matcher, replacement, counted);
    }
    return result + text.slice(from);
  });
};
