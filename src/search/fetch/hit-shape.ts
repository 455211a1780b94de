import type { Members } from '../../request/members.ts';
import type { Params } from '../../request/params.ts';
import { parseSourceFilter, readSourceParams, type SourceFilter } from '../../request/source-filter.ts';
import { HIT_PARTS } from './hit-parts.ts';

/** What is shown of each hit, as plain data. */
export interface HitShape {
  readonly source: SourceFilter;
  readonly withVersion: boolean;
  readonly withSeqNo: boolean;
  readonly parts: readonly { readonly type: string; readonly wanted: unknown }[];
}

export function parseHitShape(members: Members, params: Params): HitShape {
  const flag = (name: string, inBody = members.boolean(name)): boolean => params.boolean(name) ?? inBody ?? false;
  const parts = [];
  let showsSource = true;
  for (const type in HIT_PARTS) {
    const wanted = HIT_PARTS[type].read(members, params);
    if (wanted === undefined) continue;
    parts.push({ type, wanted });
    if (HIT_PARTS[type].hidesSource?.(wanted)) showsSource = false;
  }
  const source = members.any('_source');
  return {
    source: readSourceParams(params) ?? (source === undefined ? showsSource : parseSourceFilter(source)),
    withVersion: flag('version'),
    withSeqNo: flag('seq_no_primary_term'),
    parts,
  };
}
