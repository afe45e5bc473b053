import { Command } from 'commander';
import { printable } from '../lib/errors.ts';
import { defineAggregate } from './commands/aggregate.ts';
import { defineCat } from './commands/cat.ts';
import { defineCoalesce } from './commands/coalesce.ts';
import { defineCompletions } from './commands/completions.ts';
import { defineDistinct } from './commands/distinct.ts';
import { defineDrop } from './commands/drop.ts';
import { defineEach } from './commands/each.ts';
import { defineHead } from './commands/head.ts';
import { defineInspect } from './commands/inspect.ts';
import { defineJoin } from './commands/join.ts';
import { defineLookup } from './commands/lookup.ts';
import { definePartition } from './commands/partition.ts';
import { defineSort } from './commands/sort.ts';
import { defineSubtract } from './commands/subtract.ts';
import { defineVerify } from './commands/verify.ts';
import { explain, fail } from './exit.ts';
import { withGuess } from './guesses.ts';
import { HELP } from './help.ts';
import { relaunchIfNeeded } from './relaunch.ts';
import { print, say } from './report.ts';

/** The build puts in the package's version. */
declare const RPART_VERSION: string;

const COMMANDS = {
  partition: definePartition,
  sort: defineSort,
  aggregate: defineAggregate,
  distinct: defineDistinct,
  join: defineJoin,
  subtract: defineSubtract,
  coalesce: defineCoalesce,
  drop: defineDrop,
  cat: defineCat,
  head: defineHead,
  lookup: defineLookup,
  each: defineEach,
  inspect: defineInspect,
  verify: defineVerify,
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
  // Setting up every command's options takes longer than a small job.
  const named = Object.entries(COMMANDS).filter(([name]) => name === process.argv[2]);
  for (const [name, define] of named.length > 0 ? named : Object.entries(COMMANDS)) define(program.command(name));
  if (named.length === 0) defineCompletions(program);
  await program.parseAsync();
}

process.on('uncaughtException', (error) => process.exit(explain(error)));
if (!relaunchIfNeeded()) main().catch(fail);
