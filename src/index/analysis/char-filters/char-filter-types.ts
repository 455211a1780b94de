import { illegalArgument } from '../../../common/errors.ts';
import type { Component, ComponentTypes } from '../component.ts';
import { readPattern, replacer } from '../patterns/pattern.ts';
import { arrowRules, unescape } from '../rules.ts';
import type { CharFilter } from '../token.ts';
import { edited, type Edit } from './edits.ts';
import { htmlStrip } from './html-strip.ts';

export const CHAR_FILTER_TYPES: ComponentTypes<CharFilter> = {
  html_strip: (component) => htmlStrip(component.list('escaped_tags')),
  mapping,
  pattern_replace: patternReplace,
};

/** At each place the longest key wins. */
function mapping(component: Component): CharFilter {
  const rules = component.list('mappings');
  if (!rules?.length) throw illegalArgument('mapping requires either `mappings` or `mappings_path` to be configured');
  const replacements = new Map<string, string>();
  const lengthsByInitial = new Map<string, number[]>();
  for (const [key, replacement] of arrowRules(rules).map((sides) => sides.map(unescape))) {
    if (key === '') throw illegalArgument('cannot match the empty string');
    if (replacements.has(key)) throw illegalArgument(`match "${key}" was already added`);
    replacements.set(key, replacement);
    const lengths = new Set(lengthsByInitial.get(key[0])).add(key.length);
    lengthsByInitial.set(
      key[0],
      [...lengths].sort((a, b) => b - a),
    );
  }
  function* edits(text: string): Iterable<Edit> {
    for (let at = 0; at < text.length;) {
      const key = lengthsByInitial
        .get(text[at])
        ?.map((length) => text.slice(at, at + length))
        .find((each) => replacements.has(each));
      if (key === undefined) at++;
      else yield [at, (at += key.length), replacements.get(key) as string];
    }
  }
  return { apply: (text) => edited(text, edits(text)), normalizes: true };
}

function patternReplace(component: Component): CharFilter {
  const source = component.string('pattern');
  if (!source)
    throw illegalArgument(`pattern is missing for [${component.name}] char filter of type 'pattern_replace'`);
  const pattern = readPattern(component, source);
  const replace = replacer(pattern, component.string('replacement') ?? '');
  function* edits(text: string): Iterable<Edit> {
    for (const match of pattern.matches(text)) yield [match[0], match[1], replace(text, match)];
  }
  return { apply: (text) => edited(text, edits(text)), normalizes: true };
}
