import type { Command } from 'commander';
import { REGISTRY } from '../settings/registry.ts';
import { collect } from './flag-values.ts';
import { CA_FLAG, CONFIG_FLAG } from './shared-flags.ts';
import type { UserCommandName } from './user.ts';

const ROLE = [
  '--role <role>',
  "admin, monitor, or read:, write: or admin: and a pattern, as in 'read:logs-*'; may be repeated",
  collect,
] as const;
const PASSWORD = ['--password-stdin', 'read the password from standard input, in place of making one up'] as const;

export function defineUserCommands(program: Command): void {
  const users = program.command('user').description('manage users and API keys');
  define(users, 'add', '<name>', 'add a user; from the first on, everybody must log in')
    .requiredOption(...ROLE)
    .option(...PASSWORD);
  define(users, 'password', '<name>', 'give a user a new password').option(...PASSWORD);
  define(users, 'roles', '<name>', "replace a user's roles").requiredOption(...ROLE);
  define(users, 'remove', '<name>', 'remove a user and their keys');
  define(users, 'list', '', 'list the users and their keys');
  define(users, 'key', '<user>', "add an API key, with all of the user's roles or some")
    .option('--name <name>', 'what the key is for')
    .option('--expires <duration>', 'how long it is good, such as 90d')
    .option(...ROLE);
  define(users, 'revoke', '<key-id>', 'remove an API key');
}

function define(users: Command, name: UserCommandName, argument: string, description: string): Command {
  const command: Command = users
    .command(`${name} ${argument}`.trim())
    .description(description)
    .option('--url <url>', 'a running server, with user:password@ once it has users')
    .option('--data <folder>', `the data folder of a stopped server (default: ${REGISTRY['path.data'].default})`)
    .option('--cluster <urls>', 'the cluster whose gateways the users are for')
    .option(...CONFIG_FLAG)
    .option(...CA_FLAG)
    .action(async () => (await import('./user.ts')).userCommand(name, command.args[0], command.opts()));
  return command;
}
