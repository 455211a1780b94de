import { ApiError } from '../../common/errors.ts';
import { EXCEPTIONS, JavaException, thrown, type ExceptionName } from '../runtime/exceptions.ts';
import { Char, type Constant, type JavaArray } from '../runtime/objects.ts';
import { hashOf, naturalOrder } from '../runtime/ordering.ts';
import { equals, show, spend } from '../runtime/run.ts';
import { classNameOf, type Value } from '../values.ts';
import { methodsOf, statics, tableOf, type ClassDefinition } from './java-class.ts';

const MOST_EXPLAINED = 100_000;
const CHARACTER_KINDS = {
  isDigit: /\p{Nd}/u,
  isLetter: /\p{L}/u,
  isAlphabetic: /\p{Alphabetic}/u,
  isLetterOrDigit: /[\p{L}\p{Nd}]/u,
  isLowerCase: /\p{Lowercase}/u,
  isUpperCase: /\p{Uppercase}/u,
  isISOControl: /\p{Cc}/u,
  isSpaceChar: /\p{Z}/u,
  // eslint-disable-next-line no-control-regex -- Java counts these separators as white space
  isWhitespace: /(?![\xa0\u2007\u202f])[\p{Z}\t-\r\x1c-\x1f]/u,
};

export function languageClasses(): ClassDefinition[] {
  return [
    {
      name: 'java.lang.Object',
      methods: methodsOf<Value>()({
        'boolean equals(def)': equals,
        'int hashCode()': (self) => hashOf(self),
        'String toString()': show,
      }),
    },
    { name: 'java.lang.Comparable', methods: methodsOf<Value>()({ 'int compareTo(def)': naturalOrder }) },
    {
      name: 'java.lang.Enum',
      parents: ['Comparable'],
      methods: methodsOf<Constant>()({
        'String name()': ({ name }) => name,
        'int ordinal()': ({ ordinal }) => ordinal,
      }),
    },
    {
      name: 'java.lang.Boolean',
      parents: ['Comparable'],
      constants: { TRUE: true, FALSE: false },
      methods: methodsOf<boolean>()({ 'boolean booleanValue()': (self) => self }),
      statics: statics({
        'boolean parseBoolean(def)': isTrue,
        'Boolean valueOf(def)': isTrue,
        'String toString(boolean)': String,
        'int compare(boolean,boolean)': naturalOrder,
        'boolean logicalAnd(boolean,boolean)': (a, b) => a && b,
        'boolean logicalOr(boolean,boolean)': (a, b) => a || b,
        'boolean logicalXor(boolean,boolean)': (a, b) => a !== b,
      }),
    },
    characterClass(),
    {
      name: 'java.lang.System',
      statics: statics({
        'long currentTimeMillis()': () => BigInt(Date.now()),
        'long nanoTime()': () => process.hrtime.bigint(),
        'void arraycopy(def[],int,def[],int,int)': copyBetween,
      }),
    },
    { name: 'org.opensearch.painless.api.Debug', statics: statics({ 'void explain(def)': explain }) },
    ...(Object.keys(EXCEPTIONS) as ExceptionName[]).map(exceptionClass),
  ];
}

function isTrue(value: Value): boolean {
  return typeof value === 'string' ? /^true$/i.test(value) : value === true;
}

function characterClass(): ClassDefinition {
  const textOf = (code: number): string => (code >= 0 && code <= 0x10ffff ? String.fromCodePoint(code) : '');
  const inCase = (code: number, changed: string): number => (changed.length === 1 ? changed.charCodeAt(0) : code);
  const digitOf = (code: number, radix: number): number => {
    const digit = parseInt(textOf(code), radix);
    return Number.isNaN(digit) ? -1 : digit;
  };
  return {
    name: 'java.lang.Character',
    parents: ['Comparable'],
    constants: { MIN_VALUE: new Char(0), MAX_VALUE: new Char(0xffff), MIN_RADIX: 2, MAX_RADIX: 36 },
    methods: methodsOf<Char>()({ 'char charValue()': ({ code }) => code }),
    statics: {
      ...tableOf(CHARACTER_KINDS, (name, kind) => ({
        [`boolean ${name}(int)`]: (code: number) => kind.test(textOf(code)),
      })),
      ...statics({
        'char toLowerCase(char)': (code) => inCase(code, textOf(code).toLowerCase()),
        'char toUpperCase(char)': (code) => inCase(code, textOf(code).toUpperCase()),
        'int digit(int,int)': digitOf,
        'int getNumericValue(int)': (code) => digitOf(code, 36),
        'char forDigit(int,int)': (digit, radix) =>
          digit >= 0 && digit < radix ? digit.toString(36).charCodeAt(0) : 0,
        'int charCount(int)': (code) => (code > 0xffff ? 2 : 1),
        'int compare(char,char)': (a, b) => a - b,
        'String toString(char)': textOf,
        'Character valueOf(char)': (code) => new Char(code),
      }),
    },
  };
}

function copyBetween(source: JavaArray, from: number, target: JavaArray, to: number, length: number): void {
  if (Math.min(from, to, length) < 0 || from + length > source.length || to + length > target.length)
    throw thrown('ArrayIndexOutOfBoundsException', 'arraycopy: a range is out of bounds');
  if (source.elementType !== target.elementType && !['def', 'Object'].includes(target.elementType))
    throw thrown('ClassCastException', `arraycopy: cannot copy ${source.className} into ${target.className}`);
  spend(length);
  for (const [i, element] of source.slice(from, from + length).entries()) target[to + i] = element;
}

function explain(value: Value): never {
  const details = {
    to_string: show(value).slice(0, MOST_EXPLAINED),
    java_class: value === null ? 'null' : classNameOf(value),
  };
  throw new ApiError('painless_explain_error', '', { details });
}

function exceptionClass(name: ExceptionName): ClassDefinition {
  const [place, parent] = EXCEPTIONS[name];
  const messageOf = ({ message }: JavaException): Value => message || null;
  return {
    name: `${place}.${name}`,
    parents: [parent],
    methods: methodsOf<JavaException>()({ 'def getMessage()': messageOf, 'def getLocalizedMessage()': messageOf }),
    statics: statics({
      'def new()': () => new JavaException(name, ''),
      'def new(def)': (message) => new JavaException(name, message === null ? '' : show(message)),
    }),
  };
}
