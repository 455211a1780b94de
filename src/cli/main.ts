#!/usr/bin/env node
import { Command, InvalidArgumentError } from 'commander';
import { StartupError } from '../common/errors.ts';
import { BALLAST_VERSION } from '../common/version.ts';
import { REGISTRY } from '../settings/registry.ts';
import type { MigrateFlags } from './migrate.ts';
import { printable } from './printable.ts';
import { serveCommand } from './serve.ts';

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
  .option('--memory <size>', `memory budget, such as 2gb (default: ${REGISTRY['node.memory'].default})`)
  .option('--cluster <urls>', 'use these OpenSearch nodes, with commas between, in place of the built-in engine')
  .option('--config <file>', 'YAML file of settings')
  .option('-E <setting=value>', 'any setting; may be repeated', (next, all: string[] = []) => [...all, next])
  .addHelpText('after', VARIABLES_HELP)
  .action(serveCommand);

program
  .command('migrate')
  .description('copy indices, data streams, templates and aliases from one server to another')
  .argument('[pattern]', "the indices and data streams to copy, such as 'logs-*,-logs-old'", '*')
  .requiredOption('--from <url>', 'the server to read from, with user:password@ if it needs them')
  .requiredOption('--to <url>', 'the server to write to')
  .option('--ca <file>', "a PEM file of the authorities that both servers' certificates are checked against")
  .option('--state <file>', 'where progress is kept until the copy is complete', 'ballast-migrate.state')
  .option('--batch <documents>', 'how many documents are read at a time', parseBatch, 1000)
  .action(async (pattern: string, flags: MigrateFlags) =>
    (await import('./migrate.ts')).migrateCommand(pattern, flags),
  );

function parseBatch(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= 10_000) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 1 to 10000.');
}

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof StartupError ? `ballast: ${printable(error.message)}` : error);
  process.exitCode = 1;
}
