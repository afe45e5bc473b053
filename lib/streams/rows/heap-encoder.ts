// Writes flat records into the heap as canonical CSV, with no string of the whole line in between.
//
// Each method returns the address after what it wrote, or 0 if it leaves the job to a slower way: the value is of another
// kind, or does not fit below `limit`, or is text that UTF-8 cannot hold.
import type { Heap } from '../../kernel/heap.ts';
import type { Fields } from '../records/fields.ts';
import { isLiteral } from './shape.ts';

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const FIRST_SURROGATE = 0xd800;
/** A call into Node is faster for text of more characters. */
const LONG_TEXT = 128;

/** The room to leave for a line. A longer one takes the slower way. */
export const LINE_ROOM = 64 * 1024;

export class CellEncoder {
  readonly #heap: Heap;
  readonly #delimiter: number;
  readonly #needsQuotes: RegExp;

  /** The delimiter is one ASCII character. */
  constructor(heap: Heap, delimiter: string) {
    this.#heap = heap;
    this.#delimiter = delimiter.charCodeAt(0);
    this.#needsQuotes = new RegExp(`["\r\n\\x${this.#delimiter.toString(16).padStart(2, '0')}]`);
  }

  /** Writes a record that has exactly these fields, and if `literals` is given, literals in exactly those. */
  putRecord(
    record: Fields,
    fields: readonly string[],
    literals: readonly boolean[] | undefined,
    at: number,
    limit: number,
  ): number {
    const { bytes } = this.#heap;
    let to = at;
    let count = 0;
    for (const name in record) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 answers this form for free inside for-in
      if (name !== fields[count] || !Object.prototype.hasOwnProperty.call(record, name)) return 0;
      const cell: unknown = record[name];
      if (literals?.[count] === (typeof cell === 'string')) return 0;
      if (count++ > 0) bytes[to++] = this.#delimiter;
      to = this.putCell(cell, to, limit);
      if (to === 0) return 0;
    }
    return count === fields.length && !this.#isBlank(at, to) ? to : 0;
  }

  putCell(cell: unknown, at: number, limit: number): number {
    if (typeof cell === 'string') return this.#putText(cell, at, limit);
    return isLiteral(cell) ? this.#putText(cell === null ? '' : String(cell), at, limit) : 0;
  }

  #putText(text: string, at: number, limit: number): number {
    const { length } = text;
    // Two quotes and a delimiter may come on top.
    if (at + 3 * (length + 1) > limit) return 0;
    if (length > LONG_TEXT) return this.#putAnyText(text, at, limit);
    const { bytes } = this.#heap;
    const delimiter = this.#delimiter;
    let to = at;
    for (let index = 0; index < length; index++) {
      const unit = text.charCodeAt(index);
      if (unit < 0x80) {
        const isSpecial = unit === delimiter || (unit <= QUOTE && (unit === QUOTE || unit === LF || unit === CR));
        if (isSpecial) return this.#putAnyText(text, at, limit);
        bytes[to++] = unit;
      } else if (unit < 0x800) {
        bytes[to++] = 0xc0 | (unit >> 6);
        bytes[to++] = 0x80 | (unit & 63);
      } else if (unit < FIRST_SURROGATE) {
        bytes[to++] = 0xe0 | (unit >> 12);
        bytes[to++] = 0x80 | ((unit >> 6) & 63);
        bytes[to++] = 0x80 | (unit & 63);
      } else {
        return this.#putAnyText(text, at, limit);
      }
    }
    return to;
  }

  #putAnyText(text: string, at: number, limit: number): number {
    if (!text.isWellFormed()) return 0;
    const cell = this.#needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
    return at + this.#heap.bytes.write(cell, at, limit - at);
  }

  /** A line of blank cells would be skipped when read, so it needs quotes that its cells do not. */
  #isBlank(from: number, end: number): boolean {
    const { bytes } = this.#heap;
    let at = from;
    while (at < end && (bytes[at] === SPACE || bytes[at] === TAB || bytes[at] === this.#delimiter)) at++;
    return at === end;
  }
}
