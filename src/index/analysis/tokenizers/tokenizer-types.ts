import { keywordTokenizer } from '../analyzer.ts';
import type { ComponentTypes } from '../component.ts';
import { LOWERCASE } from '../filters/letter-case.ts';
import { compileLongest, readPattern } from '../patterns/pattern.ts';
import type { Tokenizer } from '../token.ts';
import { charGroupTokenizer, gramTokenizer } from './character-groups.ts';
import { readMaxLength, runTokenizer, WHITESPACE } from './character-runs.ts';
import { pathTokenizer } from './path-hierarchy.ts';
import { matchTokenizer, splitTokenizer } from './pattern.ts';
import { standardTokenizer } from './standard.ts';
import { urlEmailTokenizer } from './url-email.ts';

const letters = runTokenizer('\\p{Letter}');

export const TOKENIZER_TYPES = {
  char_group: charGroupTokenizer,
  edge_ngram: (component) => gramTokenizer(component, true),
  edgeNGram: (component) => gramTokenizer(component, true),
  keyword: () => keywordTokenizer,
  letter: () => letters,
  lowercase: () => (text) => LOWERCASE.apply(letters(text), { trailing: 0, end: text.length }),
  ngram: (component) => gramTokenizer(component, false),
  nGram: (component) => gramTokenizer(component, false),
  path_hierarchy: pathTokenizer,
  PathHierarchy: pathTokenizer,
  pattern(component) {
    const pattern = readPattern(component, component.string('pattern') ?? '\\W+');
    const group = component.integer('group', -1);
    return group < 0 ? splitTokenizer(pattern) : matchTokenizer(pattern, group);
  },
  simple_pattern: (component) => matchTokenizer(compileLongest(component.string('pattern') ?? ''), 0),
  simple_pattern_split: (component) => splitTokenizer(compileLongest(component.string('pattern') ?? ''), false),
  standard: (component) => standardTokenizer(readMaxLength(component)),
  uax_url_email: (component) => urlEmailTokenizer(readMaxLength(component)),
  whitespace: (component) => runTokenizer(`[^${WHITESPACE}]`, readMaxLength(component)),
} satisfies ComponentTypes<Tokenizer>;
