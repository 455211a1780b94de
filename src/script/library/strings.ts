import { createHash } from 'node:crypto';
import { javaTrim } from '../java/text.ts';
import { arrayOf, type Collection } from '../runtime/containers.ts';
import { thrown } from '../runtime/exceptions.ts';
import { Char, JavaArray, Lambda } from '../runtime/objects.ts';
import { compareStrings } from '../runtime/ordering.ts';
import { paid, show, spend, spendOnItems, spendOnText } from '../runtime/run.ts';
import { JavaObject, type Value } from '../values.ts';
import { format } from './format.ts';
import { methodsOf, statics, type ClassDefinition } from './java-class.ts';
import { Stream } from './streams.ts';

class StringBuilder extends JavaObject {
  private isInPieces = false;

  constructor(
    readonly className: string,
    public text: string,
  ) {
    super();
  }

  /** Appending leaves pieces, which the first read joins. */
  toString(): string {
    if (this.isInPieces) paid(this.text);
    this.isInPieces = false;
    return this.text;
  }

  append(part: string): this {
    spendOnText(32 + part.length);
    this.text += part;
    this.isInPieces = true;
    return this;
  }

  splice(start: number, end: number, part: string): this {
    const { text } = this;
    checkRange(text, start, Math.min(end, text.length));
    this.text = paid(text.slice(0, start) + part + text.slice(end));
    return this;
  }
}

function checkRange(text: string, start: number, end: number): void {
  if (start < 0 || start > end || end > text.length)
    throw thrown('StringIndexOutOfBoundsException', `Range [${start}, ${end}) out of bounds for length ${text.length}`);
}

function checkIndex(text: string, index: number): number {
  if (index >= 0 && index < text.length) return index;
  throw thrown('StringIndexOutOfBoundsException', `Index ${index} out of bounds for length ${text.length}`);
}

function substring(text: string, start: number, end = text.length): string {
  checkRange(text, start, end);
  return text.slice(start, end);
}

function indexOf(text: string, part: string, from = 0): number {
  // The search for a very long part may compare much of it at each place.
  if (part.length > 250) spendOnText((Math.max(0, text.length - part.length) * part.length) / 16);
  const index = text.indexOf(part, from);
  spendOnText(Math.max(0, (index < 0 ? text.length : index + part.length) - Math.max(from, 0)));
  return index;
}

function lastIndexOf(text: string, part: string, from = text.length): number {
  // Searching backwards compares afresh at each place.
  spendOnText(text.length * (1 + (part.length >> 3)));
  return from < 0 ? -1 : text.lastIndexOf(part, from);
}

function splitOnToken(text: string, token: string, limit = -1): JavaArray {
  const parts: string[] = [];
  let from = 0;
  for (
    let at;
    parts.length + 1 !== limit && token !== '' && (at = indexOf(text, token, from)) >= 0;
    from = at + token.length
  ) {
    spendOnItems(1);
    parts.push(text.slice(from, at));
  }
  return arrayOf('String', [...parts, text.slice(from)]);
}

function replace(text: string, target: string, replacement: string): string {
  if (target === '') spend(text.length);
  return join(target === '' ? ['', ...text.split(''), ''] : splitOnToken(text, target), replacement);
}

export function join(parts: Iterable<Value>, separator: string): string {
  return Array.from(parts, (part) => {
    const text = show(part);
    spendOnText(16 + text.length + separator.length);
    return text;
  }).join(separator);
}

function codesOf(text: string): number[] {
  spendOnItems(text.length);
  return Array.from({ length: text.length }, (_, i) => text.charCodeAt(i));
}

export function bytesOf(bytes: Buffer): JavaArray {
  spend(bytes.length);
  return arrayOf('byte', new Int8Array(bytes));
}

export function bufferOf(bytes: JavaArray): Buffer {
  spend(bytes.length);
  return Buffer.from(bytes as number[]);
}

const fold = (text: string): string => paid(text).toUpperCase().toLowerCase();
const digest = (algorithm: string) => (text: string) => {
  spend(200);
  return createHash(algorithm).update(paid(text)).digest('hex');
};
const fromChars = (value: Value): string =>
  value instanceof JavaArray && value.elementType === 'char' ? join(value, '') : show(value);

export function stringClasses(): ClassDefinition[] {
  return [
    {
      name: 'java.lang.CharSequence',
      methods: methodsOf<string | StringBuilder>()({
        'int length()': (self) => (typeof self === 'string' ? self : self.text).length,
        'char charAt(int)'(self, index) {
          const text = String(self);
          return text.charCodeAt(checkIndex(text, index));
        },
        'int codePointAt(int)': (self, index) => String(self).codePointAt(checkIndex(String(self), index)) ?? 0,
        'String subSequence(int,int)': (self, start, end) => substring(String(self), start, end),
        'String substring(int)': (self, start) => substring(String(self), start),
        'String substring(int,int)': (self, start, end) => substring(String(self), start, end),
        'int indexOf(String)': (self, part) => indexOf(String(self), part),
        'int indexOf(String,int)': (self, part, from) => indexOf(String(self), part, from),
        'int lastIndexOf(String)': (self, part) => lastIndexOf(String(self), part),
        'int lastIndexOf(String,int)': (self, part, from) => lastIndexOf(String(self), part, from),
        'def chars()': (self) => new Stream(codesOf(String(self)), 'int'),
        'String replaceAll(Pattern,Function)': (self, pattern, change) =>
          pattern.matcher(String(self)).replaceBy(change, true),
        'String replaceFirst(Pattern,Function)': (self, pattern, change) =>
          pattern.matcher(String(self)).replaceBy(change, false),
      }),
    },
    stringClass(),
    ...['java.lang.StringBuilder', 'java.lang.StringBuffer'].map(builderClass),
  ];
}

function stringClass(): ClassDefinition {
  return {
    name: 'java.lang.String',
    parents: ['CharSequence', 'Comparable'],
    constants: { CASE_INSENSITIVE_ORDER: new Lambda((a, b) => compareStrings(fold(show(a)), fold(show(b))), 2) },
    statics: statics({
      'String new()': () => '',
      'String new(def)': fromChars,
      'String valueOf(def)': show,
      'String copyValueOf(char[])': fromChars,
      'String join(CharSequence,Iterable)': (separator, parts) => join(parts as Collection, separator),
      'String format(String,def[])': format,
      'String format(Locale,String,def[])'({ name }, template, args) {
        if (/^(en|$)/.test(name)) return format(template, args);
        throw thrown('IllegalArgumentException', `formatting in the locale [${name}] is not supported by Ballast`);
      },
    }),
    methods: methodsOf<string>()({
      'boolean isEmpty()': (self) => self === '',
      'boolean contains(CharSequence)': (self, part) => indexOf(self, part) >= 0,
      'boolean startsWith(String)': (self, part) => self.startsWith(paid(part)),
      'boolean startsWith(String,int)': (self, part, at) =>
        at >= 0 && at <= self.length && self.startsWith(paid(part), at),
      'boolean endsWith(String)': (self, part) => self.endsWith(paid(part)),
      'boolean regionMatches(int,String,int,int)': (self, at, other, from, length) =>
        Math.min(at, from) >= 0 &&
        from + length <= other.length &&
        self.startsWith(paid(other.slice(from, from + length)), at),
      'boolean contentEquals(CharSequence)': (self, other) => self === paid(other),
      'boolean equalsIgnoreCase(def)': (self, other) => typeof other === 'string' && fold(self) === fold(other),
      'int compareToIgnoreCase(String)': (self, other) => compareStrings(fold(self), fold(other)),
      'int codePointCount(int,int)': (self, start, end) =>
        paid(substring(self, start, end)).replace(/[^]/gu, '.').length,
      'String concat(String)': (self, other) => join([self, other], ''),
      'String replace(CharSequence,CharSequence)': replace,
      'String trim()': (self) => javaTrim(paid(self)),
      'String toLowerCase()': (self) => paid(self).toLowerCase(),
      'String toUpperCase()': (self) => paid(self).toUpperCase(),
      'String toLowerCase(Locale)': (self, { name }) => paid(self).toLocaleLowerCase(name.split('_')[0] || 'en'),
      'String toUpperCase(Locale)': (self, { name }) => paid(self).toLocaleUpperCase(name.split('_')[0] || 'en'),
      'char[] toCharArray()': (self) =>
        arrayOf(
          'char',
          codesOf(self).map((code) => new Char(code)),
        ),
      'String[] splitOnToken(String)': splitOnToken,
      'String[] splitOnToken(String,int)': splitOnToken,
      'String encodeBase64()': (self) => paid(Buffer.from(self).toString('base64')),
      'String decodeBase64()': (self) => decodeBase64(self, 'base64').toString(),
      'String sha1()': digest('sha1'),
      'String sha256()': digest('sha256'),
    }),
  };
}

export function decodeBase64(text: string, alphabet: 'base64' | 'base64url'): Buffer {
  const stray = (alphabet === 'base64' ? /[^A-Za-z\d+/=]/ : /[^\w=-]/).exec(paid(text));
  if (!stray) return Buffer.from(text, alphabet);
  throw thrown('IllegalArgumentException', `Illegal base64 character ${stray[0].charCodeAt(0).toString(16)}`);
}

function builderClass(name: string): ClassDefinition {
  return {
    name,
    parents: ['CharSequence'],
    statics: statics({
      'def new()': () => new StringBuilder(name, ''),
      'def new(def)': (start) => new StringBuilder(name, typeof start === 'number' ? '' : show(start)),
    }),
    methods: methodsOf<StringBuilder>()({
      'def append(def)': (self, part) => self.append(show(part)),
      'def append(CharSequence,int,int)': (self, part, start, end) => self.append(substring(part, start, end)),
      'def appendCodePoint(int)': (self, code) => self.append(String.fromCodePoint(code)),
      'def insert(int,def)': (self, at, part) => self.splice(at, at, show(part)),
      'def replace(int,int,String)': (self, start, end, part) => self.splice(start, end, part),
      'def delete(int,int)': (self, start, end) => self.splice(start, end, ''),
      'def deleteCharAt(int)': (self, at) => self.splice(checkIndex(self.text, at), at + 1, ''),
      'void setCharAt(int,char)': (self, at, code) =>
        self.splice(checkIndex(self.text, at), at + 1, String.fromCharCode(code)),
      'void setLength(int)'(self, length) {
        spendOnText(Math.max(0, length));
        self.text = substring(self.text.padEnd(length, '\0'), 0, length);
      },
      'def reverse()'(self) {
        spend(2 * self.text.length);
        return self.splice(0, Infinity, [...self.text].reverse().join(''));
      },
    }),
  };
}
