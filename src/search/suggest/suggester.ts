import { illegalArgument } from '../../common/errors.ts';
import { analysisOf } from '../../index/analysis/analysis.ts';
import { Analyzer, keywordTokenizer } from '../../index/analysis/analyzer.ts';
import type { Field } from '../../index/mapping/field.ts';
import type { JsonOutput } from '../../json/value.ts';
import type { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import type { FetchOrder } from '../fetch/fetch.ts';
import type { SearchableIndex } from '../searchable-index.ts';

/** What every suggester is asked. */
export interface Asked {
  readonly text: string;
  readonly isRegex: boolean;
  readonly field: string;
  readonly analyzer: string | undefined;
  readonly size: number;
  /** How many options each index gives. */
  readonly shardSize: number;
}

export interface Suggester<Options> {
  /** Reads the options that only it has, as plain data. */
  parse(members: Members): Options;
  /** The reply's entries. */
  suggest(asked: Asked, options: Options, order: FetchOrder): Task<JsonOutput[]>;
}

const WHOLE_TEXT = new Analyzer({ tokenizer: keywordTokenizer });

export function suggestedField({ schema }: SearchableIndex, name: string): Field {
  const field = schema.field(name);
  if (!field) throw illegalArgument(`no mapping found for field [${name}]`);
  return field;
}

export function namedAnalyzer({ schema }: SearchableIndex, name: string): Analyzer {
  const analyzer = analysisOf(schema.settings).analyzer(name);
  if (!analyzer) throw illegalArgument(`analyzer [${name}] doesn't exists`);
  return analyzer;
}

export function analyzerFor(index: SearchableIndex, field: Field, name: string | undefined): Analyzer {
  if (name !== undefined) return namedAnalyzer(index, name);
  return 'searchAnalyzer' in field ? field.searchAnalyzer : WHOLE_TEXT;
}

export function readPositive(members: Members, name: string): number | undefined {
  const value = members.integer(name);
  if (value === undefined || value > 0) return value;
  return members.within(name, () => {
    throw illegalArgument(`${name} must be positive`);
  });
}

export function readNonNegative(members: Members, name: string): number | undefined {
  const value = members.double(name);
  if (value === undefined || value >= 0) return value;
  throw illegalArgument(`${name} must not be negative`);
}
