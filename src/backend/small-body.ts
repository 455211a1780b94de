import { illegalArgument } from '../common/errors.ts';
import { optionalJson, packBody } from '../request/bodies.ts';
import { Members } from '../request/members.ts';
import type { Call } from './backend.ts';

/** For bodies that hold only ids, which are short enough to be parsed on the main thread. */
export async function readSmallBody(call: Call): Promise<Members> {
  const body = packBody(await call.readBody());
  if (typeof body !== 'string') throw illegalArgument(`the body of [${call.action}] may be at most 64kb long`);
  return new Members(optionalJson(body) ?? {}, call.action, 'illegal_argument_exception');
}
