import { illegalArgument } from '../../common/errors.ts';
import type { JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { parseInnerHits, type InnerHits } from '../inner-hits/inner-hits.ts';

/** Shows only the best hit for each value of a field. */
export interface Collapse {
  readonly field: string;
  /** Each lists more of a hit's group. */
  readonly innerHits: readonly InnerHits[];
}

export function parseCollapse(json: JsonObject): Collapse {
  const members = new Members(json, 'collapse', 'x_content_parse_exception');
  const field = members.string('field');
  const innerHits = members.within('inner_hits', () => (members.objects('inner_hits') ?? []).map(parseInnerHits));
  members.integer('max_concurrent_group_searches');
  members.finish();
  if (!field) throw illegalArgument('[collapse] requires a [field]');
  if (innerHits.some(({ name }) => name === undefined))
    throw illegalArgument('Field name cannot be null: the [inner_hits] of a [collapse] need a [name]');
  return { field, innerHits };
}
