import type { GuardHost } from '../../backend/guard-host.ts';
import { ApiError } from '../../common/errors.ts';
import { Recent } from '../../common/recent.ts';
import type { Visit } from '../visit.ts';
import { Rights } from './rights.ts';
import { areSame, hashKey, isPassword } from './secrets.ts';
import { keysOf, usersOf, type ApiKey } from './users.ts';

/** Somebody who has logged in. */
export interface Principal {
  readonly name: string;
  readonly rights: Rights;
  /** If that is how they did. */
  readonly key: ApiKey | undefined;
  /** Known to every gateway and to no client. It changes with the password and with the roles. */
  readonly secret: string;
}

interface Login {
  readonly principal: Principal;
  /** The user's stored record when it was checked. */
  readonly record: string | undefined;
}

const MOST_REMEMBERED = 4096;
const CHALLENGES = ['Basic realm="Ballast", charset="UTF-8"', 'ApiKey'];

/** Checks `Authorization` headers. A good one is remembered for as long as its user stays the same. */
export class Logins {
  private readonly known = new Recent<string, Login>(MOST_REMEMBERED);
  private readonly checking = new Map<string, Promise<Principal | undefined>>();

  constructor(private readonly host: Pick<GuardHost, 'state'>) {}

  identify({ request, response }: Visit): Principal | Promise<Principal> {
    const { authorization: header = '' } = request.headers;
    const login = this.known.get(header);
    if (login && login.record === this.host.state.users.get(login.principal.name) && !hasExpired(login.principal.key))
      return login.principal;
    // A client's connections all start at once, and share one check.
    if (!this.checking.has(header))
      this.checking.set(
        header,
        this.check(header).finally(() => this.checking.delete(header)),
      );
    return (this.checking.get(header) as Promise<Principal | undefined>).then((principal) => {
      if (principal) return principal;
      response.setHeader('www-authenticate', CHALLENGES);
      throw new ApiError('security_exception', this.problemWith(header), { status: 401 });
    });
  }

  private async check(header: string): Promise<Principal | undefined> {
    const [, scheme, encoded] = /^(basic|apikey) +(\S{1,4096})$/i.exec(header) ?? [];
    const [, id, secret] = /^([^:]*):(.*)$/s.exec(Buffer.from(encoded ?? '', 'base64').toString()) ?? [];
    if (id === undefined) return undefined;
    const { state } = this.host;
    const isKey = scheme.toLowerCase() === 'apikey';
    const { owner: name = id, key } = (isKey && keysOf(state).get(id)) || {};
    const user = usersOf(state).get(name);
    const isRight = isKey
      ? key && areSame(hashKey(secret), key.hash) && !hasExpired(key)
      : await isPassword(secret, user?.passwordHash);
    if (!isRight || !user) return undefined;
    const ofOwner = new Rights(user.roles);
    const rights = key?.roles ? new Rights(key.roles.filter((role) => ofOwner.includes(role))) : ofOwner;
    const principal = { name, rights, key, secret: [user.passwordHash, ...rights.roles].join() };
    this.known.set(header, { principal, record: state.users.get(name) });
    return principal;
  }

  private problemWith(header: string): string {
    if (this.host.state.users.size === 0) return 'no user exists yet: add one with "ballast user add"';
    return header === ''
      ? 'missing authentication credentials'
      : 'unable to authenticate with the provided credentials';
  }
}

export function hasExpired(key: ApiKey | undefined): boolean {
  return key?.expiration !== undefined && Date.now() >= key.expiration;
}
