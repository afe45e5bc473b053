// The table of formats.

import { withoutCompression } from './compression/index.ts';
import { csv, lines, tsv } from './csv/format.ts';
import type { Format, FormatName } from './format.ts';
import { json, ndjson } from './json/format.ts';
import { parquet } from './parquet/format.ts';

export const FORMATS = { csv, tsv, ndjson, json, lines, parquet } satisfies Record<FormatName, Format>;

const FORMAT_MAGIC_BYTES = 8;

export const INPUT_FORMATS = Object.keys(FORMATS) as FormatName[];

export type TextFormat = 'csv' | 'tsv' | 'ndjson';
export type OutputFormat = TextFormat | 'parquet';

export const OUTPUT_FORMATS = INPUT_FORMATS.filter((name) => FORMATS[name].isTarget) as OutputFormat[];

/** The formats that can be written a row at a time, to a program or a stream of text. */
export const TEXT_FORMATS = OUTPUT_FORMATS.filter((name) => !FORMATS[name].magic) as TextFormat[];

/** The formats that a dataset's files can have. */
export const STORED_FORMATS = INPUT_FORMATS.filter((name) => FORMATS[name].writtenAs === name);

export function formatOf({ format }: { format: FormatName }): Format {
  return FORMATS[format];
}

/** Whether a format's files are binary, and its columns have types. */
export function isTypedFormat(name: FormatName | undefined): boolean {
  return name !== undefined && FORMATS[name].magic !== undefined;
}

/** The typed format whose files start like this, if any. */
export function formatOfContent(start: Buffer): FormatName | undefined {
  const text = start.toString('latin1', 0, FORMAT_MAGIC_BYTES);
  return INPUT_FORMATS.find((name) => FORMATS[name].magic?.test(text));
}

/** The format that a file's name suggests, also before the extension of a compression. */
export function formatOfName(name: string): FormatName | undefined {
  const extension = /\.(\w+)$/.exec(withoutCompression(name))?.[1]?.toLowerCase() ?? '';
  return INPUT_FORMATS.find((format) => FORMATS[format].extensions.includes(extension));
}
