import { Option, type Command } from 'commander';
import { REGISTRY } from '../settings/registry.ts';
import { collect, collectNames, duration, wholeNumber } from './flag-values.ts';
import type { ImportFlags } from './import.ts';
import type { SearchFlags } from './search.ts';
import { CA_FLAG, choice, CONFIG_FLAG, MODELS_FLAG } from './shared-flags.ts';
import type { SyncFlags } from './sync.ts';

const EMBED_FLAG = ['--embed <fields>', 'the fields to search by meaning, with commas between', collectNames] as const;
const MODEL_FLAG = ['--model <id>', 'the model or inference endpoint (default: the first installed)'] as const;
const REFUSED_FLAG = [
  '--refused <file>',
  'where refused documents go, with their reasons (default: INDEX.refused.ndjson)',
] as const;
const TARGET_HELP = `
Without --url or BALLAST_URL it uses the server that is running here, or else the data folder itself.`;

/** The commands that get data in and search it. */
export function defineDataCommands(program: Command): void {
  onTarget(program.command('import'))
    .description('load CSV, TSV, JSON, NDJSON, Parquet, any of them in gzip, or a folder of images')
    .argument('<source>', 'a file, a folder, or - for the standard input')
    .requiredOption('--index <name>', 'the index, which is created if there is none')
    .option('--id <field>', "the field that has each document's id")
    .option(...EMBED_FLAG)
    .option(...MODEL_FLAG)
    .option('--type <field=type>', 'the type of a field, in place of the inferred one; may be repeated', collect)
    .option(...REFUSED_FLAG)
    .option('--encoding <name>', 'such as windows-1250')
    .option('--delimiter <character>', 'what stands between the cells of a table')
    .addOption(choice('--decimal <mark>', 'where "1,234" could be either', ['point', 'comma']))
    .addOption(choice('--dates <order>', 'where "03/04/2024" could be either', ['dmy', 'mdy']))
    .option('--skip <lines>', 'how many lines stand above the header', wholeNumber(0, 10_000))
    .option('--columns <names>', 'for a table without a header', collectNames)
    .action(async (source: string, flags: ImportFlags) => (await import('./import.ts')).importCommand(source, flags));

  onTarget(program.command('search'))
    .description('search an index by words and meaning, or by an image')
    .argument('<index>')
    .argument('[words...]')
    .option('--image <file>', 'find the images that are most like this one')
    .addOption(
      choice('--mode <mode>', '(default: hybrid where the index has embeddings)', ['hybrid', 'keyword', 'semantic']),
    )
    .addOption(choice('--metric <metric>', 'how images are compared (default: cosine)', ['cosine', 'l1', 'l2', 'dot']))
    .option('--model <id>', "the image model (default: the index's)")
    .option('--size <hits>', 'how many hits to show', wholeNumber(1, 10_000), 10)
    .option('--fields <names>', 'the fields to show, with commas between', collectNames)
    .option('--json', "print the server's reply")
    .action(async (index: string, words: string[], flags: SearchFlags) =>
      (await import('./search.ts')).searchCommand(index, words, flags),
    );

  onTarget(program.command('sync').description('keep an index up to date with a database').command('mongodb'))
    .description('copy a collection, and then follow its changes')
    .argument('<uri>', 'such as mongodb://localhost/shop')
    .option('--db <name>', "the database (default: the URI's)")
    .option('--collection <name>', "(default: the database's only one)")
    .option('--index <name>', "(default: the collection's name)")
    .option(...EMBED_FLAG)
    .option(...MODEL_FLAG)
    .option('--poll', 'poll even if the server has change streams')
    .addOption(new Option('--interval <duration>', 'the pause between polls').argParser(duration).default(5000, '5s'))
    .option('--once', 'stop when the index is up to date')
    .option(...REFUSED_FLAG)
    .action(async (uri: string, flags: SyncFlags) => (await import('./sync.ts')).syncCommand(uri, flags));
}

function onTarget(command: Command): Command {
  return command
    .option('--url <url>', 'the server, with user:password@ if it has users')
    .option(...CA_FLAG)
    .option('--data <folder>', `the data folder (default: ${REGISTRY['path.data'].default})`)
    .option(...MODELS_FLAG)
    .option(...CONFIG_FLAG)
    .addHelpText('after', TARGET_HELP);
}
