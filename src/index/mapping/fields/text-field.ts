import type { Similarity } from '../../../settings/index-settings.ts';
import type { Analyzer } from '../../analysis/analyzer.ts';
import type { BaseField } from '../field.ts';

export interface TextField extends BaseField {
  readonly family: 'text';
  /** The one that its values are indexed with. */
  readonly analyzer: Analyzer;
  readonly searchAnalyzer: Analyzer;
  readonly phraseAnalyzer: Analyzer;
  readonly similarity: Similarity;
  /** The distance in positions between two values. */
  readonly positionGap: number;
  readonly hasNorms: boolean;
  /** Whether phrases may be searched for. */
  readonly hasPositions: boolean;
  /** As the mapping spells it. None are stored: who needs them analyzes the source again. */
  readonly termVector: string;
}
