import { Command } from 'commander';
import { printable } from '../lib/errors.ts';
import { explain, fail } from './exit.ts';
import { withGuess } from './guesses.ts';
import { HELP } from './help.ts';
import { relaunchIfNeeded } from './relaunch.ts';
import { print, say } from './report.ts';

/** The build puts in the package's version. */
declare const RPART_VERSION: string;

const COMMANDS = {
  partition: async () => (await import('./commands/partition.ts')).definePartition,
  sort: async () => (await import('./commands/sort.ts')).defineSort,
  aggregate: async () => (await import('./commands/aggregate.ts')).defineAggregate,
  distinct: async () => (await import('./commands/distinct.ts')).defineDistinct,
  join: async () => (await import('./commands/join.ts')).defineJoin,
  subtract: async () => (await import('./commands/subtract.ts')).defineSubtract,
  coalesce: async () => (await import('./commands/coalesce.ts')).defineCoalesce,
  drop: async () => (await import('./commands/drop.ts')).defineDrop,
  cat: async () => (await import('./commands/cat.ts')).defineCat,
  head: async () => (await import('./commands/head.ts')).defineHead,
  lookup: async () => (await import('./commands/lookup.ts')).defineLookup,
  each: async () => (await import('./commands/each.ts')).defineEach,
  inspect: async () => (await import('./commands/inspect.ts')).defineInspect,
  verify: async () => (await import('./commands/verify.ts')).defineVerify,
};

/** commander's message on one line, with rpart's form of what was guessed at. */
function usageMessage(text: string, program: Command): string {
  const message = text
    .replace(/^error: /, '')
    .trim()
    .replaceAll('\n', ' ');
  return withGuess(message, program.commands.find((command) => command.name() === process.argv[2]) ?? program);
}

async function main(): Promise<void> {
  const program: Command = new Command('rpart')
    .description('Partitions, sorts, combines and joins CSV, NDJSON and Parquet of any size, in a fixed amount of memory.')
    .version(RPART_VERSION)
    .enablePositionalOptions()
    .exitOverride()
    .configureHelp(HELP)
    .helpOption('-h, --help', 'show this help')
    .configureOutput({
      writeOut: print,
      writeErr: say,
      outputError: (text, write) => write(`rpart: ${printable(usageMessage(text, program))}\n`),
    })
    .addHelpText(
      'after',
      '\nExample:\n  cat data.csv | rpart partition --by country\n\n"rpart COMMAND --help" has the options and examples of each.',
    );
  // Loading every command takes longer than a small job.
  const named = Object.entries(COMMANDS).filter(([name]) => name === process.argv[2]);
  for (const [name, load] of named.length > 0 ? named : Object.entries(COMMANDS)) (await load())(program.command(name));
  if (named.length === 0) (await import('./commands/completions.ts')).defineCompletions(program);
  await program.parseAsync();
}

process.on('uncaughtException', (error) => process.exit(explain(error)));
if (!relaunchIfNeeded()) main().catch(fail);
