import { illegalArgument } from '../../common/errors.ts';

const CONTROLS = new Map(Object.entries({ '\\': '\\', n: '\n', t: '\t', r: '\r', b: '\b', f: '\f' }));

/** Reads Java's escapes, with which rules spell spaces and the like. */
export function unescape(text: string): string {
  return text.replace(/\\(u[\da-fA-F]{4}|.|$)/gs, (_, escape: string) => {
    if (text === '\\') return text;
    if (escape === '' || escape === 'u') throw illegalArgument(`Invalid escaped char in [${text}]`);
    return escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (CONTROLS.get(escape) ?? escape);
  });
}

/** As Java trims: spaces and controls only. */
export function trimRule(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text[start] <= ' ') start++;
  while (start < end && text[end - 1] <= ' ') end--;
  return text.slice(start, end);
}

/** The two sides of each rule such as `a => b`. */
export function arrowRules(rules: readonly string[]): (readonly [string, string])[] {
  return rules.flatMap((rule, i) => {
    const arrow = rule.lastIndexOf('=>');
    if (arrow >= 0) return [[trimRule(rule.slice(0, arrow)), trimRule(rule.slice(arrow + 2))] as const];
    if (rule.startsWith('#')) return [];
    throw illegalArgument(`Line [${i + 1}]: Invalid mapping rule : [${rule}]`);
  });
}
