import { illegalArgument } from '../../common/errors.ts';
import { RawJson, type JsonObject, type JsonOutput } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { Params } from '../../request/params.ts';
import { readSetting } from '../../settings/settings.ts';
import { readHitList, renderMaxScore, type HitList } from '../hit-list.ts';
import type { SearchableIndex } from '../searchable-index.ts';

/** A short list of further hits that is shown beside a hit. */
export interface InnerHits extends HitList {
  readonly name: string | undefined;
  readonly ignoreUnmapped: boolean;
  /** The field by which they are collapsed in their turn. */
  readonly collapseBy: string | undefined;
}

const DEFAULT_SIZE = 3;

export function parseInnerHits(json: JsonObject): InnerHits {
  const members = new Members(json, 'inner_hits', 'x_content_parse_exception');
  const collapse = members.object('collapse');
  const innerHits = {
    ...members.within('inner_hits', () => readHitList(members, new Params({}, ''), DEFAULT_SIZE)),
    name: members.string('name'),
    ignoreUnmapped: members.boolean('ignore_unmapped') ?? false,
    collapseBy: collapse && parseInnerCollapse(collapse),
  };
  members.finish();
  return innerHits;
}

function parseInnerCollapse(json: JsonObject): string | undefined {
  const members = new Members(json, 'collapse', 'x_content_parse_exception');
  const field = members.string('field');
  members.finish();
  return field;
}

export function checkInnerWindow({ name, from, size }: InnerHits, { schema }: SearchableIndex): void {
  const limit = readSetting(schema.settings, 'index.max_inner_result_window');
  if (from + size <= limit) return;
  throw illegalArgument(
    `Inner result window is too large, the inner hit definition's [${name ?? null}]'s from + size must be less than or ` +
      `equal to: [${limit}] but was [${from + size}]. This limit can be set by changing the ` +
      '[index.max_inner_result_window] index level setting.',
  );
}

export function renderInnerHits(
  list: HitList,
  total: number,
  maxScore: number,
  fetched: string,
  totalAsInteger: boolean,
): JsonOutput {
  return {
    hits: {
      total: totalAsInteger ? total : { value: total, relation: 'eq' },
      max_score: new RawJson(renderMaxScore(list, maxScore)),
      hits: new RawJson(`[${fetched}]`),
    },
  };
}
