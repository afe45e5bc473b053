// The table of formats.

import { withoutCompression } from './compression/index.ts';
import { csv, lines, tsv } from './csv/format.ts';
import type { Format, FormatName } from './format.ts';
import { json, ndjson } from './json/format.ts';

export const FORMATS = { csv, tsv, ndjson, json, lines } satisfies Record<FormatName, Format>;

export const INPUT_FORMATS = Object.keys(FORMATS) as FormatName[];

export type OutputFormat = 'csv' | 'tsv' | 'ndjson';

export const OUTPUT_FORMATS = INPUT_FORMATS.filter((name) => FORMATS[name].isTarget) as OutputFormat[];

/** The formats that a dataset's files can have. */
export const STORED_FORMATS = INPUT_FORMATS.filter((name) => FORMATS[name].writtenAs === name);

export function formatOf({ format }: { format: FormatName }): Format {
  return FORMATS[format];
}

/** The format that a file's name suggests, also before the extension of a compression. */
export function formatOfName(name: string): FormatName | undefined {
  const extension = /\.(\w+)$/.exec(withoutCompression(name))?.[1]?.toLowerCase() ?? '';
  return INPUT_FORMATS.find((format) => FORMATS[format].extensions.includes(extension));
}
