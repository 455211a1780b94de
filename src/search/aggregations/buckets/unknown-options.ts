import type { Members } from '../../../request/members.ts';
import { parsingError } from '../../queries/query-type.ts';

/** `Members.finish` for the aggregations in which OpenSearch gives an unknown option another type of error. */
export function refuseUnknown(members: Members): void {
  const [unknown] = members.remaining();
  if (unknown !== undefined) throw parsingError(`Unknown key in [${members.owner}]: [${unknown}].`);
}
