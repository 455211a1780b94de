import type { Similarity } from '../../../settings/index-settings.ts';
import type { Analyzer } from '../../analysis/analyzer.ts';
import type { GramSizes } from '../../analysis/grams.ts';
import type { BaseField } from '../field.ts';

export interface TextField extends BaseField {
  readonly family: 'text';
  /** The one that its values are indexed with. */
  readonly analyzer: Analyzer;
  readonly analyzerName: string;
  readonly searchAnalyzer: Analyzer;
  readonly phraseAnalyzer: Analyzer;
  readonly similarity: Similarity;
  /** Whether every match of a term or a phrase scores the same. */
  readonly isUnscored: boolean;
  /** The distance in positions between two values. */
  readonly positionGap: number;
  readonly hasNorms: boolean;
  /** Whether phrases may be searched for. */
  readonly hasPositions: boolean;
  /** As the mapping spells it. None are stored: who needs them analyzes the source again. */
  readonly termVector: string;
  /** Set if aggregations may read its terms: those whose frequency is within these limits. */
  readonly fielddata?: { readonly min?: number; readonly max?: number; readonly minSegmentSize?: number };
  /** The fields whose terms are its rows of two words, of three, and so on. */
  readonly shingles?: readonly TextField[];
  /** The field whose terms are the beginnings of its own. */
  readonly prefixes?: { readonly field: TextField; readonly sizes: GramSizes };
}

/** The field in which each of some prefixes is a term, if there is one. */
export function prefixFieldFor({ prefixes }: TextField, texts: readonly string[]): TextField | undefined {
  const fits =
    prefixes &&
    texts.every(({ length }) => length <= prefixes.sizes.max) &&
    texts.every((text) => [...text].length >= prefixes.sizes.min);
  return fits ? prefixes.field : undefined;
}
