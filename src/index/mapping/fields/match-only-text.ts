import { defineFieldType, flag, oneOf } from '../options.ts';
import type { TextField } from './text-field.ts';
import { analyzersOf, TEXT_OPTIONS, textField, tidyAnalyzers } from './text-indexing.ts';

/** Text without scores. OpenSearch finds its phrases by reading sources; here it keeps its positions. */
export const matchOnlyTextType = defineFieldType({
  options: { ...TEXT_OPTIONS, norms: flag(false), index_options: oneOf('docs', ['docs']) },
  notSupported: ['fielddata', 'index_phrases', 'index_prefixes', 'boost'],
  tidy: tidyAnalyzers,

  create(name, options, settings): TextField {
    const withPositions = { ...options, index_options: 'positions' } as const;
    return {
      ...textField(name, 'match_only_text', withPositions, analyzersOf(withPositions, settings), settings),
      isUnscored: true,
    };
  },
});
