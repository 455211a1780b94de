import { Members } from '../../../request/members.ts';
import { finishWithSource, type SourceOptions } from '../values/value-source.ts';

/** For metrics that have no figure to spell. */
export function finishWithoutFormat(members: Members): SourceOptions {
  if (members.any('format') !== undefined) throw members.error('unknown field [format]');
  return finishWithSource(members);
}

/** The same members, for the few types whose faults OpenSearch reports as a `parsing_exception`. */
export function withPlainErrors(members: Members): Members {
  return new Members(
    Object.fromEntries(members.remaining().map((name) => [name, members.any(name) ?? null])),
    members.owner,
  );
}
