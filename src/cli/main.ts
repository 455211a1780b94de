#!/usr/bin/env node
import { Command } from 'commander';
import { StartupError } from '../common/errors.ts';
import { BALLAST_VERSION } from '../common/version.ts';
import { REGISTRY } from '../settings/registry.ts';
import { defineDataCommands, defineModelCommands, MODELS_FLAG } from './data-commands.ts';
import { collect, wholeNumber } from './flag-values.ts';
import type { MigrateFlags } from './migrate.ts';
import { printable } from './printable.ts';
import { serveCommand } from './serve.ts';
import type { ServeFlags } from './serve-settings.ts';
import type { UserCommandName } from './user.ts';

const VARIABLES_HELP = `
Each flag but -E is also a variable: BALLAST_PORT, BALLAST_CONFIG and so on. So is
each setting: http.max_content_length is BALLAST_HTTP_MAX_CONTENT_LENGTH.
Flags win over variables, and variables over the config file.`;

const program = new Command('ballast')
  .description('A search server that speaks the Elasticsearch/OpenSearch API')
  .version(BALLAST_VERSION);

program
  .command('serve')
  .description('start the server')
  .option('--port <port>', `port to listen on; 0 picks a free one (default: ${REGISTRY['http.port'].default})`)
  .option('--host <address>', `address to listen on (default: ${REGISTRY['http.host'].default})`)
  .option('--data <folder>', `folder that holds the indices (default: ${REGISTRY['path.data'].default})`)
  .option(...MODELS_FLAG)
  .option('--memory <size>', `memory budget, such as 2gb (default: ${REGISTRY['node.memory'].default})`)
  .option('--cluster <urls>', 'use these OpenSearch nodes, with commas between, in place of the built-in engine')
  .option('--insecure', 'listen on more than loopback although no user exists')
  .option('--config <file>', 'YAML file of settings')
  .option('-E <setting=value>', 'any setting; may be repeated', collect)
  .addHelpText('after', VARIABLES_HELP)
  .action(serveCommand);

program
  .command('demo')
  .description('serve some real data to try things on')
  .option('--port <port>', `port to listen on; 0 picks a free one (default: ${REGISTRY['http.port'].default})`)
  .option('--data <folder>', 'keep the indices here (default: a folder that goes when it stops)')
  .option(...MODELS_FLAG)
  .option('--cluster <urls>', 'use these OpenSearch nodes in place of the built-in engine')
  .action(async (flags: ServeFlags) => (await import('./demo.ts')).demoCommand(flags));

defineDataCommands(program);
defineModelCommands(program);

program
  .command('migrate')
  .description('copy indices, data streams, templates and aliases from one server to another')
  .argument('[pattern]', "the indices and data streams to copy, such as 'logs-*,-logs-old'", '*')
  .requiredOption('--from <url>', 'the server to read from, with user:password@ if it needs them')
  .requiredOption('--to <url>', 'the server to write to')
  .option('--ca <file>', "a PEM file of the authorities that both servers' certificates are checked against")
  .option('--state <file>', 'where progress is kept until the copy is complete', 'ballast-migrate.state')
  .option('--batch <documents>', 'how many documents are read at a time', wholeNumber(1, 10_000), 1000)
  .action(async (pattern: string, flags: MigrateFlags) =>
    (await import('./migrate.ts')).migrateCommand(pattern, flags),
  );

const users = program.command('user').description('manage users and API keys');
const ROLE = [
  '--role <role>',
  "admin, monitor, or read:, write: or admin: and a pattern, as in 'read:logs-*'; may be repeated",
  collect,
] as const;
const PASSWORD = ['--password-stdin', 'read the password from standard input, in place of making one up'] as const;

defineUserCommand('add', '<name>', 'add a user; from the first on, everybody must log in')
  .requiredOption(...ROLE)
  .option(...PASSWORD);
defineUserCommand('password', '<name>', 'give a user a new password').option(...PASSWORD);
defineUserCommand('roles', '<name>', "replace a user's roles").requiredOption(...ROLE);
defineUserCommand('remove', '<name>', 'remove a user and their keys');
defineUserCommand('list', '', 'list the users and their keys');
defineUserCommand('key', '<user>', "add an API key, with all of the user's roles or some")
  .option('--name <name>', 'what the key is for')
  .option('--expires <duration>', 'how long it is good, such as 90d')
  .option(...ROLE);
defineUserCommand('revoke', '<key-id>', 'remove an API key');

function defineUserCommand(name: UserCommandName, argument: string, description: string): Command {
  const command: Command = users
    .command(`${name} ${argument}`.trim())
    .description(description)
    .option('--url <url>', 'a running server, with user:password@ once it has users')
    .option('--data <folder>', `the data folder of a stopped server (default: ${REGISTRY['path.data'].default})`)
    .option('--cluster <urls>', 'the cluster whose gateways the users are for')
    .option('--config <file>', 'YAML file of settings')
    .option('--ca <file>', "a PEM file of the authorities that the server's certificate is checked against")
    .action(async () => (await import('./user.ts')).userCommand(name, command.args[0], command.opts()));
  return command;
}

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof StartupError ? `ballast: ${printable(error.message)}` : error);
  process.exitCode = 1;
}
