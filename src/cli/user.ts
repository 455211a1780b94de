import { text } from 'node:stream/consumers';
import { ApiError, StartupError } from '../common/errors.ts';
import { randomSecret } from '../guard/access/secrets.ts';
import { entriesIn, member, type Json } from '../json/value.ts';
import { printable } from './printable.ts';
import { withUserStore, type Send, type StoreFlags } from './user-store.ts';

export interface UserFlags extends StoreFlags {
  readonly role?: string[];
  readonly passwordStdin?: boolean;
  readonly name?: string;
  readonly expires?: string;
}

type UserCommand = (send: Send, name: string, flags: UserFlags) => Promise<void>;

const say = (line: string): void => console.log(printable(line));
const listOf = (json: Json | undefined): string => [json].flat().map(String).join(', ');

const COMMANDS = {
  async add(send, name, flags) {
    if (await exists(send, name)) throw new StartupError(`the user ${name} exists already`);
    await withPassword(flags, (password) => send('PUT', 'security.putUser', { name }, { password, roles: flags.role }));
    say(`Added ${name} with the roles ${listOf(flags.role)}`);
  },

  async password(send, name, flags) {
    await withPassword(flags, (password) => send('PUT', 'security.changePassword', { name }, { password }));
    say(`Changed the password of ${name}`);
  },

  async roles(send, name, { role: roles }) {
    await mustExist(send, name);
    await send('PUT', 'security.putUser', { name }, { roles });
    say(`${name} now has the roles ${listOf(roles)}`);
  },

  async remove(send, name) {
    await mustExist(send, name);
    await send('DELETE', 'security.deleteUser', { name });
    say(`Removed ${name} and their keys`);
  },

  async list(send) {
    const users = entriesIn(await send('GET', 'security.getUsers', {}));
    if (users.length === 0) return say('There are no users, so nobody has to log in');
    const keys = [member(await send('GET', 'security.getKeys', {}), 'api_keys')].flat();
    for (const [name, user] of users) {
      say(`${name}: ${listOf(member(user, 'roles'))}`);
      for (const key of keys.filter((each) => member(each, 'username') === name))
        say(`  key ${listOf(member(key, 'id'))} (${listOf(member(key, 'name'))})`);
    }
  },

  async key(send, username, { name = 'key', role: roles, expires: expiration }) {
    const key = await send('POST', 'security.createKey', {}, { username, name, roles, expiration });
    say(`Added the key ${listOf(member(key, 'id'))}. It is shown only now:`);
    say(`Authorization: ApiKey ${listOf(member(key, 'encoded'))}`);
  },

  async revoke(send, id) {
    const answer = await send('DELETE', 'security.deleteKeys', {}, { ids: [id] });
    if (listOf(member(answer, 'invalidated_api_keys')) === '') throw new StartupError(`there is no key ${id}`);
    say(`Revoked the key ${id}`);
  },
} satisfies Record<string, UserCommand>;

export type UserCommandName = keyof typeof COMMANDS;

export async function userCommand(command: UserCommandName, name: string, flags: UserFlags): Promise<void> {
  try {
    await withUserStore(flags, (send) => COMMANDS[command](send, name, flags));
  } catch (error) {
    throw error instanceof ApiError ? new StartupError(error.message) : error;
  }
}

/** A password is never an argument, which other users of the machine could see. */
async function withPassword({ passwordStdin }: UserFlags, use: (password: string) => Promise<unknown>): Promise<void> {
  const password = passwordStdin ? (await text(process.stdin)).replace(/\r?\n$/, '') : randomSecret(15);
  await use(password);
  if (!passwordStdin) say(`Password, shown only now: ${password}`);
}

async function exists(send: Send, name: string): Promise<boolean> {
  return member(await send('GET', 'security.getUsers', {}), name) !== undefined;
}

async function mustExist(send: Send, name: string): Promise<void> {
  if (!(await exists(send, name))) throw new StartupError(`there is no user ${name}`);
}
