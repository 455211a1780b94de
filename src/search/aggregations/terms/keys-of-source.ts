import type { TimeZone } from '../../../time/time-zone.ts';
import type { Scope } from '../aggregator.ts';
import { sourceOf, TermSource } from '../values/term-source.ts';
import type { SourceOptions } from '../values/value-source.ts';
import { KeywordKeys } from './keyword-keys.ts';
import { NumberKeys } from './number-keys.ts';
import type { TermFilter } from './term-filter.ts';

export function keysOfSource(
  options: SourceOptions & TermFilter,
  scope: Scope,
  zone?: TimeZone,
): KeywordKeys | NumberKeys {
  const source = sourceOf(options, scope, zone);
  return source instanceof TermSource
    ? new KeywordKeys(source, options, scope)
    : new NumberKeys(source, options, scope);
}

/** Whether no document can have a value, since no index has the field. */
export function hasNoKeys({ source }: KeywordKeys | NumberKeys, { missing }: SourceOptions): boolean {
  return !source.isMapped && missing === undefined;
}
