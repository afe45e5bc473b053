// What the name given to `-o` must not promise, because it would then hold something else.

import { join } from 'node:path';
import { MANIFEST } from '../../dataset/names.ts';
import { usage } from '../../errors.ts';
import {
  askedCompression,
  type CompressionOptions,
  chosenCompression,
  compressionOfName,
  withoutCompression,
} from '../../formats/compression/index.ts';
import { statOf } from '../../system/files.ts';

const URL_SCHEME = /^([a-z][a-z\d+.-]+):\/\//i;

/** Extensions of what rpart does not write, each with what to do instead. */
const UNWRITABLE: [RegExp, string][] = [
  [/\.(xlsx|xlsm|xlsb|xls|ods)$/i, 'name a .csv file, which a spreadsheet opens'],
  [/\.(zip|bz2|xz|lz4|lzma|7z|rar|tar|tgz|snappy|zstd|gzip)$/i, 'name a file such as out.csv.gz or out.csv.zst'],
  [/\.(orc|avro|arrow|feather|sqlite|sqlite3|duckdb)$/i, 'name a .csv, .ndjson or .parquet file, or a directory'],
];

/** Refuses a URL, and the name of a format that rpart does not write. A dataset that already has such a name may keep it. */
export function checkWritable(out: string): void {
  const scheme = URL_SCHEME.exec(out)?.[1];
  const problem = scheme ? `${scheme}:// addresses; write to a local path, and copy that` : extensionProblem(out);
  if (problem && !statOf(join(out, MANIFEST))) throw usage(`cannot write ${out}: rpart does not write ${problem}`);
}

/** The same for the template that names a dataset's files. */
export function checkExtension(template: string): void {
  const problem = extensionProblem(template);
  if (problem) throw usage(`cannot write ${template}: rpart does not write ${problem}`);
}

function extensionProblem(out: string): string | undefined {
  const name = compressionOfName(out)?.compress ? withoutCompression(out) : out;
  for (const [pattern, advice] of UNWRITABLE) {
    const [extension] = pattern.exec(name) ?? [];
    if (extension) return `${extension} files; ${advice}`;
  }
  return undefined;
}

/** Refuses a compression that a file's name contradicts. */
export function checkCompressionName(file: string, options: CompressionOptions): void {
  const asked = askedCompression(options);
  const named = compressionOfName(file);
  const compression = chosenCompression(options);
  // `gzip: false` has always given way to a name.
  if (compression === named || (!compression && options.compress === undefined)) return;
  const flag = options.gzip ? '--gzip' : `--compress ${asked}`;
  throw usage(`with ${flag}, name the file ${withoutCompression(file)}${compression?.extension ?? ''}`);
}

/** Refuses a name that promises a compressed Parquet file. */
export function checkTypedName(name: string): void {
  if (compressionOfName(name))
    throw usage(`Parquet compresses its own pages: name the file ${withoutCompression(name)}, and use --compress`);
}

/** Refuses the options that only Parquet has. */
export function checkTextOptions(options: CompressionOptions & { type?: unknown }): void {
  chosenCompression(options);
  if (options.type !== undefined) throw usage('--type gives the types of Parquet columns, so it needs --to parquet');
}
