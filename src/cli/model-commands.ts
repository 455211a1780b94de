import type { Command } from 'commander';
import { POOLINGS } from '../models/files/spec.ts';
import { wholeNumber } from './flag-values.ts';
import type { AddFlags, ModelFlags } from './model.ts';
import { choice, CONFIG_FLAG, MODELS_FLAG } from './shared-flags.ts';

export function defineModelCommands(program: Command): void {
  const models = program.command('model').description('manage the models that embed texts and images');
  const define = (usage: string, description: string): Command =>
    models
      .command(usage)
      .description(description)
      .option(...MODELS_FLAG)
      .option(...CONFIG_FLAG);
  define('add <source>', 'install an ONNX model from the hub (owner/name), a folder, an archive or an .onnx file')
    .option('--id <name>', "what requests call it (default: the source's name)")
    .option('--quantized', 'take its 8-bit network: about twice as fast, and a little less exact')
    .addOption(choice('--pooling <mode>', 'where its files do not say', POOLINGS))
    .option('--max-tokens <count>', 'how much of a text it reads', wholeNumber(8, 32_768))
    .option('--query-prefix <text>', 'what goes before a query')
    .option('--passage-prefix <text>', "what goes before a document's text")
    .addHelpText('after', '\nHF_ENDPOINT names another hub, and HF_TOKEN logs in to it.')
    .action(async (source: string, flags: AddFlags) => (await import('./model.ts')).addCommand(source, flags));
  define('list', 'list the installed models')
    .option('--json', 'print JSON')
    .action(async (flags: ModelFlags) => (await import('./model.ts')).listCommand(flags));
  define('remove <id>', 'remove a model').action(async (id: string, flags: ModelFlags) =>
    (await import('./model.ts')).removeCommand(id, flags),
  );
}
