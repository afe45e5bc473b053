// The benchmark's command line.
import os from 'node:os';
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { ROOT } from './contenders/programs.ts';
import type { Method } from './contest.ts';

export interface Options extends Method {
  groups: string[];
  /** The arguments that name no group. */
  words: string[];
  job?: string[];
  skip?: string[];
  rows: number;
  scale: number;
  dir: string;
  results: string;
  /** `all`, `target`, `none` or parts of names, in lower case. */
  peers: string[];
  python: string;
  prepare?: boolean;
  publish?: boolean;
  page: string;
}

function positive(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('It takes a number above 0.');
  return Number(text);
}

const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];
const list = (text: string): string[] => text.toLowerCase().split(',');

export function count(text: string): number {
  const value = Number(text.replaceAll(/[,_]/g, ''));
  if (!Number.isInteger(value) || value < 1) throw new InvalidArgumentError('It takes a whole number above 0.');
  return value;
}

export const directoryOption = new Option('--dir <path>', 'where inputs are kept and outputs are written')
  .argParser((path) => resolve(path))
  .default(join(os.tmpdir(), 'rpart_bench'));

export function parseOptions(groups: string[]): Options {
  const python = new Option('--python <path>', 'a Python with duckdb, polars, chdb, tpchgen-cli and pyspark');
  const program = new Command('npm run bench --')
    .argument('[words...]', `groups to run (${groups.join(', ')}), and words that a contest's title must have`)
    .option('--job <text>', 'run only contests with this in their title; may repeat', repeated)
    .option('--skip <text>', 'leave out contests with this in their title; may repeat', repeated)
    .option('--peers <list>', 'all, none, target (those that a goal names), or names such as polars,pip', list, ['all'])
    .option('--rows <n>', 'rows in the events table; the other tables of events scale with it', count, 5_000_000)
    .option('--scale <n>', "TPC-H's scale factor; the group large has ten times this", positive, 1)
    .option('--runs <n>', 'runs of each command, of which the median counts', count, 3)
    .option('--peer-runs <n>', 'at most this many runs of a peer', count)
    .option('--slow <seconds>', 'a command that takes longer is run only once', positive, 10)
    .addOption(new Option('--check <whose>', 'the outputs to check').choices(['all', 'rpart']).default('all'))
    .addOption(directoryOption)
    .option('--results <path>', 'where results are saved as JSON (default: results in --dir)')
    .addOption(python.env('PYTHON').default('python3'))
    .option('--prepare', 'time nothing; write the inputs and the right answers, which are kept in --dir')
    .addOption(new Option('--publish', 'time nothing; write the saved results to --page').conflicts('prepare'))
    .option('--page <path>', 'the page with the tables', join(ROOT, 'docs/performance.md'))
    .parse();
  const options = program.opts<Omit<Options, 'groups' | 'words' | 'results'> & { results?: string }>();
  return {
    ...options,
    groups: program.args.filter((word) => groups.includes(word)),
    words: program.args.filter((word) => !groups.includes(word)),
    results: resolve(options.results ?? join(options.dir, 'results')),
    // Commands run in a folder of their own.
    python: options.python.includes('/') ? resolve(options.python) : options.python,
  };
}
