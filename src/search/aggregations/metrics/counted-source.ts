import { illegalArgument } from '../../../common/errors.ts';
import type { Task } from '../../../runtime/job.ts';
import { fieldIn } from '../../plan/value-plans.ts';
import type { Scope } from '../aggregator.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { PointSource } from '../values/point-source.ts';
import { DictionaryTerms, type SegmentTerms } from '../values/segment-terms.ts';
import { sourceOf, TermSource } from '../values/term-source.ts';
import type { ValueReader } from '../values/value-reader.ts';
import type { SourceOptions } from '../values/value-source.ts';

/** The values of one segment. With `terms`, they are ids that mean nothing outside it. */
export interface CountedValues {
  readonly reader: ValueReader;
  readonly terms?: SegmentTerms;
}

export type CountedSource = (scope: SegmentScope) => Task<CountedValues>;

/** Values that are only counted can be of any type, and of another in each index. */
export function countedSource(options: SourceOptions, scope: Scope): CountedSource {
  const byIndex = new Map(
    scope.contexts.map((context) => [context.index, sourceIn(options, { ...scope, contexts: [context] })]),
  );
  return (segment) => (byIndex.get(segment.context.index) as CountedSource)(segment);
}

function sourceIn(options: SourceOptions, scope: Scope): CountedSource {
  const field = fieldIn(scope.contexts[0].index, options.field);
  if (field?.family === 'range' && field.hasDocValues) return rangesOf(field.name, options);
  const source = field?.family === 'geo' ? new PointSource(options, scope) : sourceOf(options, scope);
  return function* (segment) {
    if (!(source instanceof TermSource)) return { reader: yield* source.reader(segment) };
    const terms = yield* source.terms(segment);
    return { reader: terms.reader, terms };
  };
}

function rangesOf(name: string, { missing, script }: SourceOptions): CountedSource {
  if (missing !== undefined || script)
    throw illegalArgument(`Can't apply [missing] or [script] to the ranges of [${name}]`);
  return (scope) =>
    scope.job.once(() => {
      const reader = scope.reader(name, undefined);
      const dictionary = scope.segment.terms(name);
      const terms = new DictionaryTerms(dictionary, Buffer.alloc(0), undefined, undefined, () => reader, scope.job);
      return { reader, terms };
    });
}
