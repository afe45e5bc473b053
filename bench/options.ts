// The benchmark's command line.
import os from 'node:os';
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';

export interface Options {
  words: string[];
  rows: number;
  runs: number;
  dir: string;
  peers: 'all' | 'target' | 'none';
  python: string;
  publish?: boolean;
}

export function count(text: string): number {
  const value = Number(text.replaceAll(/[,_]/g, ''));
  if (!Number.isInteger(value) || value < 1) throw new InvalidArgumentError('It takes a whole number above 0.');
  return value;
}

export const directoryOption = new Option('--dir <path>', 'where inputs are kept and outputs are written')
  .argParser((path) => resolve(path))
  .default(join(os.tmpdir(), 'rpart_bench'));

export function parseOptions(groups: string[]): Options {
  const program = new Command('npm run bench --')
    .argument('[words...]', `groups to run (${groups.join(', ')}), and words that a contest's title must have`)
    .option('--rows <n>', 'rows in the main table; the other tables scale with it', count, 5_000_000)
    .option('--runs <n>', 'runs of each command, of which the median counts', count, 3)
    .addOption(directoryOption)
    .addOption(new Option('--peers <which>', 'the peers to run').choices(['all', 'target', 'none']).default('all'))
    .addOption(new Option('--python <path>', 'a Python with duckdb, polars and pyspark').env('PYTHON').default('python3'))
    .option('--publish', 'write the groups that were run to docs/performance.md, and draw the chart')
    .parse();
  const options = { ...program.opts<Omit<Options, 'words'>>(), words: program.args };
  if (options.publish && (options.peers !== 'all' || options.words.some((word) => !groups.includes(word)))) {
    program.error('error: --publish needs whole groups and all peers');
  }
  // Commands run in a folder of their own.
  return { ...options, python: options.python.includes('/') ? resolve(options.python) : options.python };
}
