import { illegalArgument } from '../../../common/errors.ts';
import { Token } from '../../../json/scanner.ts';
import { analysisOf } from '../../analysis/analysis.ts';
import type { Analyzer } from '../../analysis/analyzer.ts';
import { Tokens } from '../../analysis/tokens.ts';
import { COMMON_OPTIONS, defineFieldType, except, flag, integer, oneOf, text, updatable } from '../options.ts';
import { checkTermLength } from './keyword.ts';
import { scannedText } from './scanned-text.ts';
import { similarityOf } from './similarity.ts';
import type { TextField } from './text-field.ts';

const tokens = new Tokens();

export const textType = defineFieldType({
  options: {
    ...COMMON_OPTIONS,
    analyzer: text(undefined),
    search_analyzer: updatable(text(undefined)),
    search_quote_analyzer: updatable(text(undefined)),
    position_increment_gap: integer(100, 0),
    similarity: text(undefined),
    norms: flag(true),
    index_options: except(oneOf('positions', ['docs', 'freqs', 'positions', 'offsets']), ['docs', 'freqs']),
    eager_global_ordinals: updatable(flag(false)),
    index_phrases: flag(false),
  },
  notSupported: ['term_vector', 'fielddata', 'index_prefixes', 'boost'],

  create(name, options, settings): TextField {
    const analyzerOf = (wanted: string): Analyzer => {
      const found = analysisOf(settings).analyzer(wanted);
      if (!found) throw illegalArgument(`analyzer [${wanted}] has not been configured in mappings`);
      return found;
    };
    const analyzer = analyzerOf(options.analyzer ?? 'default');
    const searchAnalyzer = options.search_analyzer ? analyzerOf(options.search_analyzer) : analyzer;
    return {
      family: 'text',
      name,
      type: 'text',
      searchable: options.index,
      hasDocValues: false,
      analyzer,
      searchAnalyzer,
      positionGap: options.position_increment_gap,
      hasNorms: options.norms,
      hasPositions: true,
      termVector: 'no',
      phraseAnalyzer: options.search_quote_analyzer ? analyzerOf(options.search_quote_analyzer) : searchAnalyzer,
      similarity: similarityOf(name, options.similarity, settings),
      index(scanner, token, sink) {
        if (token === Token.Null || !options.index) return;
        const { bytes, tokenStart, tokenEnd } = scannedText(scanner);
        analyzer.analyze(bytes, tokenStart, tokenEnd, tokens);
        for (let i = 0; i < tokens.count; i++) checkTermLength(name, tokens.ends[i] - tokens.startOf(i));
        sink.addTokens(name, tokens, options.position_increment_gap, options.norms);
      },
    };
  },
});
