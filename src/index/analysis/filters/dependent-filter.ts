import type { Analyzer } from '../analyzer.ts';
import type { TokenFilter } from '../token.ts';

/** A filter that can be made only once its place in an analyzer is known. */
export type DependentFilter = (place: {
  /** Spells a rule as the steps before the filter spell the text. */
  readonly ruleAnalyzer: () => Analyzer;
  readonly findAnalyzer: ((name: string) => Analyzer | undefined) | undefined;
  /** Makes other filters of the index, by their names. */
  readonly chain: (names: readonly string[]) => TokenFilter[];
}) => TokenFilter;
