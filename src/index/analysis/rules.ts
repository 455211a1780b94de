import { illegalArgument } from '../../common/errors.ts';
import { javaTrim } from '../../script/java/text.ts';

const CONTROLS = new Map(Object.entries({ '\\': '\\', n: '\n', t: '\t', r: '\r', b: '\b', f: '\f' }));

/** Reads Java's escapes, with which rules spell spaces and the like. */
export function unescape(text: string): string {
  return text.replace(/\\(u[\da-fA-F]{4}|.|$)/gs, (_, escape: string) => {
    if (text === '\\') return text;
    if (escape === '' || escape === 'u') throw illegalArgument(`Invalid escaped char in [${text}]`);
    return escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (CONTROLS.get(escape) ?? escape);
  });
}

/** The two sides of each rule such as `a => b`. */
export function arrowRules(rules: readonly string[]): (readonly [string, string])[] {
  return rules.flatMap((rule, i) => {
    const arrow = rule.lastIndexOf('=>');
    if (arrow >= 0) return [[javaTrim(rule.slice(0, arrow)), javaTrim(rule.slice(arrow + 2))] as const];
    if (rule.startsWith('#')) return [];
    throw illegalArgument(`Line [${i + 1}]: Invalid mapping rule : [${rule}]`);
  });
}
