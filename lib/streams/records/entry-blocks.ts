// What is written to `writeParts`, as blocks: each row's key names its partition, and its value is its text.
import { usage } from '../../errors.ts';
import { NO_COLUMNS } from '../../formats/schema.ts';
import type { Block } from '../../kernel/blocks.ts';
import { KeyEncoder } from '../../keys/encoder.ts';
import { refusePromise } from '../../runtime/promises.ts';
import type { Runtime } from '../../runtime/runtime.ts';
import { checkEntry, type Entry } from '../entry.ts';
import { Offer } from '../node/inbox.ts';
import { canConvert, LineConverter } from '../rows/heap-converter.ts';
import { CellEncoder, LINE_ROOM } from '../rows/heap-encoder.ts';
import { RowBuffer, setKeys } from '../rows/heap-rows.ts';
import type { RowBatch } from '../rows/row-batch.ts';
import { lackedColumns, recordOf } from './entry-record.ts';
import { type Fields, isObject } from './fields.ts';
import type { RowFormatter } from './formatter.ts';
import type { PartKeys } from './part-keys.ts';

/** From which row on the CSV rows have how many cells. */
export interface Width {
  row: number;
  cells: number;
}

export interface EntryRules {
  formatter: RowFormatter;
  keys: PartKeys;
  /** The user's own way to make a record. */
  record: ((entry: Entry<unknown>) => object) | undefined;
  dropsKeys: boolean;
}

export class EntryBlocks {
  readonly widths: Width[] = [];
  /** Whether an error has come from the entries, which may be the user's own, and not from writing them. */
  hasFailed = false;
  readonly #runtime: Runtime;
  readonly #rules: EntryRules;
  readonly #encoder: KeyEncoder;
  readonly #buffer: RowBuffer;
  readonly #cells: CellEncoder | undefined;
  readonly #converter: LineConverter;

  constructor(runtime: Runtime, rules: EntryRules) {
    const { workspace } = runtime;
    const { formatter } = rules;
    const isPlainCsv = formatter.isPlainCsv && !formatter.escapesFormulas;
    this.#runtime = runtime;
    this.#rules = rules;
    this.#encoder = new KeyEncoder(workspace.heap);
    this.#buffer = new RowBuffer(workspace.heap);
    this.#cells = isPlainCsv ? new CellEncoder(workspace.heap, formatter.dialect.delimiter) : undefined;
    this.#converter = new LineConverter(workspace, formatter);
  }

  /** The first block comes with the first row, which settles what the writer must know before it starts. */
  async *blocks(items: AsyncIterable<Entry<unknown>[] | Offer>): AsyncGenerator<Block> {
    try {
      yield* this.#blocks(items);
    } catch (error) {
      this.hasFailed = true;
      throw error;
    }
  }

  async *#blocks(items: AsyncIterable<Entry<unknown>[] | Offer>): AsyncGenerator<Block> {
    const { counters, workspace } = this.#runtime;
    const buffer = this.#buffer;
    for await (const item of items) {
      if (item instanceof Offer) {
        yield* this.#blocksOf(item);
        continue;
      }
      for (let next = 0; next < item.length; ) {
        next = this.#addEntries(item, next);
        if (!buffer.isFull && counters.rowsCopied > 1) continue;
        yield buffer.take();
        await workspace.yieldAndCheckAbort();
      }
    }
    this.#finish();
    yield buffer.take();
  }

  /** Adds entries until the buffer must be taken, and returns the index of the next. */
  #addEntries(entries: Entry<unknown>[], first: number): number {
    const { counters } = this.#runtime;
    let next = first;
    do this.#add(checkEntry(entries[next++] as Entry<unknown>, 'writeParts'));
    while (++counters.rowsCopied > 1 && next < entries.length && !this.#buffer.isFull);
    return next;
  }

  #add(entry: Entry<unknown>): void {
    const { formatter, keys, record: makeRecord } = this.#rules;
    const record = makeRecord ? makeRecord(entry) : recordOf(entry);
    if (!isObject(record)) throw usage('the record function of writeParts must return an object');
    if (makeRecord) refusePromise(record, 'written');
    keys.append(this.#encoder.start(), entry, record);
    this.#buffer.start(this.#encoder);
    const fields = keys.trim(record);
    if (this.widths.length > 0 && this.#addFlat(fields)) return;
    // An object lists a name such as `2024` before all others, whatever order they were put in.
    if (!makeRecord && formatter.isOpen) formatter.expect(lackedColumns(entry).filter((name) => Object.hasOwn(fields, name)));
    this.#buffer.commitText(formatter.format(fields));
    this.#noteWidth();
  }

  /** Most records are flat and have just the columns, and need no string of their line. */
  #addFlat(fields: Fields): boolean {
    if (!this.#cells) return false;
    const at = this.#buffer.room(LINE_ROOM);
    const end = this.#cells.putRecord(fields, this.#rules.formatter.columns, undefined, at, at + LINE_ROOM);
    if (end !== 0) this.#buffer.commit(end - at);
    return end !== 0;
  }

  async *#blocksOf(offer: Offer): AsyncGenerator<Block> {
    const { counters, workspace } = this.#runtime;
    const { lines } = offer.rows;
    const rowKeys = this.#canWrite(offer.rows) ? this.#rules.keys.ofRows(offer.rows) : undefined;
    if (!rowKeys) return;
    offer.accept();
    if (this.#buffer.count > 0) yield this.#buffer.take();
    const fields = lines.shape.syntax === 'csv' ? lines.shape.fields.filter((field) => !rowKeys.dropped.includes(field)) : [];
    this.#rules.formatter.expect(fields);
    this.#noteWidth();
    let done = 0;
    for await (const block of this.#converter.convert(lines, fields)) {
      setKeys(block, this.#encoder, (index) => rowKeys.append(this.#encoder, done + index));
      done += block.count;
      counters.rowsCopied += block.count;
      yield block;
    }
    await workspace.yieldAndCheckAbort();
  }

  /** Entries that lack a key column get it written before their fields, which takes their objects. */
  #canWrite({ lines, labels }: RowBatch): boolean {
    if (!labels || lines.pool !== this.#runtime.workspace.pool || !canConvert(lines.shape, this.#rules.formatter)) return false;
    const { keyColumns = [], keyFields } = labels;
    return keyColumns === keyFields || lines.columns(keyColumns) !== undefined;
  }

  #noteWidth(): void {
    const cells = this.#rules.formatter.columns.length;
    if (cells !== this.widths.at(-1)?.cells) this.widths.push({ row: this.#runtime.counters.rowsCopied, cells });
  }

  #finish(): void {
    const { counters } = this.#runtime;
    const { formatter, keys, dropsKeys } = this.#rules;
    keys.finish();
    if (counters.rowsCopied > 0 && formatter.isOpen && formatter.columns.length === 0)
      throw usage(dropsKeys ? 'dropKeys would leave the rows with no columns' : NO_COLUMNS);
    counters.hasEmptyInput = counters.rowsCopied === 0;
    counters.hasNormalisedKeys = keys.hasNormalisedKeys;
  }
}
