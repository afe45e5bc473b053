// The decoders that stand between an input's text and the scanner, as a decompressor does. Few jobs need one, so each loads
// when it is first read from.
import { type Chunks, Lookahead } from '../chunks.ts';
import { type Dialect, isSelfDescribing } from '../schema.ts';
import type { ReadSettings } from '../settings.ts';
import type { Text } from '../text/open.ts';

/** Where a decoder takes over an input's text, and the dialect that it reads. */
export interface DecoderStart {
  /** In bytes of text. */
  offset: number;
  line: number;
  dialect: Dialect;
}

/** Whether the settings ask for text in this dialect to be rewritten. */
export function needsDecoder(dialect: Dialect, { records, isWhitespace, rowEnd, relaxQuotes }: ReadSettings): boolean {
  return isSelfDescribing(dialect) ? records !== undefined : isWhitespace || rowEnd !== undefined || relaxQuotes;
}

/** The dialect of the rewritten text. A line break that ends no row can be kept only in quotes. */
export function decodedDialect(dialect: Dialect, { rowEnd }: ReadSettings): Dialect {
  return rowEnd === undefined || isSelfDescribing(dialect) ? dialect : { ...dialect, quote: true };
}

/** Replaces what is left of a text with what `decode` makes of it. */
function pipe(text: Text, decode: (source: Chunks) => Promise<Chunks>): void {
  const source = text.chunks;
  async function* decoded(): Chunks {
    yield* await decode(source);
  }
  text.chunks = new Lookahead(decoded(), source);
  text.decoding.transcoded = true;
}

/** The text must stand at the decoder's start. */
export function startDecoder(text: Text, name: string, { line, dialect }: DecoderStart, settings: ReadSettings): void {
  const { records = '', maxRecord } = settings;
  const origin = { name, line, decoding: text.decoding };
  pipe(text, async (source) => {
    if (isSelfDescribing(dialect)) return (await import('./records.ts')).arraysAt(source, records, origin, maxRecord);
    return (await import('./standard-csv.ts')).toStandardCsv(source, name, dialect, decodedDialect(dialect, settings), settings);
  });
}

/** Leaves out the rows that `--skip-last` asks for. The text must stand at its first row. */
export function skipLastRows(text: Text, name: string, dialect: Dialect, settings: ReadSettings): void {
  if (settings.skipLast)
    pipe(text, async (source) => (await import('./last-rows.ts')).withoutLastRows(source, name, dialect, settings));
}
