#!/usr/bin/env node
import { Command } from 'commander';
import { StartupError } from '../common/errors.ts';
import { BALLAST_VERSION } from '../common/version.ts';
import { REGISTRY } from '../settings/registry.ts';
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
  .option('--cluster <url>', 'use this OpenSearch cluster in place of the built-in engine')
  .option('--config <file>', 'YAML file of settings')
  .option('-E <setting=value>', 'any setting; may be repeated', (next, all: string[] = []) => [...all, next])
  .addHelpText('after', VARIABLES_HELP)
  .action(serveCommand);

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof StartupError ? `ballast: ${error.message.replace(/[\r\n]+/g, ' ')}` : error);
  process.exitCode = 1;
}
