import { isIP } from 'node:net';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { textOf, type Value } from '../../script/values.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { parseDouble, parseInteger, parseLong, parseSingle } from './java-numbers.ts';

type Converter = (text: string, value: Value) => Value;

const toInteger = numeric('integer', (text) => parseInteger(...inRadix(text)));
const toLong = numeric('long', (text) => parseLong(...inRadix(text)));
const toFloat = numeric('float', parseSingle);

const CONVERTERS = new Map<string, Converter>([
  ['integer', toInteger],
  ['long', toLong],
  ['float', toFloat],
  ['double', numeric('double', parseDouble)],
  ['boolean', toBoolean],
  ['string', (text) => text],
  ['ip', toIp],
  ['auto', toLikeliest],
]);

export const convert: ProcessorType = (options) => {
  const type = options.requiredString('type');
  const converter = CONVERTERS.get(type.toLowerCase());
  if (!converter) throw options.error('type', `type [${type}] not supported, cannot convert field.`);
  const field = options.requiredString('field');
  const ignoresMissing = options.boolean('ignore_missing');
  const target = options.string('target_field') ?? field;
  const convertOne = (value: Value): Value => {
    if (value !== null) return converter(textOf(value), value);
    throw illegalArgument(`Field [${field}] is null, cannot be converted to type [${type.toLowerCase()}]`);
  };

  return (doc) => {
    const value = ignoresMissing ? (doc.find(field) ?? undefined) : doc.get(field);
    if (value !== undefined) doc.set(target, Array.isArray(value) ? value.map(convertOne) : convertOne(value));
  };
};

function numeric(type: string, parse: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      const cause = ApiError.from(error);
      throw new ApiError('illegal_argument_exception', `unable to convert [${text}] to ${type}`, { cause });
    }
  };
}

function inRadix(text: string): [digits: string, radix: 10 | 16] {
  return /^-?0x/.test(text) ? [text.replace('0x', ''), 16] : [text, 10];
}

function toBoolean(text: string): boolean {
  if (/^(true|false)$/i.test(text)) return text.length === 4;
  throw illegalArgument(`[${text}] is not a boolean value, cannot convert to boolean`);
}

function toIp(text: string, value: Value): string {
  if (typeof value === 'string' && isIP(text)) return text;
  throw illegalArgument(`[${text}] is not a valid ipv4/ipv6 address`);
}

function toLikeliest(text: string, value: Value): Value {
  // Failures are slow, so plain words are not tried.
  if (typeof value !== 'string' || !/^(true|false)$|\d|NaN|Infinity/i.test(text)) return value;
  for (const attempt of [toBoolean, toInteger, toLong, toFloat]) {
    try {
      return attempt(text);
    } catch {
      continue;
    }
  }
  return value;
}
