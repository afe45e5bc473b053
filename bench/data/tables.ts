// The input files: the events in each shape and format.
import fs from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { COUNTRIES, EVENT_COLUMNS, type Event, events, ROWS_PER_USER, userName, users } from './events.ts';
import { Input } from './input.ts';

type Cells = Record<string, string | number>;

const KEY_PREFIX = 'organisation-europe-west-retail-division-customer-accounts-region-';
const LONG_CELL_BYTES = 4 << 20;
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

/** The events with numbers added, up to this many columns. */
function widened(columns: number): (rows: number) => Iterable<string> {
  const added = Array.from({ length: columns - EVENT_COLUMNS.length }, (_, index) => `m${index}`);
  return changed(({ id }) => Object.fromEntries(added.map((name, index) => [name, (id * (index + 7)) % 9973])));
}

const LINES = {
  'e.csv': (rows) => csv(events(rows)),
  'e.csv.gz': (rows) => csv(events(rows)),
  'e.ndjson': (rows) => ndjson(events(rows)),
  'users.csv': (rows) => csv(users(rows)),
  'bom-crlf.csv': (rows) => csv(events(rows), { start: '\ufeff', rowEnd: '\r\n' }),
  'quoted.csv': (rows) => csv(events(rows), { cell: quote }),
  'wide.csv': widened(200),
  '10k-columns.csv': widened(10_000),
  '100k-columns.csv': widened(100_000),
  'long-records.csv': changed(({ ts }) => ({ note: ts.padEnd(LONG_CELL_BYTES, ts) })),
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

export class Table extends Input {
  readonly name: TableName;
  /** How many events it is made from. */
  readonly rows: number;

  constructor(directory: string, name: TableName, rows: number) {
    super(join(directory, String(Math.ceil(rows)), name));
    this.name = name;
    this.rows = Math.ceil(rows);
  }

  protected async write(draft: string): Promise<void> {
    const text = chunks(LINES[this.name](this.rows));
    const file = fs.createWriteStream(draft);
    await (this.name.endsWith('.gz') ? pipeline(text, createGzip(), file) : pipeline(text, file));
  }
}
