import { illegalArgument } from '../../../../common/errors.ts';
import { javaDouble } from '../../../../json/java-number.ts';
import type { AggregationType } from '../../aggregator.ts';
import {
  finishWithSource,
  mappedFields,
  NumberSource,
  unsuitableField,
  type SourceOptions,
} from '../../values/value-source.ts';
import { renderFigure, spellingOf } from '../spelling.ts';
import { distancesFrom, quantile, type Centroids } from './centroids.ts';
import { DigestAggregator, type DigestMetric } from './digest-aggregator.ts';
import { tDigest } from './methods.ts';

interface DeviationOptions extends SourceOptions {
  readonly compression: number;
}

export const medianAbsoluteDeviation: AggregationType<DeviationOptions> = {
  takesChildren: false,

  parse(members) {
    const compression = members.double('compression') ?? 1000;
    members.within('compression', () => {
      if (!(compression > 0))
        throw illegalArgument(`[compression] must be greater than 0. Found [${javaDouble(compression)}]`);
    });
    return { ...finishWithSource(members), compression };
  },

  create(options, scope) {
    const source = new NumberSource(options, scope);
    const field = mappedFields(options.field, scope).at(0);
    if (field && (source.isDate || source.isBoolean)) throw unsuitableField(field, scope.type);
    const spell = spellingOf(source);
    const metric: DigestMetric = {
      typeName: scope.type,
      method: tDigest(options.compression),
      render: (rows, out) =>
        void out.write(renderFigure('value', rows.length > 0 ? deviation(rows) : undefined, spell)),
      valueAt: (key = 'value') => (key === 'value' ? deviation : undefined),
    };
    return new DigestAggregator(metric, source, scope);
  },
};

function deviation(rows: Centroids): number {
  return quantile(distancesFrom(rows, quantile(rows, 0.5)), 0.5);
}
