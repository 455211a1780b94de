import { ApiError, illegalArgument } from '../../../common/errors.ts';
import { Members } from '../../../request/members.ts';
import { withRoom } from '../../../runtime/memory.ts';
import { parseScript } from '../../../script/script-spec.ts';
import type { AggregationType } from '../aggregator.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { NO_DOUBLES } from '../values/no-values.ts';
import { OwnedValues } from '../values/owned-values.ts';
import type { ValueReader } from '../values/value-reader.ts';
import { NO_FIELD, NumberSource, type SourceOptions } from '../values/value-source.ts';
import { derivedCollector, SUM_OF_SECONDS, type DerivedReader } from './derived.ts';
import { MetricAggregator, type Figures } from './metric-aggregator.ts';
import { renderFigure, spellingOf } from './spelling.ts';
import { SUM } from './statistics.ts';

interface WeightedAvgOptions {
  readonly value: SourceOptions | undefined;
  readonly weight: SourceOptions | undefined;
  /** Tells only how the average is spelt. */
  readonly result: SourceOptions;
}

const VALUE_TYPES = ['long', 'integer', 'short', 'byte', 'double', 'float', 'date', 'boolean'];
const STATISTICS = [SUM, SUM_OF_SECONDS];

export const weightedAvg: AggregationType<WeightedAvgOptions> = {
  takesChildren: false,

  parse(members) {
    const [value, weight] = [readOperand(members, 'value'), readOperand(members, 'weight')];
    const [format, valueType] = [members.string('format'), members.choice('value_type', VALUE_TYPES)];
    members.finish();
    return { value, weight, result: { field: NO_FIELD, missing: undefined, format, valueType } };
  },

  create(options, scope) {
    const [values, weights] = (['value', 'weight'] as const).map((name) => {
      const operand = options[name];
      if (operand) return new NumberSource(operand, scope);
      throw illegalArgument(`Could not find field name [${name}] in multiValuesSource`);
    });
    const spell = spellingOf(new NumberSource(options.result, scope));
    const value = (figures: Figures): number => figures(SUM) / figures(SUM_OF_SECONDS);
    const render = (figures: Figures): string =>
      renderFigure('value', figures(SUM_OF_SECONDS) === 0 ? undefined : value(figures), spell);
    return new MetricAggregator({ statistics: STATISTICS, values: { value }, render }, scope, function* (segment) {
      const reader = weighed(yield* values.reader(segment), yield* weights.reader(segment), segment);
      return derivedCollector(STATISTICS, reader, segment);
    });
  },
};

function readOperand(outer: Members, name: string): SourceOptions | undefined {
  const json = outer.object(name);
  return outer.within(name, () => {
    if (!json) return undefined;
    const members = new Members(json, 'field_config', 'x_content_parse_exception');
    const [field, script, missing] = [members.string('field'), members.any('script'), members.scalar('missing')];
    members.finish();
    if ((field === undefined) === (script === undefined)) {
      const state = field === undefined ? 'null' : 'configured';
      throw illegalArgument(`[field] and [script] cannot both be ${state}.  Please specify one or the other.`);
    }
    const spec = script === undefined ? undefined : members.within('script', () => parseScript(script));
    return { field: field ?? NO_FIELD, script: spec, missing, format: undefined };
  });
}

/** Pairs of a value times its document's weight, and that weight. Without a weight, both are 0. */
function weighed(values: ValueReader, weights: ValueReader, scope: SegmentScope): DerivedReader {
  const pairs = new OwnedValues(scope, false);
  let [products, factors] = [NO_DOUBLES, NO_DOUBLES];
  return {
    prepare(batch) {
      values.load(batch);
      weights.load(batch);
      return values.mostPerDoc;
    },
    join(rows) {
      weights.check(rows);
      products = withRoom(scope, products, values.count);
      factors = withRoom(scope, factors, values.count);
      const { count, positions } = rows;
      for (let row = 0; row < count; row++) {
        const doc = positions ? positions[row] : row;
        const first = startOf(weights, doc);
        const weightCount = startOf(weights, doc + 1) - first;
        for (let at = startOf(values, doc), end = startOf(values, doc + 1); at < end; at++) {
          if (weightCount > 1) throw severalWeights();
          factors[at] = weightCount === 0 ? 0 : weights.values[first];
          products[at] = weightCount === 0 ? 0 : factors[at] * values.values[at];
        }
      }
      return pairs.join(rows, values, products, factors);
    },
  };
}

function startOf({ starts }: ValueReader, doc: number): number {
  return starts ? starts[doc] : doc;
}

function severalWeights(): ApiError {
  return new ApiError(
    'aggregation_execution_exception',
    'Encountered more than one weight for a single document. Use a script to combine multiple weights-per-doc into a single value.',
  );
}
