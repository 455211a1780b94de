import { illegalArgument } from '../../../common/errors.ts';
import type { AggregationType } from '../aggregator.ts';
import { finishWithSource, type SourceOptions } from '../values/value-source.ts';
import { hasNoKeys, keysOfSource } from './keys-of-source.ts';
import { readTermFilter, type TermFilter } from './term-filter.ts';
import type { TermKeys } from './term-keys.ts';
import { readRanking, TermsAggregator, type Ranking } from './terms-aggregator.ts';

interface Options extends SourceOptions, TermFilter, Ranking {
  readonly executionHint: string | undefined;
}

export const terms: AggregationType<Options> = {
  takesChildren: true,

  parse: (members) => ({
    ...readRanking(members),
    ...readTermFilter(members),
    executionHint: members.string('execution_hint'),
    ...finishWithSource(members),
  }),

  create(options, scope) {
    const keys = keysOfSource(options, scope);
    checkExecutionHint(options.executionHint, keys);
    return new TermsAggregator(options, hasNoKeys(keys, options) ? 'sterms' : `${keys.kind}terms`, keys, scope);
  },
};

/** It only tunes, and OpenSearch looks at it for keywords alone. */
export function checkExecutionHint(hint: string | undefined, { kind }: TermKeys): void {
  if (hint === undefined || kind !== 's' || ['map', 'global_ordinals'].includes(hint)) return;
  throw illegalArgument(`Unknown [execution_hint]: [${hint}], expected any of [map, global_ordinals]`);
}
