import { Token } from '../../../json/scanner.ts';
import { toInteger } from '../../../request/scalars.ts';
import { analysisOf } from '../../analysis/analysis.ts';
import { Tokens } from '../../analysis/tokens.ts';
import type { NumberField } from '../field.ts';
import { COLUMN_OPTIONS, defineFieldType, flag, mappingError, text, updatable } from '../options.ts';
import { intType } from './integer.ts';
import { scannedText } from './scanned-text.ts';

const tokens = new Tokens();

/** An integer: how many words an analyzer finds in a text. */
export const tokenCountType = defineFieldType({
  options: { ...COLUMN_OPTIONS, analyzer: updatable(text(undefined)), enable_position_increments: flag(true) },

  create(name, options, settings) {
    if (options.analyzer === undefined) throw mappingError(`Analyzer must be set for field [${name}] but wasn't.`);
    const analyzer = analysisOf(settings).analyzer(options.analyzer);
    if (!analyzer) throw mappingError(`analyzer [${options.analyzer}] has not been configured in mappings`);
    const nullCount = options.null_value === undefined ? undefined : toInteger(options.null_value);
    return {
      ...(intType.create(name, { ...options, coerce: true, ignore_malformed: false }, settings) as NumberField),
      index(scanner, token, sink) {
        if (token !== Token.Null) {
          const { bytes, tokenStart, tokenEnd } = scannedText(scanner);
          analyzer.analyze(bytes, tokenStart, tokenEnd, tokens);
          sink.addNumber(
            name,
            options.enable_position_increments ? tokens.nextPosition : tokens.count - tokens.stacked,
            0,
          );
        } else if (nullCount !== undefined) {
          sink.addNumber(name, nullCount, 0);
        }
      },
    };
  },
});
