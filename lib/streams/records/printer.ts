// Records as the bytes of one file.
import { quoted, RpartError, usage } from '../../errors.ts';
import { TEXT_FORMATS, type TextFormat } from '../../formats/index.ts';
import { NO_COLUMNS, preambleOf } from '../../formats/schema.ts';
import { oneOf } from '../../runtime/checks.ts';
import { Workspace } from '../../runtime/workspace.ts';
import { MB } from '../../sizes.ts';
import { asLines } from '../../tables/write/lines.ts';
import { Offer } from '../node/inbox.ts';
import { poolToJoin } from '../pool.ts';
import { canConvert, LineConverter } from '../rows/heap-converter.ts';
import type { RowBatch } from '../rows/row-batch.ts';
import { type Fields, isObject } from './fields.ts';
import { type FormatOptions, RowFormatter } from './formatter.ts';

export interface FormatRecordsOptions extends Omit<FormatOptions, 'format'> {
  /** The default is NDJSON, or CSV if a delimiter is given. `json` is an array with an item on each line. */
  format?: TextFormat | 'json';
  /** Ends rows with CRLF. */
  crlf?: boolean;
  /** Starts with a byte-order mark, as Excel wants. */
  bom?: boolean;
}

/** The buffers of a conversion. */
const CONVERSION_MEMORY = MB;

export class RecordPrinter {
  readonly syntax: 'csv' | 'json';
  readonly #formatter: RowFormatter;
  readonly #isArray: boolean;
  readonly #rowEnd: string;
  readonly #mark: string;
  /** How many columns the header has, once it has gone out. */
  #width: number | undefined;
  #conversion: { workspace: Workspace; converter: LineConverter } | undefined;

  constructor({ format, crlf, bom, ...options }: FormatRecordsOptions) {
    oneOf(format, [...TEXT_FORMATS, 'json'], 'format');
    this.#isArray = format === 'json';
    this.#formatter = new RowFormatter({ ...options, format: format === 'json' ? 'ndjson' : format });
    this.syntax = this.#formatter.isJson ? 'json' : 'csv';
    this.#rowEnd = crlf ? '\r\n' : '\n';
    this.#mark = bom ? '\ufeff' : '';
  }

  async *print(items: AsyncIterable<Fields[] | Offer>, closed: AbortSignal): AsyncGenerator<Buffer[]> {
    let succeeded = false;
    try {
      for await (const item of items) {
        if (item instanceof Offer) yield* this.#printRows(item, closed);
        else yield [Buffer.from(item.map((record) => this.#line(record)).join(''))];
      }
      const end = this.#end();
      if (end !== '') yield [Buffer.from(end)];
      succeeded = true;
    } finally {
      await this.#conversion?.workspace.close(succeeded);
    }
  }

  #line(record: Fields): string {
    if (!isObject(record)) throw new RpartError('BAD_INPUT', `formatRecords takes objects, not a ${typeof record}`);
    const row = this.#formatter.format(record);
    const isFirst = this.#width === undefined;
    const head = this.#head();
    return this.#isArray ? `${head}${isFirst ? '[' : ','}${this.#rowEnd}${row}` : head + row + this.#rowEnd;
  }

  /** What must go out before the row that the formatter has just seen. */
  #head(): string {
    const { columns, isOpen } = this.#formatter;
    if (this.#width === columns.length) return '';
    if (this.#width !== undefined) {
      const column = columns[this.#width] as string;
      const message = `the field ${quoted(column)} is not in the first record, so the header lacks it; name every field in columns`;
      throw new RpartError('BAD_RECORD', message, { column });
    }
    if (isOpen && columns.length === 0) throw usage(NO_COLUMNS);
    this.#width = columns.length;
    return this.#preamble();
  }

  #preamble(): string {
    return this.#mark + preambleOf(this.#formatter.schema).replace(/\n$/, this.#rowEnd);
  }

  #end(): string {
    if (this.#width === undefined) return this.#preamble() + (this.#isArray ? `[]${this.#rowEnd}` : '');
    return this.#isArray ? `${this.#rowEnd}]${this.#rowEnd}` : '';
  }

  async *#printRows(offer: Offer, closed: AbortSignal): AsyncGenerator<Buffer[]> {
    const { lines } = offer.rows;
    const converter = this.#converterFor(offer.rows, closed);
    if (!converter) return;
    offer.accept();
    const fields = lines.shape.syntax === 'csv' ? lines.shape.fields : [];
    this.#formatter.expect(fields);
    const head = this.#head();
    if (head !== '') yield [Buffer.from(head)];
    for await (const text of asLines(lines.heap, converter.convert(lines, fields)))
      yield [Buffer.allocUnsafe(text.length).fill(text)];
  }

  #converterFor(rows: RowBatch, closed: AbortSignal): LineConverter | undefined {
    const isPlainLines = !this.#isArray && this.#rowEnd === '\n';
    if (rows.labels || !isPlainLines || !canConvert(rows.lines.shape, this.#formatter)) return undefined;
    const pool = this.#conversion ? undefined : poolToJoin(rows, CONVERSION_MEMORY);
    if (pool) {
      const workspace = new Workspace({ memory: CONVERSION_MEMORY, pool, signal: closed });
      this.#conversion = { workspace, converter: new LineConverter(workspace, this.#formatter) };
    }
    return this.#conversion?.workspace.pool === rows.lines.pool ? this.#conversion.converter : undefined;
  }
}
