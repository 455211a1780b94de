import { illegalArgument } from '../../common/errors.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { stringProcessor } from './field-input.ts';

export const urlDecode: ProcessorType = (options) => stringProcessor(options, decoded);

/** Bytes that are not UTF-8 become replacement characters. */
function decoded(text: string): string {
  const bad = /%(?![\da-f]{2})/i.exec(text);
  if (bad && bad.index + 2 >= text.length) throw illegalArgument('URLDecoder: Incomplete trailing escape (%) pattern');
  if (bad) throw illegalArgument('URLDecoder: Illegal hex characters in escape (%) pattern');
  return text
    .replaceAll('+', ' ')
    .replace(/(?:%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString());
}
