// Finds where cells and rows end, for the decoders that change CSV text before the scanner reads it. It neither reads cells
// nor reports faults: a row that it finds malformed is passed on as it is, for the scanner to refuse.
import { type Dialect, quoteCharOf } from '../schema.ts';
import { ROW_ENDS, type RowEnd } from '../settings.ts';

const LF = 10;
const CR = 13;
const TAB = 9;
const SPACE = 32;
const NO_BYTE = -1;

/** What is unusual about a cell. A stray break is a line break outside quotes that is not the row end. */
export type Flaw = 'none' | 'stray break' | 'text after quote' | 'unclosed';

export interface CellRules {
  comment?: string | undefined;
  rowEnd?: RowEnd | undefined;
  /** Any run of spaces and tabs is a separator. */
  isWhitespace?: boolean;
  /** Spaces after a closing quote are text, as anything else there is. */
  relaxQuotes?: boolean;
}

export class CellFinder {
  /** Of the cell found last. */
  flaw: Flaw = 'none';
  /** Where its content starts, which in a spaced dialect is after the spaces. */
  content = 0;
  readonly delimiter: Buffer;
  readonly #comment: Buffer;
  readonly #rowEnd: Buffer | undefined;
  readonly #quote: number;
  readonly #escape: number;
  readonly #isSpaced: boolean;
  readonly #isWhitespace: boolean;
  readonly #allowsTrailingSpaces: boolean;
  /** 1 for each byte that may end an unquoted cell. */
  readonly #stops = new Uint8Array(256);

  constructor(dialect: Dialect, { comment = '', rowEnd, isWhitespace = false, relaxQuotes }: CellRules) {
    this.delimiter = Buffer.from(dialect.delimiter);
    this.#comment = Buffer.from(comment);
    this.#rowEnd = rowEnd && Buffer.from(ROW_ENDS[rowEnd]);
    this.#quote = dialect.quote ? quoteCharOf(dialect).charCodeAt(0) : NO_BYTE;
    this.#escape = dialect.escape?.charCodeAt(0) ?? NO_BYTE;
    this.#isSpaced = dialect.spaced;
    this.#isWhitespace = isWhitespace;
    this.#allowsTrailingSpaces = !relaxQuotes && this.delimiter[0] !== SPACE;
    for (const byte of [LF, CR, this.delimiter[0] ?? LF, isWhitespace ? TAB : LF]) this.#stops[byte] = 1;
  }

  isComment(text: Buffer, at: number): boolean {
    return this.#comment.length > 0 && startsWith(text, at, this.#comment);
  }

  /** The size of the row end at an offset, or 0. */
  rowEndSize(text: Buffer, at: number): number {
    if (this.#rowEnd) return startsWith(text, at, this.#rowEnd) ? this.#rowEnd.length : 0;
    if (text[at] === CR) return text[at + 1] === LF ? 2 : 1;
    return text[at] === LF ? 1 : 0;
  }

  /** Whether a row that ends here is known to, when more text may come. A last CR may be half a CRLF. */
  isSettled(text: Buffer, rowEnd: number): boolean {
    return rowEnd < text.length && (this.#rowEnd !== undefined || rowEnd + 1 < text.length || text[rowEnd] === LF);
  }

  /** The first row end from an offset on, whatever the quotes, or the end of the text. */
  lineEnd(text: Buffer, from: number): number {
    let at = from;
    while (at < text.length && ((text[at] as number) > CR || this.rowEndSize(text, at) === 0)) at++;
    return at;
  }

  /** The offset of the separator or row end after the cell that starts at `from`, or the end of the text. */
  cellEnd(text: Buffer, from: number): number {
    let at = from;
    if (this.#isSpaced) while (text[at] === SPACE) at++;
    this.content = at;
    this.flaw = 'none';
    if (text[at] !== this.#quote) return this.#plainEnd(text, at);
    at = this.#afterClosingQuote(text, at);
    if (this.#allowsTrailingSpaces) while (text[at] === SPACE) at++;
    const end = this.#plainEnd(text, at);
    if (end > at) this.flaw = 'text after quote';
    return end;
  }

  #plainEnd(text: Buffer, from: number): number {
    const stops = this.#stops;
    for (let at = from; at < text.length; at++) {
      const byte = text[at] as number;
      if (stops[byte] === 0) continue;
      if (byte !== LF && byte !== CR) {
        if (this.#isWhitespace || startsWith(text, at, this.delimiter)) return at;
      } else if (this.rowEndSize(text, at) > 0) {
        return at;
      } else {
        this.flaw = 'stray break';
      }
    }
    return text.length;
  }

  #afterClosingQuote(text: Buffer, opening: number): number {
    const [quote, escapeByte] = [this.#quote, this.#escape];
    for (let at = opening + 1; at < text.length; at++) {
      const byte = text[at];
      if (byte !== quote && byte !== escapeByte) continue;
      const next = text[at + 1];
      if (next === quote || (byte === escapeByte && next === escapeByte)) at++;
      else if (byte === quote) return at + 1;
    }
    this.flaw = 'unclosed';
    return text.length;
  }
}

function startsWith(text: Buffer, at: number, prefix: Buffer): boolean {
  for (let index = 0; index < prefix.length; index++) if (text[at + index] !== prefix[index]) return false;
  return true;
}

/** The first offset from `from` on that has no space or tab. */
export function skipBlanks(text: Buffer, from: number): number {
  let at = from;
  while (text[at] === SPACE || text[at] === TAB) at++;
  return at;
}
