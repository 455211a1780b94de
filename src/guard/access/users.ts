import type { GuardHost } from '../../backend/guard-host.ts';
import { entriesOf, perState } from '../../backend/node-state.ts';
import { ApiError } from '../../common/errors.ts';

/** As stored. Keys lie within their owner, so that they go with it in one change. */
export interface User {
  readonly passwordHash: string;
  readonly roles: readonly string[];
  readonly keys: readonly ApiKey[];
}

export interface ApiKey {
  readonly id: string;
  readonly name: string;
  readonly hash: string;
  readonly creation: number;
  readonly expiration?: number | undefined;
  /** Without them it has all of its owner's. */
  readonly roles?: readonly string[] | undefined;
}

export type UsersHost = Pick<GuardHost, 'state' | 'editUser'>;

export const usersOf = entriesOf<User>('users');

export const keysOf = perState(
  (state) =>
    new Map([...usersOf(state)].flatMap(([owner, { keys }]) => keys.map((key) => [key.id, { owner, key }] as const))),
);

export function userIn(users: ReadonlyMap<string, string>, name: string): User | undefined {
  const text = users.get(name);
  return text === undefined ? undefined : (JSON.parse(text) as User);
}

/** For a user that must exist. */
export function changeUser(host: UsersHost, name: string, change: (user: User) => Partial<User>): Promise<void> {
  return host.editUser(name, (users) => {
    const user = userIn(users, name);
    if (!user) throw new ApiError('resource_not_found_exception', `the user [${name}] does not exist`);
    return JSON.stringify({ ...user, ...change(user) });
  });
}
