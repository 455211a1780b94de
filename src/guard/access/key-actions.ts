import { randomUUID } from 'node:crypto';
import { jsonReply } from '../../backend/replies.ts';
import { readSmallBody } from '../../backend/small-body.ts';
import { ApiError, illegalArgument, unsupported, validationFailed } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import { parseDuration } from '../../common/units.ts';
import { entriesIn } from '../../json/value.ts';
import type { GuardActions } from '../guard-parts.ts';
import { hasExpired, type Principal } from './logins.ts';
import { checkRoles, Rights } from './rights.ts';
import { hashKey, randomSecret } from './secrets.ts';
import { refuseKey, type UserParts } from './user-actions.ts';
import { changeUser, keysOf, type ApiKey, type UsersHost } from './users.ts';

const MOST_KEYS = 200;
const LONGEST_NAME = 256;

interface KeyFilter {
  readonly ids: readonly string[] | undefined;
  readonly name: string | undefined;
  readonly username: string | undefined;
  readonly isOwn: boolean | undefined;
}

export const KEY_ACTIONS = {
  async 'security.createKey'({ call, params, principal }, { host }) {
    params.accept('refresh');
    params.finish();
    refuseKey(principal, 'create another');
    const members = await readSmallBody(call);
    const [name, lifetime, roles] = [members.string('name'), members.string('expiration'), members.strings('roles')];
    const owner = members.string('username') ?? principal?.name;
    if (entriesIn(members.object('role_descriptors')).length > 0) throw unsupported('[role_descriptors] (use [roles])');
    members.finish();
    if (!name || name.length > LONGEST_NAME)
      throw validationFailed(`a key needs a [name] of up to [${LONGEST_NAME}] characters`);
    if (owner === undefined) throw validationFailed('a key belongs to a user, and [username] is missing');
    if (principal && !principal.rights.isAdmin && owner !== principal.name)
      throw new ApiError('security_exception', 'only an admin may create a key for another user');
    checkRoles(roles ?? []);
    const millis = lifetime === undefined ? undefined : parseDuration(lifetime, 'expiration');
    if (millis !== undefined && millis <= 0) throw validationFailed('[expiration] must be positive');

    const [id, secret, creation] = [randomUUID(), randomSecret(24), Date.now()];
    const expiration = millis && Math.ceil(creation + millis);
    await changeUser(host, owner, (user) => {
      const beyond = roles?.find((role) => !new Rights(user.roles).includes(role));
      if (beyond)
        throw new ApiError('security_exception', `the user [${owner}] does not have [${beyond}] to give to a key`);
      const keys = user.keys.filter((key) => !hasExpired(key));
      if (keys.length >= MOST_KEYS) throw illegalArgument(`a user may have at most [${MOST_KEYS}] keys`);
      return { keys: [...keys, { id, name, hash: hashKey(secret), creation, expiration, roles }] };
    });
    return jsonReply({ id, name, expiration, api_key: secret, encoded: btoa(`${id}:${secret}`) });
  },

  'security.getKeys'({ params, principal }, { host }) {
    const [ids, name, username] = [params.list('id'), params.string('name'), params.string('username')];
    const found = findKeys({ ids, name, username, isOwn: params.boolean('owner') }, principal, host);
    params.finish();
    const shown = found.map(({ owner, key: { id, name: keyName, creation, expiration, roles } }) => ({
      id,
      name: keyName,
      username: owner,
      creation,
      expiration,
      roles,
      invalidated: false,
    }));
    return jsonReply({ api_keys: shown });
  },

  async 'security.deleteKeys'({ call, params, principal }, { host }) {
    params.finish();
    const members = await readSmallBody(call);
    const filter = {
      ids: members.strings('ids') ?? members.strings('id'),
      name: members.string('name'),
      username: members.string('username'),
      isOwn: members.boolean('owner'),
    };
    members.finish();
    if (!Object.values(filter).some(Boolean))
      throw validationFailed('one of [ids], [name], [username] and [owner] is needed');
    const found = findKeys(filter, principal, host);
    const ids = found.map(({ key }) => key.id);
    for (const owner of new Set(found.map((each) => each.owner)))
      await changeUser(host, owner, ({ keys }) => ({ keys: keys.filter(({ id }) => !ids.includes(id)) }));
    return jsonReply({ invalidated_api_keys: ids, previously_invalidated_api_keys: [], error_count: 0 });
  },
} satisfies GuardActions<UserParts>;

/** An admin sees all keys, another user their own, and another key itself. */
function findKeys(
  { ids, name = '*', username, isOwn }: KeyFilter,
  principal: Principal | undefined,
  host: UsersHost,
): { owner: string; key: ApiKey }[] {
  const isAdmin = principal?.rights.isAdmin ?? true;
  return [...keysOf(host.state).values()].filter(
    ({ owner, key }) =>
      (owner === principal?.name || (isAdmin && !isOwn)) &&
      (isAdmin || key.id === (principal?.key?.id ?? key.id)) &&
      (ids?.includes(key.id) ?? true) &&
      matchesGlob(name, key.name) &&
      owner === (username ?? owner),
  );
}
