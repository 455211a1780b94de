import { illegalArgument } from '../../../common/errors.ts';
import type { Component } from '../component.ts';
import { compilePattern, readPattern, replacer } from '../patterns/pattern.ts';
import { checkSize, multiplying, rewriting, type TokenFilter } from '../token.ts';

export function patternReplaceFilter(component: Component): TokenFilter {
  const source = component.required(
    'pattern',
    `pattern is missing for [${component.name}] token filter of type 'pattern_replace'`,
  );
  const pattern = readPattern(component, source);
  const replace = replacer(pattern, component.string('replacement') ?? '');
  const replacesAll = component.boolean('all', true);
  return rewriting((text) => {
    let [result, from] = ['', 0];
    for (const match of pattern.matches(text)) {
      result += text.slice(from, match[0]) + replace(text, match);
      checkSize(result.length);
      from = match[1];
      if (!replacesAll) break;
    }
    return result + text.slice(from);
  });
}

/** Stacks what the groups of some patterns capture, from left to right. A token in which they find nothing stays. */
export function patternCaptureFilter(component: Component): TokenFilter {
  const patterns = component.lines('patterns')?.map((source) => compilePattern(source));
  if (!patterns) throw illegalArgument(`required setting 'patterns' is missing for token filter [${component.name}]`);
  const keepsOriginal = component.boolean('preserve_original', true);
  const { apply } = multiplying(function* (tokens) {
    for (const token of tokens) {
      const captures = patterns
        .flatMap((pattern) => [...pattern.matches(token.text)])
        .flatMap((match) => match.flatMap((start, i) => (i > 0 && i % 2 === 0 ? { start, end: match[i + 1] } : [])))
        .filter(({ start, end }) => end > start && !(keepsOriginal && end - start === token.text.length))
        .sort((a, b) => a.start - b.start)
        .map(({ start, end }) => token.text.slice(start, end));
      if (keepsOriginal || captures.length === 0) captures.unshift(token.text);
      for (const [i, text] of captures.entries()) yield { ...token, text, increment: i === 0 ? token.increment : 0 };
    }
  });
  return { apply };
}
