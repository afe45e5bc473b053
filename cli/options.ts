// The options that several commands share. Their values are checked where the library checks them.
import { type Command, InvalidArgumentError } from 'commander';

export function count(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It takes a whole number.');
  return Number(text);
}

/** For a flag that may repeat. */
export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function inputOptions(command: Command): Command {
  return command
    .optionsGroup('Input:')
    .option('--format <name>', 'csv, tsv, ndjson, json or lines (default: detected)')
    .option('--delimiter <text>', 'what separates cells (default: detected)')
    .option('--encoding <name>', 'such as utf-16le or shift_jis (default: detected)')
    .option('--no-header', 'the first row is data; columns are named 1, 2, ...')
    .option('--skip <lines>', 'pass over lines at the top; 0 keeps title rows', count)
    .option('--comment <prefix>', 'lines that start with this are not rows')
    .option('--no-quote', 'quotes are plain text')
    .option('--escape <char>', 'what stands before a quote inside quotes')
    .option('--ragged', 'keep short and long rows as they are')
    .option('--decimal <char>', 'the decimal mark, "." or "," (default: per column)')
    .option('--null <text>', 'a word that means "no value"; may repeat', collect)
    .option('--exact-keys', 'keys keep outer spaces and Unicode composition')
    .option('--keep-blank', 'blank lines are rows')
    .option('--rejects <file>', 'put bad records there as JSON lines, and go on')
    .option('--max-rejects <n>', 'fail at the next bad record after this many', count)
    .option('--strict', 'make every notice an error')
    .option('--max-record <size>', 'refuse a larger record (default: 16MB)');
}

const PRINTING = {
  out: 'a file such as top.csv or a.ndjson.gz, or a directory (default: standard output)',
  partitions: 'how many parts the directory gets (default: 1)',
};

export function formatOptions(command: Command): Command {
  return command
    .option('--to <format>', "csv, tsv or ndjson (default: the input's)")
    .option('--gzip', 'compress the output')
    .option('--escape-formulas', "put ' before cells that a spreadsheet would run")
    .option('--sync', 'sync to disk even where nothing is replaced');
}

export function outputOptions(command: Command, { out, partitions } = PRINTING): Command {
  command.optionsGroup('Output:').option('-o, --out <path>', out).option('-n, --partitions <n>', partitions, count);
  return formatOptions(command)
    .option('--hash <name>', "murmur3 (default) or java: Spark's hash for parts")
    .option('--mode <mode>', 'error (default), overwrite, append or replace-partitions')
    .option('--max-rows <n>', 'the most rows in one file', count)
    .option('--max-size <size>', 'the most bytes in one file, before compression')
    .option('--drop-keys', 'leave the key columns out of the rows in value directories')
    .option('--allow-empty', 'let an input with no rows replace existing rows');
}

export function resourceOptions(command: Command): Command {
  return command
    .optionsGroup('Resources:')
    .option('--memory <size>', 'for the whole process; at least 128MB (default: 256MB)')
    .option('--threads <n>', 'at most this many (default: one per core)', count)
    .option('--tmp <dir>', "where to spill (default: the system's)")
    .option('--quiet', 'print only errors on standard error')
    .option('--stats <file>', 'write counts, time and peak memory as JSON');
}

export function sparkOptions(command: Command): Command {
  return command
    .optionsGroup('On a Spark cluster:')
    .option('--engine <name>', 'local (default) or spark')
    .option('--master <url>', "Spark's master")
    .option('--conf <key=value>', 'a setting for Spark; may repeat', collect);
}

/** All of them, for the commands that shuffle and print. */
export function shuffleOptions(command: Command, output = PRINTING): Command {
  return sparkOptions(resourceOptions(inputOptions(outputOptions(command, output))));
}

export function describe(command: Command, summary: string, details: string, examples: string[]): Command {
  const shown = examples.map((example) => `  ${example}`).join('\n');
  return command.summary(summary).description(`${details}\n\nExample${examples.length > 1 ? 's' : ''}:\n${shown}`);
}

export const INPUTS = ['[inputs...]', 'files, datasets or directories (default: standard input)'] as const;

export function orStandardInput(inputs: string[]): string[] {
  return inputs.length > 0 ? inputs : ['-'];
}
