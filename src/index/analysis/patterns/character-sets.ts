import { escapeCharacters, WHITESPACE } from '../tokenizers/character-runs.ts';

/** Java's names for sets, in JavaScript's spelling. The others are Unicode's in both. */
const NAMED = new Map(
  Object.entries({
    Lower: '[a-z]',
    Upper: '[A-Z]',
    Alpha: '[a-zA-Z]',
    Digit: '\\d',
    Alnum: '[a-zA-Z\\d]',
    XDigit: '[a-fA-F\\d]',
    Punct: '[\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e]',
    Graph: '[\\x21-\\x7e]',
    Print: '[\\x20-\\x7e]',
    Blank: '[ \\t]',
    Cntrl: '[\\x00-\\x1f\\x7f]',
    Space: '[ \\t-\\r]',
    javaLowerCase: '\\p{Lowercase}',
    javaUpperCase: '\\p{Uppercase}',
    javaWhitespace: WHITESPACE,
    IsPunctuation: '\\p{P}',
    IsDigit: '\\p{Nd}',
  }),
);
const ASCII_SHORTHANDS = { d: '\\d', w: '\\w', s: '[ \\t-\\r]', h: '[\\t\\p{Zs}]', v: '[\\n-\\r\\x85\\u2028\\u2029]' };
const UNICODE_SHORTHANDS = {
  ...ASCII_SHORTHANDS,
  d: '\\p{Nd}',
  w: '[\\p{Alpha}\\p{M}\\p{Nd}\\p{Pc}]',
  s: '\\p{space}',
};
const CONTROLS = { t: '\t', n: '\n', r: '\r', f: '\f', a: '\x07', e: '\x1b' };

/** An escape or a character, which stands for one character of a text. */
const SIMPLE_SET = /\\[pPx]\{[^}]*\}|\\[pP].|\\u\w{4}|\\x\w\w|\\0[0-7]{1,3}|\\?./suy;

/** Reads a set in Java's syntax at `at`. Returns it as JavaScript spells it under the flag `v`, and where it ends. */
export function readSet(source: string, at: number, isUnicode: boolean): [set: string, end: number] {
  if (source[at] !== '[') {
    SIMPLE_SET.lastIndex = at;
    const [text] = SIMPLE_SET.exec(source) ?? [];
    if (text === undefined) throw new Error('Unclosed character class');
    return [simpleSet(text, isUnicode), at + text.length];
  }
  const negation = source[++at] === '^' ? source[at++] : '';
  const operands = [''];
  while (source[at] !== ']' || operands[0] === '') {
    const last = operands.length - 1;
    if (source.startsWith('&&', at)) {
      operands.push('');
      at += 2;
    } else if (source[at] === '-' && /\\u\{\w+\}$/.test(operands[last].slice(-10)) && !'[]'.includes(source[at + 1])) {
      operands[last] += source[at++];
    } else {
      const [set, end] = readSet(source, at, isUnicode);
      operands[last] += set;
      at = end;
    }
  }
  return [`[${negation}${operands.map((operand) => `[${operand}]`).join('&&')}]`, at + 1];
}

function simpleSet(text: string, isUnicode: boolean): string {
  if (text[0] !== '\\') return escapeCharacters(text);
  const [letter, rest] = [text[1], text.slice(2).replace(/[{}]/g, '')];
  const lower = letter?.toLowerCase();
  const shorthands = isUnicode ? UNICODE_SHORTHANDS : ASCII_SHORTHANDS;
  const set = lower === 'p' ? namedSet(rest) : shorthands[lower as keyof typeof shorthands];
  if (set) return letter === lower ? set : `[^${set}]`;
  if (rest !== '' && 'ux0'.includes(letter)) return `\\u{${parseInt(rest, letter === '0' ? 8 : 16).toString(16)}}`;
  if (letter in CONTROLS) return escapeCharacters(CONTROLS[letter as keyof typeof CONTROLS]);
  if (!letter || /[a-z\d]/i.test(letter)) throw new Error('Illegal/unsupported escape sequence');
  return escapeCharacters(text.slice(1));
}

function namedSet(name: string): string {
  const bare = name.replace(/^Is/, '');
  if (!/^[\w=]+$/.test(bare)) throw new Error(`Unknown character property name {${name}}`);
  try {
    return NAMED.get(name) ?? new RegExp(`\\p{${bare}}`, 'v').source;
  } catch {
    return `\\p{sc=${bare}}`;
  }
}
