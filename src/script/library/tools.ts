import { createHash, randomUUID } from 'node:crypto';
import { parseBytes } from '../../common/units.ts';
import { parseValue } from '../json-values.ts';
import { thrown } from '../runtime/exceptions.ts';
import { Constant, Tool } from '../runtime/objects.ts';
import { paid, spend } from '../runtime/run.ts';
import { methodsOf, statics, type ClassDefinition } from './java-class.ts';
import { bufferOf, bytesOf, decodeBase64 } from './strings.ts';

const LOCALES = {
  ROOT: '',
  ENGLISH: 'en',
  US: 'en_US',
  UK: 'en_GB',
  CANADA: 'en_CA',
  FRENCH: 'fr',
  FRANCE: 'fr_FR',
  GERMAN: 'de',
  GERMANY: 'de_DE',
  ITALIAN: 'it',
  ITALY: 'it_IT',
  JAPANESE: 'ja',
  JAPAN: 'ja_JP',
  KOREAN: 'ko',
  KOREA: 'ko_KR',
  CHINESE: 'zh',
  CHINA: 'zh_CN',
};

export function toolClasses(): ClassDefinition[] {
  return [localeClass(), uuidClass(), ...base64Classes(), randomClass(), processorsClass()];
}

function localeClass(): ClassDefinition {
  const name = 'java.util.Locale';
  const localeOf = (...parts: string[]): Constant => new Constant(name, paid(parts.join('_')));
  return {
    name,
    constants: Object.fromEntries(Object.entries(LOCALES).map(([key, tag]) => [key, localeOf(tag)])),
    statics: statics({
      'def new(String)': localeOf,
      'def new(String,String)': localeOf,
      'def forLanguageTag(String)': (tag) => localeOf(...tag.split('-', 2)),
      'def getDefault()': () => localeOf('en'),
    }),
  };
}

function uuidClass(): ClassDefinition {
  const name = 'java.util.UUID';
  const uuidOf = (text: string): Constant => {
    spend(64);
    if (/^[\da-f]{8}(-[\da-f]{4}){4}[\da-f]{8}$/i.test(text)) return new Constant(name, text.toLowerCase());
    throw thrown('IllegalArgumentException', `Invalid UUID string: ${text}`);
  };
  return {
    name,
    statics: statics({
      'def randomUUID()': () => uuidOf(randomUUID()),
      'def fromString(String)': uuidOf,
      'def nameUUIDFromBytes(byte[])'(bytes) {
        const hash = createHash('md5').update(bufferOf(bytes)).digest();
        [hash[6], hash[8]] = [(hash[6] & 0x0f) | 0x30, (hash[8] & 0x3f) | 0x80];
        return uuidOf(hash.toString('hex').replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'));
      },
    }),
    methods: methodsOf<Constant>()({ 'int version()': (self) => parseInt(self.name[14], 16) }),
  };
}

function base64Classes(): ClassDefinition[] {
  type Coder = Tool<{ alphabet: 'base64' | 'base64url'; pads: boolean }>;
  const coder = (role: string, alphabet: Coder['state']['alphabet'], pads = true): Coder =>
    new Tool(`java.util.Base64$${role}`, { alphabet, pads });
  return [
    {
      name: 'java.util.Base64',
      statics: statics({
        'def getEncoder()': () => coder('Encoder', 'base64'),
        'def getDecoder()': () => coder('Decoder', 'base64'),
        'def getUrlEncoder()': () => coder('Encoder', 'base64url'),
        'def getUrlDecoder()': () => coder('Decoder', 'base64url'),
      }),
    },
    {
      name: 'java.util.Base64$Encoder',
      methods: methodsOf<Coder>()({
        'def withoutPadding()': ({ state }) => coder('Encoder', state.alphabet, false),
        'String encodeToString(byte[])'({ state }, bytes) {
          const text = bufferOf(bytes).toString(state.alphabet).replaceAll('=', '');
          return state.pads ? text.padEnd(4 * Math.ceil(text.length / 4), '=') : text;
        },
      }),
    },
    {
      name: 'java.util.Base64$Decoder',
      methods: methodsOf<Coder>()({
        'byte[] decode(String)': ({ state }, text) => bytesOf(decodeBase64(text, state.alphabet)),
      }),
    },
  ];
}

/** With a seed it gives Java's numbers, by the generator that Java's specification lays down. */
function randomClass(): ClassDefinition {
  type Random = Tool<{ seed: bigint }>;
  const [name, multiplier] = ['java.util.Random', 0x5deece66dn];
  const create = (seed = BigInt(Math.floor(Math.random() * 2 ** 48))): Random =>
    new Tool(name, { seed: seed ^ multiplier });
  const next = ({ state }: Random, bits: number): number => {
    spend(8);
    state.seed = BigInt.asUintN(48, state.seed * multiplier + 11n);
    return Number(state.seed >> BigInt(48 - bits)) | 0;
  };
  return {
    name,
    statics: statics({ 'def new()': create, 'def new(long)': create }),
    methods: methodsOf<Random>()({
      'int nextInt()': (self) => next(self, 32),
      'int nextInt(int)'(self, bound) {
        if (bound <= 0) throw thrown('IllegalArgumentException', 'bound must be positive');
        if ((bound & (bound - 1)) === 0) return Math.floor((next(self, 31) / 2 ** 31) * bound);
        let drawn;
        do drawn = next(self, 31);
        while (drawn - (drawn % bound) + bound > 2 ** 31);
        return drawn % bound;
      },
      'long nextLong()': (self) => BigInt.asIntN(64, (BigInt(next(self, 32)) << 32n) + BigInt(next(self, 32))),
      'boolean nextBoolean()': (self) => next(self, 1) !== 0,
      'float nextFloat()': (self) => next(self, 24) / 2 ** 24,
      'double nextDouble()': (self) => (next(self, 26) * 2 ** 27 + next(self, 27)) / 2 ** 53,
    }),
  };
}

function processorsClass(): ClassDefinition {
  return {
    name: 'org.opensearch.ingest.common.Processors',
    statics: statics({
      'long bytes(String)': (text) => BigInt(parseBytes(paid(text), 'Ingest Field')),
      'String lowercase(String)': (text) => paid(text).toLowerCase(),
      'String uppercase(String)': (text) => paid(text).toUpperCase(),
      'def json(CharSequence)'(text) {
        spend(4 * text.length);
        return parseValue(text);
      },
      'String urlDecode(String)'(text) {
        if (/%(?![\da-f]{2})/i.test(paid(text)))
          throw thrown('IllegalArgumentException', 'Could not URL-decode value.');
        return text
          .replaceAll('+', ' ')
          .replace(/(?:%..)+/g, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
      },
    }),
  };
}
