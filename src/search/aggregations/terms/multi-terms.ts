import { illegalArgument } from '../../../common/errors.ts';
import type { JsonObject } from '../../../json/value.ts';
import { Members } from '../../../request/members.ts';
import { parseTimeZone } from '../../../time/time-zone.ts';
import type { AggregationType } from '../aggregator.ts';
import { readZoneId } from '../histograms/date-histogram.ts';
import { finishWithSource, type SourceOptions } from '../values/value-source.ts';
import { keysOfSource } from './keys-of-source.ts';
import { readSelector, type TermFilter } from './term-filter.ts';
import { readRanking, TermsAggregator, type Ranking } from './terms-aggregator.ts';
import { TupleKeys } from './tuples/tuple-keys.ts';
import { checkWidth } from './tuples/tuple-table.ts';

interface Part extends SourceOptions, TermFilter {
  readonly zoneId: string;
}

interface Options extends Ranking {
  readonly parts: readonly Part[];
}

export const multiTerms: AggregationType<Options> = {
  takesChildren: true,

  parse(members) {
    const given = members.objects('terms') ?? [];
    const parts = members.within('terms', () => {
      checkWidth(given.length);
      if (given.length >= 2) return given.map(parsePart);
      const advice = given.length === 1 ? ' Use terms aggregation for single term aggregation' : '';
      throw illegalArgument(`multi term aggregation must has at least 2 terms. Found [${given.length}]${advice}`);
    });
    const ranking = readRanking(members);
    members.finish();
    return { ...ranking, parts };
  },

  create(options, scope) {
    const parts = options.parts.map((part) => keysOfSource(part, scope, parseTimeZone(part.zoneId)));
    return new TermsAggregator(options, scope.type, new TupleKeys(parts, scope.job), scope);
  },
};

function parsePart(json: JsonObject): Part {
  const members = new Members(json, 'field_config', 'x_content_parse_exception');
  return { exclude: readSelector(members, 'exclude'), zoneId: readZoneId(members), ...finishWithSource(members) };
}
