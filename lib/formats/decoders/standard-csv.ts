// Rewrites the CSV that `--delimiter whitespace`, `--row-end` and `--relax-quotes` describe as CSV that the scanner reads.
// Only the bytes that must change do, so other cells still pass through as written and lines keep their numbers.
import { RpartError } from '../../errors.ts';
import { CHUNK, type Chunks } from '../chunks.ts';
import { type Dialect, quoteCharOf } from '../schema.ts';
import { maxLookahead, type ReadSettings } from '../settings.ts';
import { CellFinder, skipBlanks } from './cell-finder.ts';
import { GrowingBuffer } from './growing-buffer.ts';

const LF = 10;
const CR = 13;
const NOTHING = Buffer.alloc(0);
const ONE_SPACE = Buffer.from(' ');
const MALFORMED = -1;
const UNFINISHED = -2;

/** The value of a cell that has text after its closing quote. Both are in latin1, so that any bytes survive. */
type RelaxedReader = (cell: Buffer) => string | undefined;

async function relaxedReader(dialect: Dialect): Promise<RelaxedReader> {
  const { parse } = await import('csv-parse/sync');
  const quote = quoteCharOf(dialect);
  // The cell's end is known, so its separator and row end are bytes that UTF-8 never has.
  const never = { delimiter: Buffer.of(0xfd), record_delimiter: Buffer.of(0xfe) };
  const options = { ...never, quote, escape: dialect.escape ?? quote, relax_quotes: true, encoding: 'latin1' as const };
  return (cell) => {
    try {
      const cells = parse(cell, options).flat();
      return cells.length === 1 ? cells[0] : undefined;
    } catch {
      return undefined;
    }
  };
}

class RowRewriter {
  readonly out = new GrowingBuffer();
  readonly #cells: CellFinder;
  readonly #isWhitespace: boolean;
  readonly #maxLookahead: number;
  readonly #quote: string;
  readonly #escape: string;
  /** The byte that a cell may not start with unquoted, if the input has no quoting and the output has. */
  readonly #reservedByte: number | undefined;
  readonly #readRelaxed: RelaxedReader | undefined;
  /** The text before this offset has gone to `out`. */
  #copied = 0;
  /** Whether the text goes on with the rest of a line that is passed on as it is. */
  #isPassing = false;
  /** Whether a line has been passed on with a quote that never closes. */
  #hasOpenQuote = false;
  readonly #name: string;

  constructor(name: string, dialect: Dialect, target: Dialect, settings: ReadSettings, readRelaxed: RelaxedReader | undefined) {
    this.#name = name;
    this.#cells = new CellFinder(dialect, settings);
    this.#isWhitespace = settings.isWhitespace;
    this.#maxLookahead = maxLookahead(settings.maxRecord);
    this.#quote = quoteCharOf(dialect);
    this.#escape = dialect.escape ?? this.#quote;
    this.#reservedByte = target.quote === dialect.quote ? undefined : this.#quote.charCodeAt(0);
    this.#readRelaxed = readRelaxed;
  }

  /** Puts the whole rows of some text in `out`, and returns their size in the text. */
  rewrite(text: Buffer, isLast: boolean): number {
    const cells = this.#cells;
    let at = 0;
    this.out.size = 0;
    this.#copied = 0;
    while (at < text.length) {
      const end = this.#takeRow(text, at, isLast);
      if (end === UNFINISHED) break;
      this.#isPassing = !isLast && !cells.isSettled(text, end);
      // The last byte of a line that goes on may be the start of its row end.
      at = this.#isPassing ? text.length - 1 : end + cells.rowEndSize(text, end);
      if (this.#isPassing) break;
    }
    this.#replace(text, at, at, NOTHING);
    return at;
  }

  /** Returns where the row ends, or `UNFINISHED`. A comment is passed on, and so is the first line of a bad row. */
  #takeRow(text: Buffer, start: number, isLast: boolean): number {
    const cells = this.#cells;
    if (this.#isPassing || cells.isComment(text, start)) return this.#passLine(text, start, isLast);
    const { size } = this.out;
    const copied = this.#copied;
    const end = this.#rewriteRow(text, start, isLast);
    const isBad = end === MALFORMED || end - start > this.#maxLookahead;
    if (!isBad && (isLast || cells.isSettled(text, end))) return end;
    this.#hasOpenQuote ||= isBad && cells.flaw === 'unclosed';
    this.out.size = size;
    this.#copied = copied;
    return isBad ? this.#passLine(text, start, isLast) : UNFINISHED;
  }

  /** Returns where the line ends. Its stray line breaks become spaces, or the scanner would make rows of its pieces. */
  #passLine(text: Buffer, start: number, isLast: boolean): number {
    const end = this.#cells.lineEnd(text, start);
    const settled = Math.min(end, isLast ? end : text.length - 1);
    for (let at = start; at < settled; at++) if (text[at] === LF || text[at] === CR) this.#replace(text, at, at + 1, ONE_SPACE);
    return end;
  }

  #replace(text: Buffer, from: number, to: number, replacement: Buffer): void {
    this.out.append(text, this.#copied, from);
    this.out.append(replacement);
    this.#copied = to;
  }

  /** Returns the offset of the row's row end, the end of the text, or `MALFORMED`. */
  #rewriteRow(text: Buffer, start: number, isLast: boolean): number {
    const cells = this.#cells;
    const isRowEnd = (at: number): boolean => at === text.length || cells.rowEndSize(text, at) > 0;
    let at = this.#isWhitespace ? skipBlanks(text, start) : start;
    if (at > start) this.#replace(text, start, at, NOTHING);
    while (true) {
      const end = cells.cellEnd(text, at);
      if (end === text.length && !isLast) return end;
      const isOdd = cells.flaw !== 'none' || (end > cells.content && text[cells.content] === this.#reservedByte);
      if (isOdd && !this.#quoteCell(text, cells.content, end)) return MALFORMED;
      if (isRowEnd(end)) return end;
      at = this.#isWhitespace ? skipBlanks(text, end) : end + cells.delimiter.length;
      if (!this.#isWhitespace) continue;
      const isOuter = isRowEnd(at);
      if (isOuter || at > end + 1 || text[end] !== ONE_SPACE[0]) this.#replace(text, end, at, isOuter ? NOTHING : ONE_SPACE);
      if (isOuter) return at;
    }
  }

  /** Writes the cell found last in quotes, unless it cannot be read. */
  #quoteCell(text: Buffer, from: number, to: number): boolean {
    const { flaw } = this.#cells;
    const cell = text.subarray(from, to);
    const value = flaw === 'text after quote' ? this.#readRelaxed?.(cell) : cell.toString('latin1');
    if (flaw === 'unclosed' || value === undefined) return false;
    const [quote, mark] = [this.#quote, this.#escape];
    // To the scanner, the quote that is added here would close that one, and the bad row would pass for a good one.
    if (this.#hasOpenQuote && ['\n', '\r', quote].includes(value.replace(/^ +/, '').charAt(0)))
      throw new RpartError('BAD_RECORD', `${this.#name} has a quote that opens and never closes`, { file: this.#name });
    const escaped = (mark === quote ? value : value.split(mark).join(mark + mark)).split(quote).join(mark + quote);
    this.#replace(text, from, to, Buffer.from(quote + escaped + quote, 'latin1'));
    return true;
  }
}

export async function* toStandardCsv(
  source: Chunks,
  name: string,
  dialect: Dialect,
  target: Dialect,
  settings: ReadSettings,
): Chunks {
  const rewriter = new RowRewriter(
    name,
    dialect,
    target,
    settings,
    settings.relaxQuotes ? await relaxedReader(dialect) : undefined,
  );
  const held = new GrowingBuffer();
  let unfinished = 0;
  for await (const chunk of source) {
    held.append(chunk);
    // A long row is tried again only when it has doubled, or the work would grow with its square.
    if (unfinished > CHUNK && held.size < 2 * unfinished) continue;
    held.drop(rewriter.rewrite(held.bytes, false));
    unfinished = held.size;
    yield rewriter.out.bytes;
  }
  rewriter.rewrite(held.bytes, true);
  yield rewriter.out.bytes;
}
