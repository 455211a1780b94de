import { Command, InvalidArgumentError, Option } from 'commander';

export interface Options {
  readonly only: string[];
  readonly engine: 'both' | 'ballast';
  readonly scale: number;
  readonly times: number;
  readonly ballastUrl?: string;
}

export function readOptions(workloads: string[]): Options {
  const parseWorkloads = (text: string): string[] => {
    const names = text.split(',');
    if (names.every((name) => workloads.includes(name))) return names;
    throw new InvalidArgumentError(`Choose among ${workloads.join(', ')}.`);
  };
  return new Command('npm run bench --')
    .description('Measures Ballast beside OpenSearch. OPENSEARCH_URL names a running peer.')
    .option('--only <workloads>', 'the workloads to run, with commas between', parseWorkloads, workloads)
    .addOption(new Option('--engine <which>', '"ballast" skips the peer').choices(['both', 'ballast']).default('both'))
    .option('--scale <share>', 'the share of the data and of the queries to use', parseScale, 1)
    .option('--times <count>', 'load the flights this many times over', Number, 1)
    .option('--ballast-url <url>', 'use a running Ballast; its bench-* indices are replaced, and stay afterwards')
    .parse()
    .opts<Options>();
}

function parseScale(text: string): number {
  const scale = Number(text);
  if (scale >= 0.001 && scale <= 1) return scale;
  throw new InvalidArgumentError('It must be from 0.001 to 1.');
}
