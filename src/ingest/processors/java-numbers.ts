import { parseJavaDouble, parseJavaInteger } from '../../script/java/text.ts';
import { Double, Float } from '../../script/values.ts';

// Text is read as a number only where Java would, so ` 1` and `1.0` are not integers. Plain digits take a short cut.

export function parseInteger(text: string, radix = 10): number {
  return Number(radix === 10 && /^\d{1,9}$/.test(text) ? text : parseJavaInteger(text, 32, radix));
}

export function parseLong(text: string, radix = 10): bigint {
  return radix === 10 && /^\d{1,18}$/.test(text) ? BigInt(text) : parseJavaInteger(text, 64, radix);
}

export function parseSingle(text: string): Float {
  return new Float(parseJavaDouble(text));
}

export function parseDouble(text: string): Double {
  return new Double(parseJavaDouble(text));
}
