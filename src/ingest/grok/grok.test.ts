import { expect, it } from 'vitest';
import { LOG_LINES } from '../../../test/opensearch/generators/log-lines.ts';
import { Grok } from './grok.ts';
import { STANDARD_PATTERNS } from './standard-patterns.ts';

function captured({ regex, captures }, text) {
  const match = regex.exec(text);
  return match && Object.fromEntries(captures.map(({ field, groups }) => [field, groups.map((group) => match[group])]));
}

it('compiles every standard pattern', () => {
  for (const name of STANDARD_PATTERNS.keys())
    expect(new Grok([`%{${name}:x}`], new Map()).matcherFor('').captures[0].field, name).toBe('x');
});

it('finds in ASCII what it finds with all of Unicode', () => {
  for (const [name, lines] of Object.entries(LOG_LINES)) {
    const grok = new Grok([`%{${name}}`], new Map());
    for (const line of lines) {
      const fast = captured(grok.matcherFor(line), line);
      expect(fast, line).not.toBeNull();
      expect(captured(grok.matcherFor('é'), line), line).toEqual(fast);
    }
  }
});

it('numbers captures rightly among classes, escapes and atomic groups', () => {
  const grok = new Grok([String.raw`[(?<x>]\((?>a+)(b)++(?<f.g>c)[)(]%{INT:n}`], new Map());
  expect(captured(grok.matcherFor(''), '<(aabbc(12')).toEqual({ 'f.g': ['c'], n: ['12'] });
});

it('refuses definitions that expand without bound', () => {
  const doubling = Array.from({ length: 40 }, (_, i) => [`P${i}`, i === 39 ? 'x' : `%{P${i + 1}}%{P${i + 1}}`]);
  expect(() => new Grok(['%{P0}'], new Map(doubling))).toThrow('200000 characters');
});
