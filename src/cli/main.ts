#!/usr/bin/env node
import { Command } from 'commander';
import { StartupError } from '../common/errors.ts';
import { BALLAST_VERSION } from '../common/version.ts';
import { REGISTRY } from '../settings/registry.ts';
import { defineDataCommands } from './data-commands.ts';
import { collect, wholeNumber } from './flag-values.ts';
import type { MigrateFlags } from './migrate.ts';
import { defineModelCommands } from './model-commands.ts';
import { printable } from './printable.ts';
import { serveCommand } from './serve.ts';
import type { ServeFlags } from './serve-settings.ts';
import { CONFIG_FLAG, MODELS_FLAG } from './shared-flags.ts';
import { defineUserCommands } from './user-commands.ts';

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
  .option(...CONFIG_FLAG)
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

defineUserCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof StartupError ? `ballast: ${printable(error.message)}` : error);
  process.exitCode = 1;
}
