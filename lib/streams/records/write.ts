// Entries into a dataset, through the same part writer and commit as a job's rows.

import type { Description } from '../../dataset/manifest.ts';
import { usage } from '../../errors.ts';
import { isSelfDescribing, NO_COLUMNS, type Schema } from '../../formats/schema.ts';
import { type Block, BlockBuilder, type Blocks, endOf, keyOf, nextRow, valueText } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import type { Columns } from '../../keys/columns.ts';
import { markEscaped } from '../../plan/partitioning.ts';
import type { Runtime } from '../../runtime/runtime.ts';
import { Spool } from '../../shuffle/spill-file.ts';
import type { JobOptions } from '../../tables/read/options.ts';
import type { DatasetOutput } from '../../tables/write/dataset-output.ts';
import type { OutputOptions } from '../../tables/write/options.ts';
import { checkEntry, type Entry } from '../entry.ts';
import type { Fields } from './fields.ts';
import { type FormatOptions, RowFormatter } from './formatter.ts';
import { lackedColumns, NumberKeys, type PartKeys, recordOf, ValueKeys } from './part-keys.ts';

export interface WritePartsOptions<K = unknown, V = unknown>
  extends FormatOptions,
    Pick<OutputOptions, 'mode' | 'compress' | 'gzip' | 'maxRows' | 'maxSize' | 'dropKeys' | 'allowEmpty' | 'sync'>,
    Pick<JobOptions, 'memory' | 'tmp' | 'signal' | 'exactKeys' | 'onProgress' | 'onNotice'> {
  /** Fields of the records to make value directories of. Without it, each entry goes to the part of its partition. */
  by?: Columns;
  /** Makes the record to write, in place of the value's fields and the key columns. */
  record?(entry: Entry<K, V>): object;
}

/** Gives CSV rows the cells of the columns that came up after them. `widths` says from which row on each width held. */
function* padded(
  heap: Heap,
  blocks: Iterable<Block>,
  widths: { row: number; width: number }[],
  { dialect, columns }: Schema,
): Generator<Block> {
  const out = new BlockBuilder(heap);
  let [index, step] = [0, 0];
  for (const block of blocks) {
    if (index >= (widths.at(-1)?.row ?? 0)) {
      yield block;
      continue;
    }
    for (let row = block.rows; row < endOf(block); row = nextRow(row), index++) {
      if (widths[step + 1]?.row === index) step++;
      const text = valueText(heap, row) + dialect.delimiter.repeat(columns.length - Math.max(widths[step]?.width ?? 0, 1));
      while (!out.add(keyOf(heap, row), text)) yield out.take();
    }
    yield out.take();
  }
}

export class EntryWriter<K, V> {
  readonly #options: WritePartsOptions<K, V>;
  readonly #keys: PartKeys;
  readonly #widths: { row: number; width: number }[] = [];
  readonly #formatter: RowFormatter;

  constructor(options: WritePartsOptions<K, V>) {
    const { by, columns, dropKeys = false, exactKeys = false, escapeFormulas } = options;
    if (dropKeys && by === undefined) throw usage('dropKeys is for value directories, so it needs by');
    if (dropKeys && [by].flat().some((name) => columns?.includes(name as string)))
      throw usage('with dropKeys, leave the key out of columns');
    this.#options = options;
    this.#formatter = new RowFormatter(options);
    const mayClaim = (names: readonly string[]): boolean =>
      !escapeFormulas && names.every((name) => columns?.includes(name) ?? true);
    this.#keys = by === undefined ? new NumberKeys(mayClaim) : new ValueKeys(by, exactKeys, dropKeys);
  }

  /** Most rows need no quotes, and the kernel sees that in their bytes far sooner than JavaScript does in their cells. */
  #addUnquoted(heap: Heap, out: BlockBuilder, key: Uint8Array, fields: Fields): boolean {
    const { dialect, columns } = this.#formatter;
    const line = this.#formatter.unquoted(fields);
    if (!line || !out.fits(key.length + line.length * 3)) return false;
    const value = out.at + key.length;
    const end = value + heap.bytes.write(line, value, line.length * 3);
    if (heap.kernel.countPlainCells(value, end, dialect.delimiter.charCodeAt(0)) !== columns.length) return false;
    heap.bytes.set(key, out.at);
    out.commit(value, end);
    return true;
  }

  async *#blocks(context: Runtime, batches: AsyncIterable<Entry<K, V>[]>): AsyncGenerator<Block> {
    const { record: makeRecord = recordOf } = this.#options;
    const { counters } = context;
    const out = new BlockBuilder(context.workspace.heap);
    for await (const batch of batches) {
      for (const entry of batch) {
        const record = makeRecord(checkEntry(entry, 'writeParts'));
        if (typeof record !== 'object' || record === null) throw usage('the record function of writeParts must return an object');
        let key = this.#keys.keyOf(entry, record);
        const fields = this.#keys.trim(record);
        if (counters.rowsCopied > 0 && this.#addUnquoted(context.workspace.heap, out, key, fields)) {
          counters.rowsCopied++;
          continue;
        }
        // An object lists a name such as `2024` before all others, whatever order they were put in.
        if (makeRecord === recordOf && this.#formatter.isOpen)
          this.#formatter.expect(lackedColumns(entry).filter((name) => Object.hasOwn(fields, name)));
        const text = this.#formatter.format(fields);
        const width = this.#formatter.columns.length;
        if (width !== this.#widths.at(-1)?.width) this.#widths.push({ row: counters.rowsCopied, width });
        if (!out.add(key, text)) {
          key = Buffer.from(key);
          yield out.take();
          await context.workspace.yieldAndCheckAbort();
          out.add(key, text);
        }
        // The first row settles the key's columns, which the writer must know before it starts.
        if (counters.rowsCopied++ === 0) yield out.take();
      }
    }
    this.#keys.finish();
    if (counters.rowsCopied > 0 && this.#formatter.isOpen && this.#formatter.columns.length === 0)
      throw usage(this.#options.dropKeys ? 'dropKeys would leave the rows with no columns' : NO_COLUMNS);
    context.counters.hasEmptyInput = counters.rowsCopied === 0;
    yield out.take();
  }

  #describe(context: Runtime, { base }: DatasetOutput): Description {
    const old = base?.manifest.partitioner;
    const keys = this.#keys;
    const escapes = this.#options.escapeFormulas && !isSelfDescribing(this.#formatter.dialect);
    return {
      schema: this.#formatter.schema,
      sort: null,
      get partitioner() {
        const own = escapes ? markEscaped(keys.partitioner) : keys.partitioner;
        const claimsLess = old?.type === 'numbered' && own.type === 'hash' && own.partitions === old.partitions;
        return old && (claimsLess || context.counters.hasEmptyInput) ? old : own;
      },
    };
  }

  /** Where a later record may add a column, the rows wait in a spool until the header is known. */
  async #rows(context: Runtime, blocks: AsyncGenerator<Block>): Promise<{ rows: Blocks; holdsRows: boolean }> {
    if (this.#formatter.isOpen) {
      const spool = new Spool(context.workspace, context.workspace.memory / 2);
      context.workspace.defer(() => spool.free());
      for await (const block of blocks) spool.add(block);
      return { rows: padded(context.workspace.heap, spool.blocks(), this.#widths, this.#formatter.schema), holdsRows: true };
    }
    const first = await blocks.next();
    async function* all(): AsyncGenerator<Block> {
      if (!first.done) yield first.value;
      yield* blocks;
    }
    return { rows: all(), holdsRows: false };
  }

  async write(context: Runtime, output: DatasetOutput, batches: AsyncIterable<Entry<K, V>[]>): Promise<void> {
    // Rows that are added to a table take its order of columns.
    const old = output.base?.manifest.schema.columns;
    if (old && this.#formatter.isOpen) this.#formatter.expect(old);
    const { rows, holdsRows } = await this.#rows(context, this.#blocks(context, batches));
    const rules = { prefix: this.#keys.prefix, grouped: false, holdsRows };
    await output.commit(this.#describe(context, output), (files) => output.stage(files, rules, () => rows));
  }
}
