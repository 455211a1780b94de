import { illegalArgument } from '../../common/errors.ts';
import { Analyzer, type Steps } from './analyzer.ts';
import { CHAR_FILTER_TYPES } from './char-filters/char-filter-types.ts';
import { create, type Component } from './component.ts';
import { FILTER_TYPES } from './filters/filter-types.ts';
import type { TokenFilter } from './token.ts';
import { TOKENIZER_TYPES } from './tokenizers/tokenizer-types.ts';

/** The definitions of a custom analyzer's steps. */
export interface Parts {
  readonly charFilters: readonly Component[];
  readonly tokenizer: Component;
  readonly filters: readonly Component[];
  /** For filters that name others. */
  readonly findFilter: (name: string) => Component;
  /** For filters that name an analyzer. */
  readonly findAnalyzer?: ((name: string) => Analyzer | undefined) | undefined;
}

/** Each filter adds to the depth of the stack. */
const MAX_FILTERS = 100;

export function assemble(parts: Parts): Required<Pick<Steps, 'charFilters' | 'tokenizer' | 'filters'>> {
  let count = 0;
  const counted = (component: Component): Component => {
    if (++count > MAX_FILTERS) throw illegalArgument(`An analyzer may have at most [${MAX_FILTERS}] filters`);
    return component;
  };
  const charFilters = parts.charFilters.map((component) =>
    create('char_filter', CHAR_FILTER_TYPES, counted(component)),
  );
  const tokenizer = create('tokenizer', TOKENIZER_TYPES, parts.tokenizer);

  function chain(
    components: readonly Component[],
    earlier: readonly (readonly [string, TokenFilter])[],
  ): TokenFilter[] {
    const named = [...earlier];
    for (const component of components) {
      const made = create('filter', FILTER_TYPES, counted(component));
      const place = {
        ruleAnalyzer: () => new Analyzer({ charFilters, tokenizer, filters: named.map(standIn) }),
        findAnalyzer: parts.findAnalyzer,
        chain: (names: readonly string[]) => chain(names.map(parts.findFilter), named),
      };
      named.push([component.name, typeof made === 'function' ? made(place) : made]);
    }
    return named.slice(earlier.length).map(([, filter]) => filter);
  }
  return { charFilters, tokenizer, filters: chain(parts.filters, []) };
}

export function assembleNormalizer(name: string, parts: Parts): Steps {
  const steps = assemble(parts);
  const charFilter = parts.charFilters.find((_, i) => !steps.charFilters[i].normalizes);
  if (charFilter) throw illegalArgument(`Custom normalizer [${name}] may not use char filter [${charFilter.name}]`);
  const filter = parts.filters.find((_, i) => !steps.filters[i].normalize);
  if (filter) throw illegalArgument(`Custom normalizer [${name}] may not use filter [${filter.name}]`);
  return steps;
}

function standIn([name, filter]: readonly [string, TokenFilter]): TokenFilter {
  if (filter.inSynonyms === null) throw illegalArgument(`Token filter [${name}] cannot be used to parse synonyms`);
  return filter.inSynonyms ?? filter;
}
