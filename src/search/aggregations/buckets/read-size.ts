import { illegalArgument } from '../../../common/errors.ts';
import type { Members } from '../../../request/members.ts';

export function readSize(members: Members, name: string): number | undefined {
  const size = members.integer(name);
  return members.within(name, () => {
    if (size === undefined || size > 0) return size;
    throw illegalArgument(`[${name}] must be greater than 0. Found [${size}]`);
  });
}
