// Java's ways with text that pipelines need too. They spend nothing of a script's budget.
import { ApiError } from '../../common/errors.ts';

const DECIMAL = /^[+-]?(?:NaN|Infinity|(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?[fFdD]?)$/;

/** Drops spaces and control characters at both ends. */
export function javaTrim(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text.charCodeAt(start) <= 0x20) start++;
  while (start < end && text.charCodeAt(end - 1) <= 0x20) end--;
  return text.slice(start, end);
}

export function parseJavaInteger(text: string, bits: number, radix = 10): bigint {
  const digits = [...text.slice(0, 1000).replace(/^[+-]/, '')].map((digit) => parseInt(digit, radix));
  if (radix > 1 && digits.length > 0 && text.length <= 1000 && !digits.includes(NaN)) {
    const size = digits.reduce((sum, digit) => sum * BigInt(radix) + BigInt(digit), 0n);
    const value = text.startsWith('-') ? -size : size;
    if (BigInt.asIntN(bits, value) === value) return value;
  }
  throw notANumber(text, radix === 10 ? '' : ` under radix ${radix}`);
}

export function parseJavaDouble(text: string): number {
  const trimmed = javaTrim(text);
  if (DECIMAL.test(trimmed)) return parseFloat(trimmed);
  throw trimmed === '' ? new ApiError('number_format_exception', 'empty String') : notANumber(trimmed);
}

function notANumber(text: string, detail = ''): ApiError {
  return new ApiError('number_format_exception', `For input string: "${text}"${detail}`);
}
