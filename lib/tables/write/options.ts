// The options that say where a result goes, and in what form.

import type { Writable } from 'node:stream';
import type { WritableStream } from 'node:stream/web';
import { parseTemplate } from '../../dataset/naming/template.ts';
import { MODES } from '../../dataset/placement.ts';
import { alternatives } from '../../errors.ts';
import { COMPRESSION_NAMES } from '../../formats/compression/index.ts';
import { OUTPUT_FORMATS, type OutputFormat, TEXT_FORMATS } from '../../formats/index.ts';
import { HASH_NAMES } from '../../keys/hash.ts';
import { MAX_PARTS } from '../../runtime/checks.ts';
import {
  choiceOption,
  countOption,
  libraryOption,
  listOption,
  type OptionValues,
  optionGroup,
  sizeOption,
  switchOption,
  textOption,
} from '../../runtime/options.ts';
import { parseDeclarations } from './declared-types.ts';
import { PRINTED_FORMATS } from './printers.ts';

function formatsHelp(formats: readonly string[]): string {
  return `${alternatives(formats)} (default: the input's)`;
}

/** These apply to any rows that are written, also to a program's input. */
export const FORMAT_OPTIONS = optionGroup('Output', {
  to: choiceOption('--to <format>', TEXT_FORMATS, formatsHelp(TEXT_FORMATS)),
  /** Snappy is for Parquet only. */
  compress: choiceOption('--compress <name>', COMPRESSION_NAMES, 'gzip, zstd, snappy (Parquet only) or none'),
  /** Short for `compress: 'gzip'`. */
  gzip: switchOption('--gzip', 'short for --compress gzip'),
  escapeFormulas: switchOption('--escape-formulas', "put ' before cells that a spreadsheet would run"),
  /** Sync the data to disk even if it replaces none. */
  sync: switchOption('--sync', 'sync to disk even where nothing is replaced'),
});

const ALL_FORMATS = [...OUTPUT_FORMATS, ...PRINTED_FORMATS];

/** These are for printing and for one file. */
export const PRINT_OPTIONS = optionGroup('Output', {
  /** `json` is an array with an item on each line. */
  to: choiceOption('--to <format>', ALL_FORMATS, formatsHelp(ALL_FORMATS)),
  crlf: switchOption('--crlf', 'end rows with CRLF'),
  bom: switchOption('--bom', 'start with a byte-order mark, as Excel wants'),
});

/** A stream of Node's or of the web's. */
export type OutputStream = Writable | Pick<WritableStream<Uint8Array>, 'getWriter' | 'abort' | 'locked'>;

export const OUTPUT_OPTIONS = optionGroup('Output', {
  /** A dataset, a file with a data extension, `-` for standard output, or a stream, which is ended at the end. */
  out: {
    ...textOption<string | OutputStream>(
      '-o, --out <path>',
      'a file such as top.csv or a.ndjson.gz, or a directory (default: standard output)',
    ),
    isLocal: true,
  },
  partitions: countOption('-n, --partitions <n>', 'how many parts the directory gets (default: 1)', 1, MAX_PARTS),
  ...FORMAT_OPTIONS,
  ...PRINT_OPTIONS,
  /** For Parquet: `COL:TYPE`, with `text`, `int`, `decimal(p,s)`, `double`, `bool`, `date` or `timestamp`. */
  type: listOption('--type <col:type>', 'a Parquet type, as in zip:text (default: from every row)', parseDeclarations),
  hash: choiceOption('--hash <name>', HASH_NAMES, "murmur3 (default) or java: Spark's hash for parts"),
  mode: choiceOption('--mode <mode>', MODES, 'error (default), overwrite, append or replace-partitions'),
  /** Under `append` and `replace-partitions`. Old files stay as they are, and new columns come last. */
  mergeColumns: switchOption('--merge-columns', 'let columns come and go when adding to a dataset'),
  /** Names the files in place of value directories or `part-00000`. `{COLUMN}` is a key, and `{part}` the partition's number. */
  name: textOption<string>('--name <template>', "name the files, as in '{country}.csv' or 'x-{part}.csv'", parseTemplate),
  /** `false`, like `noManifest: true`, leaves a new directory with only the parts and `_SUCCESS`. */
  manifest: switchOption('--no-manifest', 'write only the parts and _SUCCESS, in a new directory'),
  noManifest: libraryOption<boolean>(),
  maxRows: countOption('--max-rows <n>', 'the most rows in one file'),
  /** For one file, before compression. */
  maxSize: sizeOption('--max-size <size>', 'the most bytes in one file, before compression'),
  dropKeys: switchOption('--drop-keys', 'leave the key columns out of the rows in value directories'),
  /** An input with no rows may replace existing rows. */
  allowEmpty: switchOption('--allow-empty', 'let an input with no rows replace existing rows'),
});

export interface OutputOptions extends OptionValues<typeof OUTPUT_OPTIONS> {}

/** The options of a job that writes a dataset, in which nothing that is only for printing may be set. */
export interface DatasetOptions extends OutputOptions {
  to?: OutputFormat;
}

/** The same options for a command that always writes a directory, whose own options `-o` and `-n` then are. */
export function outputOptionsWith(help: { out: string; partitions: string }): typeof OUTPUT_OPTIONS {
  const { out, partitions } = OUTPUT_OPTIONS;
  return {
    ...OUTPUT_OPTIONS,
    to: { ...OUTPUT_OPTIONS.to, help: formatsHelp(OUTPUT_FORMATS) },
    out: { ...out, help: help.out, group: undefined },
    partitions: { ...partitions, help: help.partitions, group: undefined },
  };
}
