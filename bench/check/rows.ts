// Reads CSV and NDJSON for the checks. It shares no code with rpart, and hashes cells in place because a run of the
// benchmark checks tens of gigabytes.
import fs from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { addByte, addCell, EMPTY_HASH, hashText } from './digest.ts';

/** An output is not what it should be. */
export class Mismatch extends Error {}

/** A view of the current row, valid until the visitor returns. */
export interface Row {
  text(column: number): string;
  /** The same as `hashText(text(column))`. */
  hash(column: number): number;
}

/** Is given a file's columns, and returns the function to call for each row. */
export type Visitor = (columns: string[]) => (row: Row) => void;

interface Parser extends Row {
  /** The current row's columns, if it is the first of its file. */
  columns(): string[];
  readonly width: number;
  /** Reads the row at `start` and returns where it ends, or -1 if `bytes` ends first. */
  parse(bytes: Buffer, start: number): number;
}

const [LF, CR, QUOTE, COMMA] = [0x0a, 0x0d, 0x22, 0x2c];
const BYTE_ORDER_MARK = Buffer.from('\ufeff');
const CHUNK_BYTES = 1 << 20;
const MAX_ROW_BYTES = 16 << 20;

/** Text is a character per byte, which keeps the order of UTF-8. */
class CsvParser implements Parser {
  width = 0;
  #bytes: Buffer = Buffer.alloc(0);
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];
  readonly #hashes: number[] = [];

  columns(): string[] {
    return Array.from({ length: this.width }, (_, column) => this.text(column));
  }

  text(column: number): string {
    const text = this.#bytes.toString('latin1', this.#starts[column], this.#ends[column]);
    return text.startsWith('"') ? text.slice(1, -1).replaceAll('""', '"') : text;
  }

  hash(column: number): number {
    return this.#hashes[column] as number;
  }

  parse(bytes: Buffer, start: number): number {
    this.#bytes = bytes;
    const { length } = bytes;
    for (let at = start, column = 0; at < length; at++, column++) {
      let hash = EMPTY_HASH;
      this.#starts[column] = at;
      if (bytes[at] === QUOTE) {
        for (at++; at < length; at++) {
          if (bytes[at] === QUOTE && bytes[++at] !== QUOTE) break;
          hash = addByte(hash, bytes[at] as number);
        }
      }
      for (; at < length; at++) {
        const byte = bytes[at] as number;
        if (byte <= COMMA && (byte === COMMA || byte === LF || byte === CR)) break;
        hash = addByte(hash, byte);
      }
      this.#ends[column] = at;
      this.#hashes[column] = hash;
      this.width = column + 1;
      if (at < length && bytes[at] === CR) at++;
      if (at < length && bytes[at] === LF) return at + 1;
    }
    return -1;
  }
}

class NdjsonParser implements Parser {
  width = 0;
  #record: Record<string, unknown> = {};
  #columns: string[] | undefined;

  columns(): string[] {
    return (this.#columns ??= Object.keys(this.#record));
  }

  /** As JSON would spell the value anew, with strings bare, so that `12.0` is `12`. */
  text(column: number): string {
    return String(this.#record[this.columns()[column] as string]);
  }

  hash(column: number): number {
    return hashText(this.text(column));
  }

  parse(bytes: Buffer, start: number): number {
    const end = bytes.indexOf(LF, start);
    if (end < 0) return -1;
    try {
      this.#record = JSON.parse(bytes.toString('utf8', start, end)) as Record<string, unknown>;
      this.width = Object.keys(this.#record).length;
    } catch {
      throw new Mismatch('a line is not a JSON object');
    }
    return end + 1;
  }
}

function chunksOf(path: string): AsyncIterable<Buffer> | Iterable<Buffer> {
  const stream = (): fs.ReadStream => fs.createReadStream(path, { highWaterMark: CHUNK_BYTES });
  // An error reaches the reader through the last stream.
  if (path.endsWith('.gz')) return pipeline(stream(), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  return fs.statSync(path).size > CHUNK_BYTES ? stream() : [fs.readFileSync(path)];
}

/** The format is told from the name. Throws a `Mismatch` unless every row is whole and as wide as the first. */
export async function readRows(path: string, visitor: Visitor): Promise<void> {
  const hasHeader = !/\.(ndjson|jsonl?)(\.gz)?$/.test(path);
  const parser = hasHeader ? new CsvParser() : new NdjsonParser();
  let visit: ((row: Row) => void) | undefined;
  let width = 0;
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunksOf(path)) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    let start = !visit && bytes.subarray(0, BYTE_ORDER_MARK.length).equals(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
    for (let end = parser.parse(bytes, start); end >= 0; end = parser.parse(bytes, start)) {
      start = end;
      if (!visit) {
        width = parser.width;
        visit = visitor(parser.columns());
        if (hasHeader) continue;
      }
      if (parser.width !== width) throw new Mismatch('rows are torn apart');
      visit(parser);
    }
    rest = bytes.subarray(start);
    if (rest.length > MAX_ROW_BYTES) break;
  }
  if (rest.length > 0) throw new Mismatch('a row has no end');
}

/** Makes a function that hashes a row's cells under these column names. A column with no name is left out. */
export function rowHasher(columns: (string | undefined)[]): (row: Row) => number {
  const kept = columns.flatMap((name, index) => (name === undefined ? [] : [{ index, nameHash: hashText(name) }]));
  return (row) => {
    let hash = 0;
    for (const { index, nameHash } of kept) hash = addCell(hash, nameHash, row.hash(index));
    return hash;
  };
}

export function columnIndex(columns: string[], name: string): number {
  if (!columns.includes(name)) throw new Mismatch(`there is no column ${name}`);
  return columns.indexOf(name);
}
