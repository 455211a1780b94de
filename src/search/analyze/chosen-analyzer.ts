import { illegalArgument } from '../../common/errors.ts';
import { analysisOf, type Analysis } from '../../index/analysis/analysis.ts';
import { Analyzer, keywordTokenizer } from '../../index/analysis/analyzer.ts';
import { assemble, assembleNormalizer, type Parts } from '../../index/analysis/assembly.ts';
import type { Component } from '../../index/analysis/component.ts';
import { rewriting } from '../../index/analysis/token.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import type { AnalyzeRequest, StepChoice } from './analyze-request.ts';

export interface ChosenAnalyzer {
  readonly name: string;
  readonly analyzer: Analyzer;
  /** The definitions of its steps, if it is a custom one. */
  readonly parts?: Parts;
  /** The distance in positions between two texts. */
  readonly gap: number;
}

const NO_SETTINGS = {};

export function chooseAnalyzer(request: AnalyzeRequest, schema: Schema | undefined): ChosenAnalyzer {
  const analysis = analysisOf(schema?.settings ?? NO_SETTINGS);
  const { tokenizer, filters, charFilters, normalizer } = request;
  if (tokenizer !== undefined || filters.length + charFilters.length > 0) {
    const partOf = (kind: 'tokenizer' | 'filter' | 'char_filter', choice: StepChoice): Component => {
      const part = typeof choice === 'string' ? analysis.component(kind, choice) : analysis.inline(kind, choice);
      if (part) return part;
      throw illegalArgument(`failed to find ${schema ? '' : 'global '}${kind} under [${choice as string}]`);
    };
    const parts = {
      tokenizer: partOf('tokenizer', tokenizer ?? 'keyword'),
      charFilters: charFilters.map((choice) => partOf('char_filter', choice)),
      filters: filters.map((choice) => partOf('filter', choice)),
      findFilter: (name: string) => partOf('filter', name),
      findAnalyzer: (name: string) => analysis.analyzerForRules(name),
    };
    const steps = tokenizer === undefined ? assembleNormalizer('__custom__', parts) : assemble(parts);
    return { name: '__custom__', analyzer: new Analyzer(steps), parts, gap: 100 };
  }
  if (normalizer !== undefined) {
    const analyzer = analysis.normalizer(normalizer);
    if (!analyzer) throw illegalArgument(`failed to find normalizer under [${normalizer}]`);
    return { name: normalizer, analyzer, gap: 0 };
  }
  const field =
    request.analyzer === undefined && request.field !== undefined ? schema?.field(request.field) : undefined;
  if (!field) return named(analysis, request.analyzer ?? (schema ? 'default' : 'standard'), schema !== undefined);
  if (field.family === 'text')
    return { ...named(analysis, field.analyzerName, true), analyzer: field.analyzer, gap: field.positionGap };
  if (field.family !== 'keyword' || field.spell)
    throw illegalArgument(
      `Can't process field [${request.field}], Analysis requests are only supported on tokenized fields`,
    );
  const analyzer = new Analyzer({
    tokenizer: keywordTokenizer,
    filters: field.normalize && [rewriting(field.normalize)],
  });
  return { name: '_keyword', analyzer, gap: 0 };
}

function named(analysis: Analysis, name: string, hasIndex: boolean): ChosenAnalyzer {
  const analyzer = analysis.analyzer(name);
  if (!analyzer) throw illegalArgument(`failed to find ${hasIndex ? '' : 'global '}analyzer [${name}]`);
  return { name, analyzer, parts: analysis.partsOf(name), gap: analyzer.steps.gap ?? (hasIndex ? 100 : 0) };
}
