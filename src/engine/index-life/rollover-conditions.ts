import { formatMillis } from '../../backend/human.ts';
import { formatBytes, parseBytes, parseDuration } from '../../common/units.ts';
import type { Manifest } from '../../index/manifest.ts';
import type { JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { toLongValue } from '../../request/scalars.ts';
import { liveDocsOf } from '../../segment/format.ts';
import { readSetting } from '../../settings/settings.ts';
import { sizeOf } from './index-size.ts';

interface Measure {
  parse(text: string, name: string): number;
  format(value: number): string;
  of(index: Manifest): number;
}

const AGE: Measure = {
  parse: parseDuration,
  format: formatMillis,
  of: ({ metadata }) => Date.now() - (readSetting(metadata.settings, 'index.creation_date') ?? 0),
};
const DOCS: Measure = {
  parse: (text) => Number(toLongValue(text)),
  format: String,
  of: ({ segments }) => segments.reduce((sum, segment) => sum + liveDocsOf(segment), 0),
};
const SIZE: Measure = { parse: parseBytes, format: formatBytes, of: sizeOf };

/** Each makes a `max_` and a `min_` condition. An index is one shard here, so its largest shard is all of it. */
const MEASURES = { age: AGE, docs: DOCS, size: SIZE, primary_shard_docs: DOCS, primary_shard_size: SIZE };

export interface Condition {
  readonly label: string;
  /** All the minima must be met, and any one of the maxima. */
  readonly isMinimum: boolean;
  isMet(index: Manifest): boolean;
}

export function parseConditions(json: JsonObject): Condition[] {
  const members = new Members(json, 'conditions', 'x_content_parse_exception');
  const conditions = ['max', 'min'].flatMap((bound) =>
    Object.entries(MEASURES).flatMap(([what, measure]): Condition[] => {
      const name = `${bound}_${what}`;
      const text = members.string(name);
      if (text === undefined) return [];
      const limit = members.within(name, () => measure.parse(text, name));
      const label = `[${name}: ${measure.format(limit)}]`;
      return [{ label, isMinimum: bound === 'min', isMet: (index) => measure.of(index) >= limit }];
    }),
  );
  members.finish();
  if (conditions.length > 0 && conditions.every(({ isMinimum }) => isMinimum))
    throw members.error('at least one max_* rollover condition must be set when using min_* conditions');
  return conditions;
}
