import { jsonReply } from '../../backend/replies.ts';
import { readSmallBody } from '../../backend/small-body.ts';
import { ApiError, illegalArgument, validationFailed } from '../../common/errors.ts';
import type { Members } from '../../request/members.ts';
import type { Params } from '../../request/params.ts';
import type { GuardActions } from '../guard-parts.ts';
import type { Principal } from './logins.ts';
import { checkRoles } from './rights.ts';
import { hashPassword } from './secrets.ts';
import { changeUser, userIn, usersOf, type User, type UsersHost } from './users.ts';

export interface UserParts {
  readonly host: UsersHost;
  readonly isExposed: boolean;
}

const USER_NAME = /^[\p{L}\p{N}][\p{L}\p{N}_.@+-]{0,127}$/u;
const [SHORTEST_PASSWORD, LONGEST_PASSWORD] = [8, 512];

export const USER_ACTIONS = {
  'security.authenticate'({ params, principal }) {
    params.finish();
    return jsonReply({
      username: principal?.name ?? '_anonymous',
      roles: principal?.rights.roles ?? ['admin'],
      enabled: true,
      authentication_type: principal?.key ? 'api_key' : principal ? 'realm' : 'anonymous',
      api_key: principal?.key && { id: principal.key.id, name: principal.key.name },
    });
  },

  'security.getUsers'({ params }, { host }) {
    const names = params.list('name');
    params.finish();
    const users = [...usersOf(host.state)].filter(([name]) => names?.includes(name) ?? true);
    const shown = users.map(([username, { roles }]) => [username, { username, roles, enabled: true }] as const);
    return jsonReply(new Map(shown), names && users.length === 0 ? 404 : 200);
  },

  /** What is left out of the body stays as it is. */
  async 'security.putUser'({ call, params }, { host }) {
    const name = finishWithName(params);
    if (!USER_NAME.test(name))
      throw illegalArgument(
        'a user name has up to 128 letters, digits and [_.@+-], and starts with a letter or a digit',
      );
    const members = await readSmallBody(call);
    const [password, roles] = [readPassword(members), members.strings('roles')];
    // Elasticsearch's clients repeat it.
    if ((members.string('username') ?? name) !== name)
      throw validationFailed('[username] differs from the name in the path');
    members.finish();
    checkRoles(roles ?? []);
    const newHash = password && (await hashPassword(password));
    let created = false;
    await host.editUser(name, (users) => {
      const old = userIn(users, name);
      const passwordHash = newHash ?? old?.passwordHash;
      if (passwordHash === undefined) throw validationFailed('a new user needs a [password]');
      const user: User = { passwordHash, roles: roles ?? old?.roles ?? [], keys: old?.keys ?? [] };
      if (!user.roles.includes('admin') && !hasOtherAdmin(users, name)) throw needsAdmin();
      created = !old;
      return JSON.stringify(user);
    });
    return jsonReply({ created });
  },

  async 'security.deleteUser'({ params }, { host, isExposed }) {
    const name = finishWithName(params);
    let found = false;
    await host.editUser(name, (users) => {
      found = users.has(name);
      if (found && !hasOtherAdmin(users, name) && (users.size > 1 || isExposed)) throw needsAdmin();
      return undefined;
    });
    return jsonReply({ found }, found ? 200 : 404);
  },

  async 'security.changePassword'({ call, params, principal }, { host }) {
    const name = finishWithName(params, principal?.name);
    if (principal && !principal.rights.isAdmin && name !== principal.name)
      throw new ApiError('security_exception', "only an admin may change another user's password");
    refuseKey(principal, 'change a password');
    const members = await readSmallBody(call);
    const password = readPassword(members);
    members.finish();
    if (password === undefined) throw validationFailed('[password] is missing');
    const passwordHash = await hashPassword(password);
    await changeUser(host, name, () => ({ passwordHash }));
    return jsonReply({});
  },
} satisfies GuardActions<UserParts>;

/** A key could otherwise get rights that it lacks, or outlive itself. */
export function refuseKey(principal: Principal | undefined, what: string): void {
  if (principal?.key) throw new ApiError('security_exception', `an API key cannot be used to ${what}`);
}

function finishWithName(params: Params, usual?: string): string {
  const name = params.string('name') ?? usual ?? params.required('name');
  params.accept('refresh');
  params.finish();
  return name;
}

function readPassword(members: Members): string | undefined {
  const password = members.string('password');
  if (password === undefined || (password.length >= SHORTEST_PASSWORD && password.length <= LONGEST_PASSWORD))
    return password;
  throw validationFailed(`a password must have from [${SHORTEST_PASSWORD}] to [${LONGEST_PASSWORD}] characters`);
}

function hasOtherAdmin(users: ReadonlyMap<string, string>, name: string): boolean {
  return [...users.keys()].some((other) => other !== name && userIn(users, other)?.roles.includes('admin'));
}

function needsAdmin(): ApiError {
  return illegalArgument('no user would have the role [admin], so nobody could manage the server');
}
