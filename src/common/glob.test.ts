import { describe, expect, it } from 'vitest';
import { globAllowsPrefix, matchesGlob } from './glob.ts';

const allTexts = (letters, length) =>
  length === 0 ? [''] : ['', ...allTexts(letters, length - 1).flatMap((rest) => letters.map((first) => first + rest))];

describe('globs', () => {
  const patterns = allTexts(['a', 'b', '*'], 5);

  it('match as a regular expression does', () => {
    const texts = allTexts(['a', 'b'], 6);
    for (const pattern of patterns) {
      const expression = new RegExp(`^${pattern.replaceAll('*', '.*')}$`);
      expect(texts.filter((text) => matchesGlob(pattern, text) !== expression.test(text))).toEqual([]);
    }
  });

  it('allow a prefix if some text that starts with it matches', () => {
    const endings = allTexts(['a', 'b'], 5);
    for (const pattern of patterns) {
      const canMatch = (prefix) => endings.some((ending) => matchesGlob(pattern, prefix + ending));
      expect(allTexts(['a', 'b'], 3).filter((text) => globAllowsPrefix(pattern, text) !== canMatch(text))).toEqual([]);
    }
  });
});
