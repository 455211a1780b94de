import type { ProcessorType } from '../pipeline/processor.ts';
import { stringProcessor } from './field-input.ts';

export const trim: ProcessorType = (options) => stringProcessor(options, trimmed);

/** Java trims spaces and control characters, and no other white space. */
export function trimmed(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 0x20) start++;
  while (end > start && text.charCodeAt(end - 1) <= 0x20) end--;
  return text.slice(start, end);
}
