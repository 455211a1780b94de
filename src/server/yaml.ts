import { JsonScanner, Token } from '../json/scanner.ts';
import type { Rewriting } from './rewrite.ts';

const VALUES_PER_TURN = 4096;
/** Keys that every YAML reader takes for the text that they are. */
const PLAIN_KEY = /^(?!(?:[yn]|yes|no|on|off|true|false|null)$)[a-z_][\w.-]*$/i;
/** YAML limits the length of a key that is not marked as one. */
const LONGEST_SIMPLE_KEY = 1000;
/** JSON allows these in a string, and YAML does not. */
const UNPRINTABLE = /[\u007f-\u009f\u2028\u2029\ufeff\ufffe\uffff]/g;

/** Lays valid JSON out as YAML. Scalars are spelt alike in both, so they are copied and never parsed. */
export function* toYaml(json: Buffer): Rewriting {
  const scanner = new JsonScanner().reset(json);
  let text = '---';
  let values = 0;

  /** The value's first line follows `lead`, and its others are at `indent`. */
  function* write(lead: string, indent: string, listIndent = indent): Generator<void, void> {
    if (++values % VALUES_PER_TURN === 0) yield;
    const token = scanner.peek();
    const start = scanner.position;
    if (token === Token.Object) {
      if (!scanner.firstKey()) return void (text += ' {}');
      for (let before = lead === ' ' ? lead : `\n${indent}`; ; before = `\n${indent}`) {
        const key = PLAIN_KEY.test(scanner.text()) ? scanner.text() : escape(JSON.stringify(scanner.text()));
        text += key.length > LONGEST_SIMPLE_KEY ? `${before}? ${key}\n${indent}:` : `${before}${key}:`;
        yield* write('\n', `${indent}  `, indent);
        if (!scanner.nextKey()) return;
      }
    }
    if (token === Token.Array) {
      if (!scanner.firstElement()) return void (text += ' []');
      for (let before = lead === ' ' ? lead : `\n${listIndent}`; ; before = `\n${listIndent}`) {
        text += `${before}-`;
        yield* write(' ', `${listIndent}  `);
        if (!scanner.nextElement()) return;
      }
    }
    scanner.skipValue();
    text += ` ${escape(json.toString('utf8', start, scanner.position))}`;
  }

  yield* write('\n', '');
  return `${text}\n`;
}

function escape(scalar: string): string {
  return scalar.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
