// The input files: the events in each shape and format. A file is written when it is first needed, and kept.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { finished, pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { COUNTRIES, type Event, events, ROWS_PER_USER, userName, users } from './events.ts';

type Cells = Record<string, string | number>;

const KEY_PREFIX = 'organisation-europe-west-retail-division-customer-accounts-region-';
const EXTRA_COLUMNS = Array.from({ length: 192 }, (_, index) => `m${index}`);
const SORTED_COUNTRIES = COUNTRIES.toSorted();
const CHUNK_CHARACTERS = 1 << 16;

const quote = (cell: string | number): string => `"${String(cell).replaceAll('"', '""')}"`;
const quoteIfNeeded = (cell: string | number): string =>
  typeof cell === 'string' && /[",\n]/.test(cell) ? quote(cell) : String(cell);

function* csv(records: Iterable<Cells>, { start = '', cell = quoteIfNeeded, rowEnd = '\n' } = {}): Generator<string> {
  let first = true;
  for (const record of records) {
    if (first) yield start + Object.keys(record).map(cell).join(',') + rowEnd;
    first = false;
    yield Object.values(record).map(cell).join(',') + rowEnd;
  }
}

function* ndjson(records: Iterable<Cells>): Generator<string> {
  for (const record of records) yield `${JSON.stringify(record)}\n`;
}

/** A CSV table of the events, with these cells changed or added. Where `change` gives nothing the row is left out. */
function changed(change: (event: Event, rows: number) => Cells | undefined): (rows: number) => Iterable<string> {
  function* records(rows: number): Generator<Cells> {
    for (const event of events(rows)) {
      const cells = change(event, rows);
      if (cells) yield Object.assign(event, cells);
    }
  }
  return (rows) => csv(records(rows));
}

const LINES = {
  'e.csv': (rows) => csv(events(rows)),
  'e.csv.gz': (rows) => csv(events(rows)),
  'e.ndjson': (rows) => ndjson(events(rows)),
  'users.csv': (rows) => csv(users(rows)),
  'bom-crlf.csv': (rows) => csv(events(rows), { start: '\ufeff', rowEnd: '\r\n' }),
  'quoted.csv': (rows) => csv(events(rows), { cell: quote }),
  'wide.csv': changed(({ id }) => Object.fromEntries(EXTRA_COLUMNS.map((name, index) => [name, (id * (index + 7)) % 9973]))),
  'long-keys.csv': changed(({ user, country }) => ({ user: KEY_PREFIX + user, country: KEY_PREFIX + country })),
  'hot-key.csv': changed(({ id }): Cells => (id % 10 === 0 ? {} : { user: userName(0), country: 'AA' })),
  'sorted.csv': changed(({ id }, rows) => ({
    user: userName(Math.floor((id - 1) / ROWS_PER_USER)),
    country: SORTED_COUNTRIES[Math.floor(((id - 1) / rows) * COUNTRIES.length)] as string,
  })),
  'no-breaks.csv': changed(({ note }) => ({ note: note.replace('\n', ' ') })),
  'every-fifth.csv': changed(({ id }) => (id % 5 === 0 ? {} : undefined)),
  'other-qty.csv': changed(({ qty }) => ({ qty: qty + 5 })),
} satisfies Record<string, (rows: number) => Iterable<string>>;

export type TableName = keyof typeof LINES;

function* chunks(lines: Iterable<string>): Generator<string> {
  let chunk = '';
  for (const line of lines) {
    chunk += line;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

export class Table {
  readonly name: TableName;
  /** How many events it is made from. */
  readonly rows: number;
  readonly path: string;

  constructor(directory: string, name: TableName, rows: number) {
    this.name = name;
    this.rows = Math.ceil(rows);
    this.path = join(directory, String(this.rows), name);
  }

  get exists(): boolean {
    return fs.existsSync(this.path);
  }

  get bytes(): number {
    return fs.statSync(this.path).size;
  }

  /** Writes the file unless it is there, and reads it so that the first contender finds it in the page cache too. */
  async prepare(): Promise<void> {
    if (!this.exists) await this.#write();
    await finished(fs.createReadStream(this.path, { highWaterMark: 1 << 20 }).resume());
  }

  /** The file gets its name only once it is whole. */
  async #write(): Promise<void> {
    console.error(`writing ${this.path}`);
    fs.mkdirSync(dirname(this.path), { recursive: true });
    const draft = `${this.path}.${process.pid}.draft`;
    const text = chunks(LINES[this.name](this.rows));
    const file = fs.createWriteStream(draft);
    try {
      await (this.name.endsWith('.gz') ? pipeline(text, createGzip(), file) : pipeline(text, file));
      fs.renameSync(draft, this.path);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  }
}
