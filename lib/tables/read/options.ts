// The options that say what to read, and how.

import type { ByteStream } from '../../formats/chunks.ts';
import { DIALECT_OPTIONS } from '../../formats/settings.ts';
import { countOption, libraryOption, type OptionValues, optionGroup, switchOption, textOption } from '../../runtime/options.ts';
import { RESOURCE_OPTIONS, type ResourceOptions } from '../../runtime/runtime.ts';
import { ROW_OPTIONS } from './row-options.ts';

/**
 * The path or file URL of a file, a dataset or a directory of data files, a pattern for several, `-` for standard input,
 * a Buffer, or a stream of bytes, which is destroyed at the end.
 */
export type Input = string | URL | Uint8Array | ByteStream;

export const READ_OPTIONS = {
  ...ROW_OPTIONS,
  ...DIALECT_OPTIONS,
  ...optionGroup('Input', {
    /** Keys keep their outer spaces and their Unicode composition. */
    exactKeys: switchOption('--exact-keys', 'keys keep outer spaces and Unicode composition'),
    /** A file for bad records, which then no longer stop the job. */
    rejects: textOption('--rejects <file>', 'put bad records there as JSON lines, and go on'),
    maxRejects: countOption('--max-rejects <n>', 'fail at the next bad record after this many', 0),
    /** Makes every notice an error. */
    strict: switchOption('--strict', 'make every notice an error'),
  }),
};

export interface ReadOptions extends OptionValues<typeof READ_OPTIONS> {}

/** The options of everything that reads rows. */
export const JOB_OPTIONS = { input: libraryOption<Input | readonly Input[]>(), ...READ_OPTIONS, ...RESOURCE_OPTIONS };

export interface JobOptions extends ReadOptions, ResourceOptions {}

export interface InputOptions {
  /** Several inputs are read in turn, and aligned by column name. */
  input: Input | readonly Input[];
}
