import { illegalArgument } from '../../common/errors.ts';
import type { JsonScalar } from '../../json/value.ts';
import type { Members } from '../../request/members.ts';
import { readRewrite } from './expansion-plans.ts';
import { DEFAULT_EXPANSIONS, readFuzziness, type FuzzyOptions } from './fuzzy-plans.ts';
import { readMinimumShouldMatch } from './minimum-should-match.ts';

/** What the full-text queries have in common: text to analyze, and how its terms combine. */
export interface TextSearch {
  readonly text: JsonScalar;
  readonly kind: 'terms' | 'phrase' | 'phrase_prefix' | 'bool_prefix';
  readonly analyzer: string | undefined;
  readonly operator: 'and' | 'or';
  readonly minimumShouldMatch: string | undefined;
  readonly zeroTerms: 'none' | 'all';
  /** Whether a value that does not suit a field matches nothing, rather than being an error. */
  readonly lenient: boolean;
  readonly slop: number;
  readonly maxExpansions: number;
  readonly fuzzy: FuzzyOptions | undefined;
  /** Whether the words of a synonym must stand together, rather than anywhere. */
  readonly synonymsArePhrases: boolean;
  /** Whether a phrase leaves no room for the words that its analyzer removed. */
  readonly closesGaps: boolean;
}

export function plainSearch(text: JsonScalar): TextSearch {
  return {
    text,
    kind: 'terms',
    analyzer: undefined,
    operator: 'or',
    minimumShouldMatch: undefined,
    zeroTerms: 'none',
    lenient: false,
    slop: 0,
    maxExpansions: DEFAULT_EXPANSIONS,
    fuzzy: undefined,
    synonymsArePhrases: true,
    closesGaps: false,
  };
}

// These two are on the path of most searches, where spreading objects would cost more than the rest of the parsing.

export function readPhraseOptions(members: Members, text: JsonScalar): TextSearch {
  return Object.assign(plainSearch(text), {
    kind: 'phrase',
    analyzer: members.string('analyzer'),
    zeroTerms: readZeroTerms(members),
    slop: readSlop(members, 'slop'),
  });
}

export function readMatchOptions(members: Members, text: JsonScalar): TextSearch {
  return Object.assign(plainSearch(text), readTermOptions(members), {
    zeroTerms: readZeroTerms(members),
    lenient: members.boolean('lenient') ?? false,
    synonymsArePhrases: members.boolean('auto_generate_synonyms_phrase_query') ?? true,
  });
}

/** The options of a search for separate terms. */
export function readTermOptions(
  members: Members,
): Pick<TextSearch, 'analyzer' | 'operator' | 'minimumShouldMatch' | 'maxExpansions' | 'fuzzy'> {
  const fuzziness = readFuzziness(members);
  const prefixLength = members.integer('prefix_length') ?? 0;
  const maxExpansions = members.integer('max_expansions') ?? DEFAULT_EXPANSIONS;
  const transpositions = members.boolean('fuzzy_transpositions') ?? true;
  const rewrite = readRewrite(members, 'fuzzy_rewrite');
  if (prefixLength < 0) throw illegalArgument(`[${members.owner}] requires prefix_length to be non-negative`);
  if (maxExpansions <= 0) throw illegalArgument(`[${members.owner}] requires max_expansions to be positive`);
  return {
    analyzer: members.string('analyzer'),
    operator: members.choice('operator', ['and', 'or']) ?? 'or',
    minimumShouldMatch: readMinimumShouldMatch(members),
    maxExpansions,
    fuzzy: fuzziness && { fuzziness, prefixLength, maxExpansions, transpositions, rewrite },
  };
}

export function readSlop(members: Members, name: string): number {
  const slop = members.integer(name) ?? 0;
  if (slop < 0) throw illegalArgument('No negative slop allowed.');
  return slop;
}

function readZeroTerms(members: Members): TextSearch['zeroTerms'] {
  return members.choice('zero_terms_query', ['none', 'all'], 'parsing_exception') ?? 'none';
}
