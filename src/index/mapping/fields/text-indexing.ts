import { illegalArgument } from '../../../common/errors.ts';
import { Token } from '../../../json/scanner.ts';
import type { Json } from '../../../json/value.ts';
import type { Settings } from '../../../settings/settings.ts';
import { SIMILARITY_PREFIX } from '../../../settings/similarity.ts';
import { analysisOf } from '../../analysis/analysis.ts';
import type { Analyzer } from '../../analysis/analyzer.ts';
import { Tokens } from '../../analysis/tokens.ts';
import {
  COMMON_OPTIONS,
  flag,
  integer,
  kept,
  mappingError,
  oneOf,
  text,
  updatable,
  type OptionValues,
} from '../options.ts';
import { checkTermLength } from './keyword.ts';
import { scannedText } from './scanned-text.ts';
import { similarityOf } from './similarity.ts';
import type { TextField } from './text-field.ts';

const TERM_VECTORS =
  'no yes with_positions with_offsets with_positions_offsets with_positions_payloads with_positions_offsets_payloads';

/** The options that all types of text have. */
export const TEXT_OPTIONS = {
  ...COMMON_OPTIONS,
  analyzer: kept(text('default')),
  search_analyzer: updatable(text(undefined)),
  search_quote_analyzer: updatable(text(undefined)),
  position_increment_gap: integer(undefined, 0),
  similarity: text(undefined),
  norms: { ...flag(true), mayBecome: false },
  index_options: oneOf('positions', ['docs', 'freqs', 'positions', 'offsets']),
  term_vector: oneOf('no', TERM_VECTORS.split(' ')),
};

export type TextOptions = OptionValues<typeof TEXT_OPTIONS>;
export type Analyzers = Pick<TextField, 'analyzer' | 'searchAnalyzer' | 'phraseAnalyzer'>;

const tokens = new Tokens();

/** An analyzer is shown only if it differs from the one before it, and then so are all those before it. */
export function tidyAnalyzers(options: Record<string, Json>): void {
  if (options.search_quote_analyzer === (options.search_analyzer ?? options.analyzer))
    delete options.search_quote_analyzer;
  if (options.search_quote_analyzer) options.search_analyzer ??= options.analyzer ?? 'default';
  else if (options.search_analyzer === options.analyzer) delete options.search_analyzer;
  if (options.search_analyzer) options.analyzer ??= 'default';
}

/** As in OpenSearch, the index's `default_search` goes before a field's `analyzer`. */
export function analyzersOf(options: TextOptions, settings: Settings): Analyzers {
  const analysis = analysisOf(settings);
  const find = (name: string): Analyzer => {
    const found = analysis.analyzer(name);
    if (!found) throw illegalArgument(`analyzer [${name}] has not been configured in mappings`);
    return found;
  };
  const usual = (name: string): string | undefined => (analysis.defines('analyzer', name) ? name : undefined);
  const searchName = options.search_analyzer ?? usual('default_search') ?? options.analyzer;
  return {
    analyzer: find(options.analyzer),
    searchAnalyzer: find(searchName),
    phraseAnalyzer: find(options.search_quote_analyzer ?? usual('default_search_quoted') ?? searchName),
  };
}

export function textField(
  name: string,
  type: string,
  options: TextOptions,
  analyzers: Analyzers,
  settings: Settings,
): TextField {
  const { analyzer } = analyzers;
  const { index: searchable, norms: hasNorms, index_options: detail } = options;
  const positionGap = options.position_increment_gap ?? analyzer.steps.gap ?? 100;
  const hasPositions = detail !== 'docs' && detail !== 'freqs';
  const countsOnce = detail === 'docs';
  const countsStacked =
    settings[`${SIMILARITY_PREFIX}${options.similarity ?? 'default'}.discount_overlaps`] === 'false';
  if (!hasPositions && options.position_increment_gap !== undefined)
    throw mappingError(`Cannot set position_increment_gap on field [${name}] without positions enabled`);
  return {
    family: 'text',
    name,
    type,
    searchable,
    hasDocValues: false,
    ...analyzers,
    analyzerName: options.analyzer,
    similarity: similarityOf(name, options.similarity, settings),
    isUnscored: false,
    positionGap,
    hasNorms,
    hasPositions,
    termVector: options.term_vector,
    index(scanner, token, sink) {
      if (token === Token.Null || !searchable) return;
      const { bytes, tokenStart, tokenEnd } = scannedText(scanner);
      analyzer.analyze(bytes, tokenStart, tokenEnd, tokens);
      for (let i = 0; i < tokens.count; i++) checkTermLength(name, tokens.ends[i] - tokens.startOf(i));
      if (countsStacked) tokens.stacked = 0;
      tokens.countsOnce = countsOnce;
      sink.addTokens(name, tokens, positionGap, hasNorms);
    },
  };
}
